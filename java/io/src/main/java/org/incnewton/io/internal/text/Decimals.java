package org.incnewton.io.internal.text;

/**
 * Rounds the plain decimals that fill most files, from digits that were gathered while their cell
 * was being found. Reading them again in the number library makes a large file take half as long
 * again.
 */
final class Decimals {
  /** So many always fit in a long. */
  static final int MOST_DIGITS = 18;

  /** 10^22 is the last power of ten that a double holds exactly. */
  private static final int MOST_DECIMALS = 22;

  private static final long UNIT = 1L << 52;
  private static final long[] FIVES = new long[MOST_DECIMALS + 1];
  private static final double[] TENS = new double[MOST_DECIMALS + 1];

  static {
    for (int k = 0; k <= MOST_DECIMALS; k++) {
      FIVES[k] = k == 0 ? 1 : 5 * FIVES[k - 1];
      TENS[k] = Math.scalb((double) FIVES[k], k);
    }
  }

  private Decimals() {}

  /** The double nearest to digits / 10^decimals, or -1 where that needs the library. */
  static double quotient(long digits, int decimals) {
    if (decimals > MOST_DECIMALS) {
      return -1;
    }
    double estimate = (double) digits / TENS[decimals];
    if (digits <= 2 * UNIT) {
      return estimate; // Both operands were exact, so the division was the only rounding.
    }
    // The estimate is m 2^e, and less than 1.5 units of m from the truth. That error, times
    // 5^decimals, is a small whole number, so it comes out right although both terms overflow.
    long bits = Double.doubleToRawLongBits(estimate);
    long m = (bits & (UNIT - 1)) | UNIT;
    int shift = 52 - Math.getExponent(estimate) - decimals;
    if (shift < 0 || m <= UNIT + 1) {
      return -1; // Just below a power of two, the units are halved.
    }
    long five = FIVES[decimals];
    long twiceError = 2 * ((digits << shift) - m * five);
    // An odd number never equals an even one, so there are no ties.
    return Double.longBitsToDouble(
        bits + ((five - twiceError) >>> 63) - ((five + twiceError) >>> 63));
  }
}
