package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.data.SparseRowsBuilder;
import org.incnewton.internal.formula.Graph;
import org.incnewton.internal.formula.Operation;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.spi.Components.Pair;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.SumWorkspace;
import org.incnewton.internal.spi.Variable;
import org.junit.jupiter.api.Test;

/**
 * A sum's workspace against dense algebra. Each component is exp(y u), where u is the sum of its
 * variables, each times its place from 1. So u is linear in the unknowns, and all is known by hand.
 */
class SumPassTest extends Conformance {
  private static final int UNKNOWNS = 30;
  private static final double ROUNDING = 1e-12;

  private final Random random = new Random(1);
  private final double[] point = random.doubles(UNKNOWNS, -0.1, 0.1).toArray();

  /** Level 0 is so common that a device sums it in pieces, and the last level never occurs. */
  private Variable indexed(int first, int size, int count) {
    int[] codes = random.ints(count, -size, size - 1).map(code -> Math.max(0, code)).toArray();
    return new Variable.Indexed(first, size, codes);
  }

  private Design dense(int count, int columns) {
    double[][] rows = new double[count][];
    Arrays.setAll(rows, row -> random.doubles(columns, -1, 1).toArray());
    return new DoubleRows(rows, columns);
  }

  private Design floats(int count) {
    float[][] rows = new float[count][];
    Arrays.setAll(rows, row -> new float[] {random.nextFloat(), -random.nextFloat()});
    return new FloatRows(rows, 2);
  }

  private Design sparse(int count, int columns) {
    SparseRowsBuilder builder = new SparseRowsBuilder();
    for (int row = 0; row < count; row++) {
      int[] stored = IntStream.range(0, columns).filter(j -> random.nextBoolean()).toArray();
      builder.append(stored, random.doubles(stored.length, -1, 1).toArray(), 0, stored.length);
    }
    return builder.build(columns);
  }

  private Components exponential(int count, Variable... variables) {
    Graph graph = new Graph();
    int k = variables.length;
    int[] rates = new int[k];
    int exponent = graph.number(0);
    for (int v = 0; v < k; v++) {
      rates[v] = graph.multiply(graph.number(v + 1), graph.input(k));
      int z = variables[v] instanceof Variable.Shared ? graph.argument(v) : graph.input(v);
      exponent = graph.add(exponent, graph.multiply(rates[v], z));
    }
    int value = graph.apply(Operation.EXP, exponent);
    List<Integer> outputs = new ArrayList<>(List.of(value));
    Arrays.stream(rates).forEach(rate -> outputs.add(graph.multiply(rate, value)));
    for (Pair pair : Pair.all(k)) {
      outputs.add(graph.multiply(rates[pair.first()], outputs.get(1 + pair.second())));
    }
    Program program = new Program(graph, k + 1, outputs.stream().mapToInt(x -> x).toArray());
    double[][] y = {random.doubles(count, -1, 1).toArray()};
    return new Components(
        count,
        List.of(variables),
        Pair.all(k),
        new Components.Compiled(Map.of(Order.EXACT, program), y));
  }

  /** The derivative of a component's exponent in each unknown. */
  private static double[] direction(Components part, int row) {
    double y = ((Components.Compiled) part.function()).columns()[0][row];
    double[] direction = new double[UNKNOWNS];
    int[] columns = new int[UNKNOWNS];
    double[] values = new double[UNKNOWNS];
    for (int v = 0; v < part.variables().size(); v++) {
      Variable variable = part.variables().get(v);
      columns[0] = variable instanceof Variable.Indexed indexed ? indexed.codes()[row] : 0;
      values[0] = 1;
      int length =
          variable instanceof Variable.Dot dot ? dot.rows().readRow(row, columns, values) : 1;
      for (int at = 0; at < length; at++) {
        direction[variable.unknown(columns[at])] += (v + 1) * y * values[at];
      }
    }
    return direction;
  }

  private record Expected(double value, double[] gradient, double[][] hessian) {}

  private Expected byHand(SumProblem problem, int from, int to) {
    double total = 0;
    double[] gradient = new double[UNKNOWNS];
    double[][] hessian = new double[UNKNOWNS][UNKNOWNS];
    for (int p = 0; p < problem.parts().size(); p++) {
      Components part = problem.parts().get(p);
      int first = problem.firstOf(p);
      for (int row = Math.max(0, from - first); row < Math.min(part.count(), to - first); row++) {
        double[] direction = direction(part, row);
        double value = Math.exp(Textbook.dot(direction, point));
        total += value;
        for (int i = 0; i < UNKNOWNS; i++) {
          gradient[i] += value * direction[i];
          for (int j = 0; j < UNKNOWNS; j++) {
            hessian[i][j] += value * direction[i] * direction[j];
          }
        }
      }
    }
    return new Expected(total, gradient, hessian);
  }

