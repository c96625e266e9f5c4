package org.incnewton.internal.groups;

import java.util.Arrays;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Vectors;

/**
 * The loss's Hessian along some directions, of which no two share a place, as rank-k updates on the
 * back end.
 *
 * @param directions by place, the direction that it belongs to, or −1
 * @param entries by place, its entry in that direction
 */
record DirectionGram(GroupSet set, int[] directions, double[] entries, int count) {
  /** The rows of one update, counting a line for each output. */
  private static final int LINES = 256;

  /**
   * Making and factoring a matrix of this side from so many terms, as {@link Costs} counts it;
   * infinite if it does not fit.
   */
  static double cost(GlmObjective objective, double side, double terms) {
    Costs square = objective.costs().withColumns(side - 1, side - 1, true);
    boolean fits =
        4 * Double.BYTES * side * side
            <= objective
                .costs()
                .freeBytes(Math.min(objective.memory(), Runtime.getRuntime().maxMemory()));
    return fits
        ? terms * square.term(Precision.FLOAT64)
            + square.factor(side, Precision.FLOAT64) / square.outputs()
        : Double.POSITIVE_INFINITY;
  }

  /**
   * Factors a matrix plus a diagonal, which grows for as long as rounding leaves that indefinite.
   */
  static void factor(Curvature matrix, double[] shift) {
    double[] diagonal = new double[shift.length];
    matrix.diagonal(diagonal);
    double[] grown = shift.clone();
    for (double share = Math.ulp(1.0);
        matrix.factor(grown) != Curvature.FACTORED && share < 1;
        share *= 100) {
      Vectors.combine(shift, 100 * share, diagonal, grown);
    }
  }

  void addTo(Curvature sum, LossCurvature curvature) {
    int outputs = set.columns.outputs;
    int chunk = Math.max(1, LINES / outputs);
    double[][][] margins = new double[outputs][count][chunk];
    double[][] lines = new double[chunk * outputs][count];
    double[] root = new double[outputs];
    for (int first = 0; first < set.columns.rows; first += chunk) {
      int rows = Math.min(chunk, set.columns.rows - first);
      fill(margins, first, rows);
      for (int i = 0; i < rows * outputs; i++) {
        curvature.root(first + i / outputs, i % outputs, root);
        Arrays.fill(lines[i], 0);
        for (int k = 0; k < outputs; k++) {
          addRow(margins[k], i / outputs, root[k], lines[i]);
        }
      }
      sum.addRows(lines, rows * outputs);
    }
  }

  /** By output and direction, the margins of some rows. */
  private void fill(double[][][] margins, int first, int rows) {
    for (double[][] output : margins) {
      for (double[] own : output) {
        Arrays.fill(own, 0);
      }
    }
    for (int place = 0; place < directions.length; place++) {
      if (directions[place] >= 0) {
        double[] into = margins[set.output(place)][directions[place]];
        set.column(place).addRows(first, rows, entries[place] * set.multipliers[place], into);
      }
    }
  }

  private static void addRow(double[][] margins, int row, double multiplier, double[] line) {
    for (int direction = 0; direction < line.length; direction++) {
      line[direction] += multiplier * margins[direction][row];
    }
  }
}
