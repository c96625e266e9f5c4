package org.incnewton.internal.columns;

import org.incnewton.internal.cpu.kernel.RowKernels;

/** One centred and scaled column, for products with vectors that have an entry for each row. */
public sealed interface ScaledColumn permits DoubleColumn, FloatColumn {
  /** How many entries it stores. */
  int entries();

  /** A dense column's entries in float32. */
  float[] rounded();

  /** {@link #addTo} with the entries that a rounded product takes. */
  default void addRoundedTo(double[] vector, double multiplier) {
    float[] entries = rounded();
    for (int row = 0; row < entries.length; row++) {
      vector[row] += multiplier * entries[row];
    }
  }

  double dot(double[] vector, RowKernels kernels);

  void addTo(double[] vector, double multiplier);

  /** Adds a multiple of its entries in so many rows to the start of {@code into}. */
  void addRows(int first, int count, double multiplier, double[] into);

  /** Σ |value × entry|. */
  double absoluteDot(double[] vector);

  /** Σ weight × value². */
  double weightedSquares(double[] weights);
}
