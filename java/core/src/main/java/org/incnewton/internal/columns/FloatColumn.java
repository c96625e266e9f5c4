package org.incnewton.internal.columns;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.kernel.RowKernels;

/**
 * A dense column of rows of floats, kept as it is stored so that a product reads half the memory
 * and is still exact. Its centre and scale are applied as it is used.
 */
final class FloatColumn implements ScaledColumn {
  /** A centre beyond this many of the column's own units would cost its products digits. */
  private static final double FARTHEST_CENTER = 4;

  final float[] stored;
  final double center;
  final double scale;
  private @Nullable float[] rounded;

  FloatColumn(float[] stored, double center, double scale) {
    this.stored = stored;
    this.center = center;
    this.scale = scale;
  }

  static boolean suits(double center, double scale) {
    return Math.abs(center * scale) <= FARTHEST_CENTER;
  }

  private double value(int row) {
    return (stored[row] - center) * scale;
  }

  @Override
  public int entries() {
    return stored.length;
  }

  @Override
  public float[] rounded() {
    float[] copy = rounded;
    if (copy == null) {
      copy = new float[stored.length];
      for (int row = 0; row < copy.length; row++) {
        copy[row] = (float) value(row);
      }
      rounded = copy;
    }
    return copy;
  }

  @Override
  public double dot(double[] vector, RowKernels kernels) {
    double sum = 0;
    for (int row = 0; row < stored.length; row++) {
      sum += value(row) * vector[row];
    }
    return sum;
  }

  @Override
  public void addTo(double[] vector, double multiplier) {
    addRows(0, stored.length, multiplier, vector);
  }

  @Override
  public void addRows(int first, int count, double multiplier, double[] into) {
    for (int i = 0; i < count; i++) {
      into[i] += multiplier * value(first + i);
    }
  }

  @Override
  public double absoluteDot(double[] vector) {
    double sum = 0;
    for (int row = 0; row < stored.length; row++) {
      sum += Math.abs(value(row) * vector[row]);
    }
    return sum;
  }

  @Override
  public double weightedSquares(double[] weights) {
    double sum = 0;
    for (int row = 0; row < stored.length; row++) {
      sum += value(row) * value(row) * weights[row];
    }
    return sum;
  }
}
