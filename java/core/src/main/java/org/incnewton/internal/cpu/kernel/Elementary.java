package org.incnewton.internal.cpu.kernel;

import org.incnewton.internal.spi.LossBatch;

/**
 * exp and log1p on a batch, good to a few units in the last place. They are plain loops, each short
 * enough for the compiler to vectorise. The Vector API's own functions give other bits once they
 * are compiled than before, which would make a fit depend on the timing of the compiler.
 */
class Elementary implements LossBatch.Functions {
  private static final double LOG2_E = 1.4426950408889634;

  /** ln 2 in two parts; the first has so few bits that k times it is exact. */
  private static final double LN2_HIGH = 0x1.62e42feep-1;

  private static final double LN2_LOW = 0x1.a39ef35793c76p-33;

  /** Adding this rounds to an integer, and leaves that in the low bits. */
  private static final double ROUNDER = 0x1.8p52;

  private double[] first = new double[LossBatch.CAPACITY];
  private double[] second = new double[LossBatch.CAPACITY];

  /** eˣ = 2ᵏ eʳ with |r| ≤ ln 2 / 2. Two factors make 2ᵏ, so that it can overflow or underflow. */
  @Override
  public final void exp(double[] values, int count) {
    reserve(count);
    double[] rounded = first;
    double[] sums = second;
    reduce(values, rounded, count);
    start(sums, values, count, 1.0 / 6227020800L, 1.0 / 479001600);
    horner(sums, values, count, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320);
    horner(sums, values, count, 1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24);
    horner(sums, values, count, 1.0 / 6, 0.5, 1, 1);
    for (int i = 0; i < count; i++) {
      int k = (int) Double.doubleToRawLongBits(rounded[i]);
      values[i] = sums[i] * powerOfTwo(k >> 1) * powerOfTwo(k - (k >> 1));
    }
  }

  private static void reduce(double[] values, double[] rounded, int count) {
    for (int i = 0; i < count; i++) {
      values[i] = Math.min(750, Math.max(-750, values[i]));
    }
    for (int i = 0; i < count; i++) {
      rounded[i] = values[i] * LOG2_E + ROUNDER;
      double k = rounded[i] - ROUNDER;
      values[i] = values[i] - k * LN2_HIGH - k * LN2_LOW;
    }
  }

  private static double powerOfTwo(int k) {
    return Double.longBitsToDouble((k + 1023L) << 52);
  }

  /** log(1 + v) = 2 atanh s with s = v / (2 + v) ≤ 1/3, where 18 terms of the series suffice. */
  @Override
  public final void log1p(double[] values, int count) {
    reserve(count);
    double[] squares = first;
    double[] sums = second;
    for (int i = 0; i < count; i++) {
      values[i] /= 2 + values[i];
      squares[i] = values[i] * values[i];
    }
    start(sums, squares, count, 2.0 / 35, 2.0 / 33);
    for (int n = 31; n > 0; n -= 8) {
      horner(sums, squares, count, 2.0 / n, 2.0 / (n - 2), 2.0 / (n - 4), 2.0 / (n - 6));
    }
    for (int i = 0; i < count; i++) {
      values[i] *= sums[i];
    }
  }

  private static void start(double[] sums, double[] x, int count, double a, double b) {
    for (int i = 0; i < count; i++) {
      sums[i] = a * x[i] + b;
    }
  }

  /** Four more steps of Horner's rule. */
  private static void horner(
      double[] sums, double[] x, int count, double a, double b, double c, double d) {
    for (int i = 0; i < count; i++) {
      sums[i] = (((sums[i] * x[i] + a) * x[i] + b) * x[i] + c) * x[i] + d;
    }
  }

  private void reserve(int count) {
    if (count > first.length) {
      first = new double[count];
      second = new double[count];
    }
  }
}
