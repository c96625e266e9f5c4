package org.incnewton.tests.backends;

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
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.Variable;

/**
 * Seeded sums whose derivatives are known by hand. Each component is exp(y u), where u is the sum
 * of its variables, each times its place from 1, and so is linear in the unknowns.
 */
final class ExponentialSums {
  static final int UNKNOWNS = 30;

  private final Random random = new Random(1);
  final double[] point = random.doubles(UNKNOWNS, -0.1, 0.1).toArray();

  /** Level 0 is so common that a device sums it in pieces, and the last level never occurs. */
  Variable indexed(int first, int size, int count) {
    int[] codes = random.ints(count, -size, size - 1).map(code -> Math.max(0, code)).toArray();
    return new Variable.Indexed(first, size, codes);
  }

  Design dense(int count, int columns) {
    double[][] rows = new double[count][];
    Arrays.setAll(rows, row -> random.doubles(columns, -1, 1).toArray());
    return new DoubleRows(rows, columns);
  }

  Design floats(int count) {
    float[][] rows = new float[count][];
    Arrays.setAll(rows, row -> new float[] {random.nextFloat(), -random.nextFloat()});
    return new FloatRows(rows, 2);
  }

  Design sparse(int count, int columns) {
    SparseRowsBuilder builder = new SparseRowsBuilder();
    for (int row = 0; row < count; row++) {
      int[] stored = IntStream.range(0, columns).filter(j -> random.nextBoolean()).toArray();
      builder.append(stored, random.doubles(stored.length, -1, 1).toArray(), 0, stored.length);
    }
    return builder.build(columns);
  }

  Components exponential(int count, Variable... variables) {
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

  record Expected(double value, double[] gradient, double[][] hessian) {}

  Expected byHand(SumProblem problem, int from, int to) {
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

  SumProblem levels() {
    return new SumProblem(
        UNKNOWNS,
        List.of(
            exponential(600, indexed(2, 9, 600), new Variable.Shared(2), indexed(2, 9, 600)),
            exponential(50, indexed(11, 19, 50), new Variable.Shared(0), indexed(2, 9, 50))));
  }
}
