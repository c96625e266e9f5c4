package org.incnewton.io.internal;

/** Converts the decimals that fill most files, whose digits have already been gathered. */
final class Decimals {
  private static final int MOST_DIGITS = 18;
  private static final double[] POWERS = new double[MOST_DIGITS + 1];

  static {
    POWERS[0] = 1;
    for (int k = 1; k < POWERS.length; k++) {
      POWERS[k] = 10 * POWERS[k - 1];
    }
  }

  private Decimals() {}

  /**
   * The double nearest to digits / 10^decimals, or -1 where that needs a full parser.
   *
   * @param count how many digits were gathered, and so whether they overflowed
   */
  static double quotient(long digits, int count, int decimals) {
    // Both operands are exact, so the division is the only rounding.
    return count <= MOST_DIGITS && digits <= 1L << 53 ? (double) digits / POWERS[decimals] : -1;
  }
}
