package org.incnewton.internal.tables;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToIntBiFunction;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.formula.BatchEvaluator;
import org.incnewton.internal.formula.Differentiator;
import org.incnewton.internal.formula.Graph;
import org.incnewton.internal.formula.Operation;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.formula.SumFormula.Reference;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.spi.Components.Pair;
import org.incnewton.internal.spi.CurveLoss;
import org.incnewton.internal.spi.Variable;

/**
 * A part whose names have their meanings. It differentiates the formula into {@link Components}.
 */
final class BoundPart {
  /** The most operations in a formula with all its derivatives. */
  private static final int MOST_NODES = 1_000_000;

  final Part part;
  private final List<Variable> variables = new ArrayList<>();
  private final double[][] columns;
  private final Graph graph = new Graph();

  /** The nodes of the variables, and of the formula's values. */
  private final int[] leaves;

  private final int[] values;

  BoundPart(Part part, Function<Reference, Variable> meaning) {
    this.part = part;
    Map<Reference, Integer> nodes = new HashMap<>();
    List<Reference> all = part.formula().references();
    List<Reference> unknowns = all.stream().filter(one -> !part.isColumn(one)).toList();
    leaves = new int[unknowns.size()];
    for (int v = 0; v < leaves.length; v++) {
      variables.add(meaning.apply(unknowns.get(v)));
      leaves[v] = variables.get(v) instanceof Variable.Shared ? graph.argument(v) : graph.input(v);
      nodes.put(unknowns.get(v), leaves[v]);
    }
    List<Reference> read = all.stream().filter(part::isColumn).toList();
    columns = new double[read.size()][];
    for (int c = 0; c < columns.length; c++) {
      columns[c] = part.table().numbers(read.get(c).name().text());
      nodes.put(read.get(c), graph.input(leaves.length + c));
    }
    values = part.formula().build(graph, nodes::get);
  }

  /** The components, with this loss of each residual if the part is a sum of squares. */
  Components compile(@Nullable CurveLoss loss, double scale) {
    List<Pair> all = Pair.all(leaves.length);
    int[] head = zeros(1 + leaves.length);
    Map<Order, int[]> seconds = new EnumMap<>(Order.class);
    if (loss == null) {
      int[] slopes = Differentiator.of(graph, values[0], leaves);
      head[0] = values[0];
      System.arraycopy(slopes, 0, head, 1, slopes.length);
      seconds.put(Order.EXACT, secondDerivatives(slopes, all));
    } else {
      for (int residual : values) {
        addResidual(residual, loss.shape(graph, residual, graph.number(scale)), all, head, seconds);
      }
    }
    int[] kept =
        IntStream.range(0, all.size())
            .filter(k -> seconds.values().stream().anyMatch(nodes -> !graph.is(nodes[k], 0)))
            .toArray();
    Map<List<Integer>, Program> distinct = new HashMap<>();
    Map<Order, Program> programs = new EnumMap<>(Order.class);
    seconds.forEach(
        (order, nodes) -> {
          int[] outputs =
              IntStream.concat(Arrays.stream(head), Arrays.stream(kept).map(k -> nodes[k]))
                  .toArray();
          List<Integer> key = Arrays.stream(outputs).boxed().toList();
          programs.put(order, distinct.computeIfAbsent(key, same -> program(outputs)));
        });
    return new Components(
        part.table().rows(),
        List.copyOf(variables),
        Arrays.stream(kept).mapToObj(all::get).toList(),
        new Components.Compiled(programs, columns));
  }

  /** Adds ρ(r), its gradient ρ′ J, and its Hessian ρ″ J Jᵀ + ρ′ ∇²r with the two that stand in. */
  private void addResidual(
      int residual, CurveLoss.Shape loss, List<Pair> pairs, int[] head, Map<Order, int[]> seconds) {
    int[] jacobian = Differentiator.of(graph, residual, leaves);
    int[] own = secondDerivatives(jacobian, pairs);
    int slope = graph.multiply(loss.secant(), residual);
    head[0] = graph.add(head[0], loss.value());
    for (int v = 0; v < leaves.length; v++) {
      head[1 + v] = graph.add(head[1 + v], times(slope, jacobian[v]));
    }
    for (Order order : Order.values()) {
      int[] sums = seconds.computeIfAbsent(order, first -> zeros(pairs.size()));
      for (int k = 0; k < sums.length; k++) {
        int outer = times(jacobian[pairs.get(k).first()], jacobian[pairs.get(k).second()]);
        int term =
            switch (order) {
              case EXACT -> graph.add(times(loss.second(), outer), times(slope, own[k]));
              case GAUSS_NEWTON -> times(loss.secant(), outer);
              case UNWEIGHTED -> outer;
            };
        sums[k] = graph.add(sums[k], term);
      }
    }
  }

  private int[] secondDerivatives(int[] slopes, List<Pair> pairs) {
    int[][] rows = new int[slopes.length][];
    for (int v = 0; v < rows.length; v++) {
      rows[v] = Differentiator.of(graph, slopes[v], leaves);
      if (graph.size() > MOST_NODES) {
        throw new InvalidInputException(
            "the formula's derivatives have over "
                + MOST_NODES
                + " operations, which is the limit");
      }
    }
    return pairs.stream().mapToInt(pair -> rows[pair.first()][pair.second()]).toArray();
  }

  private int times(int a, int b) {
    return graph.apply(Operation.CHAIN, a, b);
  }

  private int[] zeros(int count) {
    int[] nodes = new int[count];
    Arrays.fill(nodes, graph.number(0));
    return nodes;
  }

  private Program program(int... outputs) {
    return new Program(graph, leaves.length + columns.length, outputs);
  }

  /** Every residual of every row at a point, after a function that is given as a graph's node. */
  double[] residuals(double[] point, ToIntBiFunction<Graph, Integer> function) {
    int rows = part.table().rows();
    double[][] inputs = new double[leaves.length + columns.length][];
    double[] arguments = new double[leaves.length];
    for (int v = 0; v < leaves.length; v++) {
      inputs[v] = variables.get(v).values(point, rows);
      arguments[v] = inputs[v][0];
    }
    System.arraycopy(columns, 0, inputs, leaves.length, columns.length);
    return Arrays.stream(values)
        .mapToObj(value -> program(function.applyAsInt(graph, value)))
        .flatMapToDouble(
            one -> Arrays.stream(BatchEvaluator.values(one, arguments, inputs, rows, row -> row)))
        .toArray();
  }
}
