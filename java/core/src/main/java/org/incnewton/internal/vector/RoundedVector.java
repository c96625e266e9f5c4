package org.incnewton.internal.vector;

import java.util.Arrays;

/**
 * A vector on the host that keeps seven digits of each entry, in half the memory. It is for what
 * only guides a step. The entries share a power of two, so float32's range limits only their
 * ratios.
 */
public final class RoundedVector implements Vector {
  /** That of the largest entry as it is stored, which leaves 2^-226 of it a normal number. */
  private static final int TOP_EXPONENT = 100;

  private final float[] entries;
  private double unit = 1;

  public RoundedVector(int length) {
    entries = new float[length];
  }

  /** A copy. */
  @Override
  public double[] read() {
    double[] wide = new double[entries.length];
    copyTo(Vector.of(wide));
    return wide;
  }

  @Override
  public double[] edit() {
    throw new UnsupportedOperationException("only copyFrom and combine change a rounded vector");
  }

  @Override
  public void copyFrom(Vector source) {
    combine(source, Scalar.of(0), source);
  }

  @Override
  public void combine(Vector base, Scalar multiplier, Vector step) {
    double[] a = base.read();
    double[] b = step.read();
    double times = multiplier.value();
    double largest = 0;
    for (int j = 0; j < entries.length; j++) {
      double size = Math.abs(a[j] + times * b[j]);
      if (size > largest) {
        largest = size;
      }
    }
    unit = Math.scalb(1.0, Math.max(Double.MIN_EXPONENT, Math.getExponent(largest) - TOP_EXPONENT));
    double inverse = 1 / unit;
    for (int j = 0; j < entries.length; j++) {
      entries[j] = (float) ((a[j] + times * b[j]) * inverse);
    }
  }

  @Override
  public Scalar dot(Vector other) {
    double sum = 0;
    if (other instanceof RoundedVector rounded) {
      for (int j = 0; j < entries.length; j++) {
        sum += entries[j] * unit * (rounded.entries[j] * rounded.unit);
      }
    } else {
      double[] wide = other.read();
      for (int j = 0; j < entries.length; j++) {
        sum += entries[j] * unit * wide[j];
      }
    }
    return Scalar.of(sum);
  }

  @Override
  public void copyTo(Vector target) {
    Arrays.setAll(target.edit(), j -> entries[j] * unit);
  }

  @Override
  public void addTo(Vector target, Scalar multiplier) {
    double[] wide = target.edit();
    double times = multiplier.value();
    for (int j = 0; j < entries.length; j++) {
      wide[j] += times * (entries[j] * unit);
    }
  }
}
