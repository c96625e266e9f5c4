package org.incnewton.internal.cpu;

import java.util.Arrays;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.SparseRows;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.Rows;

/**
 * One thread's view of a few rows, few enough to stay in cache between the margins and the
 * gradient. There is a subclass for each layout.
 */
abstract class RowBatch {
  final int[] rows = new int[LossBatch.CAPACITY];
  int count;

  /** One row's stored entries, after {@link #read}. */
  final int[] indices;

  final double[] values;
  private final Design design;

  RowBatch(Design design) {
    this.design = design;
    indices = new int[design.longestRow()];
    values = new double[design.longestRow()];
  }

  static RowBatch of(Design design, RowKernels kernels) {
    if (design instanceof DenseRows dense) {
      return new DenseBatch(dense, kernels);
    }
    return design instanceof SparseRows sparse
        ? new SparseBatch(sparse)
        : new CodedBatch((CodedColumns) design);
  }

  int capacity() {
    return LossBatch.CAPACITY;
  }

  /** Moves to the rows from position {@code from}: as many as fit, up to {@code to}. */
  void moveTo(Rows block, int from, int to) {
    count = Math.min(capacity(), to - from);
    int row = block.row(from);
    int back = block.total() - block.stride();
    for (int i = 0; i < count; i++) {
      rows[i] = row;
      row = row >= back ? row - back : row + block.stride();
    }
  }

  /**
   * Reads any row of the data into {@link #indices} and {@link #values}, and counts its entries.
   */
  final int read(int row) {
    return design.readRow(row, indices, values);
  }

  /** margins[k][i] += row i · coefficients[k]. */
  abstract void addMargins(double[][] coefficients, double[][] margins);

  /** gradients[k] += Σ slopes[k][i] × row i. */
  abstract void addGradients(double[][] slopes, double[][] gradients);

  abstract void addMoments(ColumnMoments moments);

  /** Sets norms[row] = 1 + Σ ((x − centers) × scales)² over the stored entries of each row. */
  abstract void storeNorms(double[] centers, double[] scales, float[] norms);

  /** Overwrites {@code into} with multiplier × z, for any row of the data. */
  void standardize(int row, double[] centers, double[] scales, double multiplier, double[] into) {
    Arrays.fill(into, 0, 1 + centers.length, 0);
    into[0] = multiplier;
    for (int k = read(row) - 1; k >= 0; k--) {
      int j = indices[k];
      into[1 + j] = (values[k] - centers[j]) * scales[j] * multiplier;
    }
  }
}
