package org.incnewton.internal.cpu.batch;

import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.data.FloatRows;

/**
 * Float rows under one output. A pass uses each entry only twice, so it widens them in registers; a
 * widened copy is made only for the work that asks for one.
 */
final class FloatBatch extends DenseBatch {
  private final float[][] all;
  private final float[][] floats;
  private boolean widened;

  FloatBatch(FloatRows design, RowKernels kernels, int capacity) {
    super(design, kernels, capacity);
    all = design.values();
    floats = new float[capacity][];
  }

  @Override
  void fetchRows() {
    for (int i = 0; i < count; i++) {
      floats[i] = all[rows[i]];
    }
    widened = false;
  }

  @Override
  double[][] doubles() {
    if (!widened) {
      super.fetchRows();
      widened = true;
    }
    return batch;
  }

  @Override
  void addDots(boolean backward, double[] vector, double[] into) {
    kernels.addDots(floats, count, backward, vector, into);
  }

  /** Once there is a copy it is used, because {@link #square} changes it. */
  @Override
  public void addGradients(double[][] slopes, double[][] gradients) {
    if (widened) {
      super.addGradients(slopes, gradients);
    } else {
      kernels.addGradient(floats, count, slopes[0], gradients[0]);
    }
  }
}
