package org.incnewton.internal.categories;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;

/**
 * The Cholesky factor of the complement's dense border. It stays on the host, because the border is
 * small and each iteration of a solve applies it; and several threads may solve with it at once.
 */
final class BorderFactor {
  /** U of UᵀU, by row. */
  private final double[][] upper;

  /**
   * Factors the leading square of {@code matrix}.
   *
   * @param floors the least pivots. Rounding can push that of a dependent column below zero.
   */
  BorderFactor(double[][] matrix, double[] floors) {
    int side = matrix.length;
    upper = new double[side][];
    for (int i = 0; i < side; i++) {
      double[] row = Arrays.copyOf(matrix[i], side);
      for (int earlier = 0; earlier < i; earlier++) {
        ScalarRowKernels.addScaled(upper[earlier], -upper[earlier][i], row, i, side);
      }
      double root = Math.sqrt(Math.max(row[i], floors[i]));
      for (int j = i + 1; j < side; j++) {
        row[j] /= root;
      }
      row[i] = root;
      upper[i] = row;
    }
  }

  /** Replaces the vector's leading entries by their solution. */
  void solve(double[] vector) {
    int side = upper.length;
    for (int i = 0; i < side; i++) {
      vector[i] /= upper[i][i];
      ScalarRowKernels.addScaled(upper[i], -vector[i], vector, i + 1, side);
    }
    for (int i = side - 1; i >= 0; i--) {
      double[] row = upper[i];
      double sum = vector[i];
      for (int j = i + 1; j < side; j++) {
        sum -= row[j] * vector[j];
      }
      vector[i] = sum / row[i];
    }
  }
}
