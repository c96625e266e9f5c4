package org.incnewton.internal.search;

import java.util.Arrays;
import java.util.Random;
import org.incnewton.internal.Nullable;

/**
 * Rows of a curve, by column.
 *
 * @param columns the formula's inputs, of which the last is the label
 */
public record CurveRows(double[][] columns, @Nullable double[] weights) {
  int count() {
    return labels().length;
  }

  double[] labels() {
    return columns[columns.length - 1];
  }

  double weight(int row) {
    return weights == null ? 1 : weights[row];
  }

  /**
   * About this many rows: one at random from each stretch of the data, since evenly spaced rows
   * would alias a wave. The extreme labels are added, which a narrow peak is among, and the ends of
   * the first column, where a formula most often leaves its domain.
   */
  CurveRows sample(int size, Random random) {
    if (count() <= size + size / 2) {
      return this;
    }
    int[] rows = new int[size + 4];
    for (int i = 0; i < size; i++) {
      int from = (int) ((long) i * count() / size);
      rows[i] = from + random.nextInt((int) ((i + 1L) * count() / size) - from);
    }
    rows[size] = extreme(labels(), 1);
    rows[size + 1] = extreme(labels(), -1);
    rows[size + 2] = extreme(columns[0], 1);
    rows[size + 3] = extreme(columns[0], -1);
    double[][] chosen = new double[columns.length][];
    Arrays.setAll(chosen, k -> select(columns[k], rows));
    return new CurveRows(chosen, weights == null ? null : select(weights, rows));
  }

  /** Where the values are highest, or with a sign of −1 lowest. */
  static int extreme(double[] values, int sign) {
    int best = 0;
    for (int i = 1; i < values.length; i++) {
      best = sign * values[i] > sign * values[best] ? i : best;
    }
    return best;
  }

  private static double[] select(double[] values, int[] rows) {
    double[] chosen = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      chosen[i] = values[rows[i]];
    }
    return chosen;
  }
}
