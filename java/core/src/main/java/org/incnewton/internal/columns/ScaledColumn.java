package org.incnewton.internal.columns;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;

/**
 * One centred and scaled column, for products with vectors that have an entry for each row.
 *
 * @param rows those that store it; null where all do
 */
public record ScaledColumn(double[] values, @Nullable int[] rows) {
  public double dot(double[] vector, RowKernels kernels) {
    if (rows == null) {
      return kernels.dot(values, vector, values.length);
    }
    double sum = 0;
    for (int k = 0; k < rows.length; k++) {
      sum += values[k] * vector[rows[k]];
    }
    return sum;
  }

  public void addTo(double[] vector, double multiplier) {
    if (rows == null) {
      ScalarRowKernels.addScaled(values, multiplier, vector, 0, values.length);
      return;
    }
    for (int k = 0; k < rows.length; k++) {
      vector[rows[k]] += multiplier * values[k];
    }
  }

  /** Σ |value × entry|. */
  public double absoluteDot(double[] vector) {
    double sum = 0;
    for (int k = 0; k < values.length; k++) {
      sum += Math.abs(values[k] * vector[rows == null ? k : rows[k]]);
    }
    return sum;
  }

  /** Σ weight × value². */
  public double weightedSquares(double[] weights) {
    double sum = 0;
    for (int k = 0; k < values.length; k++) {
      sum += values[k] * values[k] * weights[rows == null ? k : rows[k]];
    }
    return sum;
  }
}
