package org.incnewton.internal.cpu;

import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.spi.LossBatch;

/** Dense rows. Floats are widened as they are fetched, so one set of kernels serves both. */
final class DenseBatch extends RowBatch {
  private static final int BATCH_ENTRIES = 4096;

  private final DenseRows design;
  private final RowKernels kernels;
  private final int columns;
  private final double[][] batch;

  DenseBatch(DenseRows design, RowKernels kernels) {
    super(design);
    this.design = design;
    this.kernels = kernels;
    columns = design.columns();
    int capacity = Math.max(8, Math.min(LossBatch.CAPACITY, BATCH_ENTRIES / (columns + 1) & -8));
    batch = new double[capacity][design instanceof FloatRows ? columns : 0];
  }

  @Override
  int capacity() {
    return batch.length;
  }

  @Override
  void moveTo(RowList block, int from, int to) {
    super.moveTo(block, from, to);
    for (int i = 0; i < count; i++) {
      batch[i] = fetch(rows[i], batch[i]);
    }
  }

  private double[] fetch(int row, double[] scratch) {
    if (design instanceof FloatRows floats) {
      kernels.widen(floats.values()[row], scratch);
      return scratch;
    }
    return design.row(row, scratch);
  }

  @Override
  void addMargins(double[][] coefficients, double[][] margins) {
    kernels.addMargins(batch, count, columns, coefficients, margins);
  }

  @Override
  void addGradients(double[][] slopes, double[][] gradients) {
    kernels.addGradients(batch, count, columns, slopes, gradients);
  }

  @Override
  void addMoments(ColumnMoments moments) {
    kernels.addMoments(batch, count, moments);
  }

  @Override
  void storeNorms(double[] centers, double[] scales, float[] norms) {
    for (int i = 0; i < count; i++) {
      norms[rows[i]] = (float) (1 + kernels.squaredNorm(batch[i], centers, scales));
    }
  }

  @Override
  void standardize(int row, double[] centers, double[] scales, double multiplier, double[] into) {
    into[0] = multiplier;
    kernels.standardize(fetch(row, values), centers, scales, multiplier, into);
  }
}
