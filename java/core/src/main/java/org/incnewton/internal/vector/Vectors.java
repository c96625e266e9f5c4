package org.incnewton.internal.vector;

import java.util.Arrays;

/** Arithmetic on the host's vectors, which all have the length of the first. */
public final class Vectors {
  private Vectors() {}

  /** Four sums at a time, because one would wait on each addition. */
  public static double dot(double[] a, double[] b) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int j = 0;
    for (; j + 3 < a.length; j += 4) {
      s0 += a[j] * b[j];
      s1 += a[j + 1] * b[j + 1];
      s2 += a[j + 2] * b[j + 2];
      s3 += a[j + 3] * b[j + 3];
    }
    for (; j < a.length; j++) {
      s0 += a[j] * b[j];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** into = base + multiplier × step; {@code into} may be either of them. */
  public static void combine(double[] base, double multiplier, double[] step, double[] into) {
    for (int j = 0; j < base.length; j++) {
      into[j] = base[j] + multiplier * step[j];
    }
  }

  public static void scale(double[] vector, double multiplier) {
    for (int j = 0; j < vector.length; j++) {
      vector[j] *= multiplier;
    }
  }

  /** Multiplies each entry by its own multiplier. */
  public static void multiplyEach(double[] vector, double[] multipliers) {
    for (int j = 0; j < vector.length; j++) {
      vector[j] *= multipliers[j];
    }
  }

  public static void copy(double[] source, double[] into) {
    System.arraycopy(source, 0, into, 0, source.length);
  }

  /** The product entry by entry, as a new array. */
  public static double[] times(double[] a, double[] b) {
    double[] product = new double[a.length];
    for (int j = 0; j < a.length; j++) {
      product[j] = a[j] * b[j];
    }
    return product;
  }

  /** ‖diag(scales) v‖, even where its square would overflow or vanish. */
  public static double length(double[] scales, double[] v) {
    double[] scaled = times(scales, v);
    double unit = Math.scalb(1.0, -Math.getExponent(largest(scaled)));
    scale(scaled, unit);
    return Math.sqrt(dot(scaled, scaled)) / unit;
  }

  /** The entry that is the {@code rank}-th largest, counted from 1. */
  public static double largest(double[] vector, int rank) {
    double[] sorted = vector.clone();
    Arrays.sort(sorted);
    return sorted[sorted.length - rank];
  }

  /** The largest absolute entry; NaN if any entry is. */
  public static double largest(double[] vector) {
    double largest = 0;
    for (double entry : vector) {
      largest = Math.max(largest, Math.abs(entry));
    }
    return largest;
  }
}
