package org.incnewton.internal.search;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import org.incnewton.internal.formula.BatchEvaluator;
import org.incnewton.internal.formula.Graph;
import org.incnewton.internal.formula.Graph.Node;
import org.incnewton.internal.formula.Operation;
import org.incnewton.internal.formula.Program;

/**
 * Finds a pole between a curve's rows. The objective is infinite wherever the pole meets a row, so
 * a descent that has put it there cannot take it out again, and ends at a minimum that fits badly.
 */
public final class Poles {
  private static final int SAMPLE = 1024;

  private Poles() {}

  /** Whether a formula can have one, from its program alone. */
  public static boolean arePossible(Program program) {
    return program.instructions().stream()
        .anyMatch(one -> one.operation() == Operation.DIVIDE || one.operation() == Operation.TAN);
  }

  /** Whether a denominator that the parameters move has both signs among the rows. */
  public static boolean lieAmong(CurveRows rows, Expression expression, double[] point) {
    Graph graph = expression.graph;
    BitSet[] uses = expression.dependence();
    CurveRows sample = rows.sample(SAMPLE, new Random(1));
    for (int index = 0; index <= expression.residual; index++) {
      Node node = graph.node(index);
      boolean divides = node.operation() == Operation.DIVIDE;
      if ((divides || node.operation() == Operation.TAN)
          && graph.node(node.right()).varies()
          && !uses[node.right()].isEmpty()) {
        int denominator = divides ? node.right() : graph.apply(Operation.COS, node.right());
        Program program = new Program(graph, expression.inputs, denominator);
        double[] values =
            BatchEvaluator.values(program, point, sample.columns(), sample.count(), row -> row);
        if (Arrays.stream(values).anyMatch(value -> value < 0)
            && Arrays.stream(values).anyMatch(value -> value > 0)) {
          return true;
        }
      }
    }
    return false;
  }
}
