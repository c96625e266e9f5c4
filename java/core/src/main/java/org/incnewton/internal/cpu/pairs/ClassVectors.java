package org.incnewton.internal.cpu.pairs;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.FloatKernels;
import org.incnewton.internal.linalg.ConjugateGradients;

/** Arithmetic in float32 on vectors that have an array of coefficients for each class. */
record ClassVectors(int classes, int width, FloatKernels kernels)
    implements ConjugateGradients.Space<float[][]> {
  @Override
  public float[][] zeros() {
    return FloatKernels.allocate(classes, width);
  }

  @Override
  public void clear(float[][] vector) {
    for (int k = 0; k < classes; k++) {
      Arrays.fill(vector[k], 0);
    }
  }

  @Override
  public void copy(float[][] source, float[][] target) {
    for (int k = 0; k < classes; k++) {
      System.arraycopy(source[k], 0, target[k], 0, source[k].length);
    }
  }

  @Override
  public double dot(float[][] a, float[][] b) {
    double sum = 0;
    for (int k = 0; k < classes; k++) {
      sum += kernels.dot(a[k], b[k]);
    }
    return sum;
  }

  @Override
  public void addScaled(float[][] source, double multiplier, float[][] target) {
    for (int k = 0; k < classes; k++) {
      kernels.addScaled(source[k], (float) multiplier, target[k]);
    }
  }

  /** Subtracts the mean over the classes. */
  void center(float[][] vector) {
    float[] sum = new float[vector[0].length];
    for (int k = 0; k < classes; k++) {
      kernels.addScaled(vector[k], 1, sum);
    }
    for (int k = 0; k < classes; k++) {
      kernels.addScaled(sum, -1f / classes, vector[k]);
    }
  }
}