  /** Checks the blocks between each two of the bounds, one after another in one workspace. */
  private void check(SumProblem problem, int... bounds) {
    SumPattern pattern = new SumPattern(problem);
    try (SumWorkspace workspace = backend.open(problem).orElseThrow()) {
      for (int at = 0; at < bounds.length; at += 2) {
        Expected expected = byHand(problem, bounds[at], bounds[at + 1]);
        double[] found = new double[UNKNOWNS];
        double value = workspace.evaluate(bounds[at], bounds[at + 1], point, Order.EXACT, found);
        assertThat(value).isCloseTo(expected.value, withinPercentage(100 * ROUNDING));
        assertClose(found, expected.gradient, ROUNDING);
        checkHessian(workspace, pattern, expected.hessian);
      }
    }
  }

  private void checkHessian(SumWorkspace workspace, SumPattern pattern, double[][] hessian) {
    double[] vector = random.doubles(UNKNOWNS, -1, 1).toArray();
    double[] found = new double[UNKNOWNS];
    double[] wanted =
        Arrays.stream(hessian).mapToDouble(row -> Textbook.dot(row, vector)).toArray();
    workspace.multiply(vector, found);
    assertClose(found, wanted, ROUNDING);
    try (Curvature matrix = backend.curvature(UNKNOWNS, Precision.FLOAT64)) {
      workspace.addTo(pattern, matrix);
      workspace.addTo(pattern, matrix);
      matrix.scale(0.5);
      matrix.multiply(vector, found);
      assertClose(found, wanted, ROUNDING);
    }
    workspace.diagonal(found);
    Arrays.setAll(wanted, j -> hessian[j][j]);
    assertClose(found, wanted, ROUNDING);
    double[] entries = new double[pattern.entries()];
    workspace.assemble(pattern, 1, entries);
    for (int i = 0; i < UNKNOWNS; i++) {
      Arrays.fill(hessian[i], 0, i, 0);
    }
    assertClose(pattern.toDense(entries, new double[UNKNOWNS][UNKNOWNS]), hessian, ROUNDING);
  }

  private SumProblem levels() {
    return new SumProblem(
        UNKNOWNS,
        List.of(
            exponential(600, indexed(2, 9, 600), new Variable.Shared(2), indexed(2, 9, 600)),
            exponential(50, indexed(11, 19, 50), new Variable.Shared(0), indexed(2, 9, 50))));
  }

  @Test
  void variablesThatMeetInOneUnknownAndBlocksThatCrossTables() {
    check(levels(), 0, 650, 590, 610, 7, 8);
  }

  @Test
  void everyPairOfKindsOfVariable() {
    int count = 290;
    Design shared = dense(count, 3);
    Components part =
        exponential(
            count,
            new Variable.Dot(shared, new int[] {0, 1, 2}),
            indexed(3, 4, count),
            new Variable.Dot(sparse(count, 5), new int[] {20, 8, 9, 29, 11}),
            new Variable.Dot(floats(count), new int[] {13, 12}),
            new Variable.Shared(7),
            new Variable.Dot(shared, new int[] {14, 15, 16}));
    check(new SumProblem(UNKNOWNS, List.of(part)), 3, 287);
  }

  /** These are the second derivatives of y² + z² + c y z, which is convex for |c| up to 2. */
  @Test
  void oneIndefiniteComponentIsSeenWhereTheBlockHoldsIt() {
    Graph graph = new Graph();
    int two = graph.number(2);
    int zero = graph.number(0);
    Program program = new Program(graph, 3, zero, zero, zero, two, graph.input(2), two);
    double[][] couplings = {{0, 2, -2, 2.001}};
    Components part =
        new Components(
            4,
            List.of(indexed(0, 3, 4), indexed(3, 3, 4)),
            Pair.all(2),
            new Components.Compiled(Map.of(Order.EXACT, program), couplings));
    try (SumWorkspace workspace =
        backend.open(new SumProblem(UNKNOWNS, List.of(part))).orElseThrow()) {
      for (int to : new int[] {4, 3}) {
        workspace.evaluate(0, to, point, Order.EXACT, new double[UNKNOWNS]);
        assertThat(workspace.isSemidefinite()).isEqualTo(to == 3);
      }
    }
  }

  @Test
  void eachRunGivesTheSameBits() {
    SumProblem problem = levels();
    SumPattern pattern = new SumPattern(problem);
    double[][] gradients = new double[2][UNKNOWNS];
    double[][] entries = new double[2][pattern.entries()];
    for (int run = 0; run < 2; run++) {
      try (SumWorkspace workspace = backend.open(problem).orElseThrow()) {
        workspace.evaluate(0, problem.components(), point, Order.EXACT, gradients[run]);
        workspace.assemble(pattern, 1, entries[run]);
      }
    }
    assertThat(gradients[1]).containsExactly(gradients[0]);
    assertThat(entries[1]).containsExactly(entries[0]);
  }
}
