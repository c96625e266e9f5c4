package org.incnewton.internal.spi;

/**
 * Which terms of a Hessian to keep. A term is a row, or for a multinomial Hessian a row and a pair
 * of classes. Its importance is its curvature weight × {@link Scaling#normWeights its row's norm}.
 *
 * <p>A term is kept when {@link #uniform} is below p = min(1, budget × importance / the sum of
 * importances over the block), and then counts with its weight divided by p.
 *
 * @param budget the number of terms to keep, at most, on average; infinite to keep them all
 */
public record ImportanceSampling(double budget, long seed) {
  public static final ImportanceSampling NONE = new ImportanceSampling(Double.POSITIVE_INFINITY, 0);

  public boolean keepsAll() {
    return budget == Double.POSITIVE_INFINITY;
  }

  /**
   * A draw from [0, 1) that depends on its arguments and the seed alone (the SplitMix64 mixer).
   *
   * @param pair a × classes + b for the classes a ≤ b; 0 for a model with one output
   */
  public double uniform(int row, int pair) {
    long z = (((long) pair << 32 | row) + seed * 0x632BE59BD9B4E019L) * 0x9E3779B97F4A7C15L;
    z = (z ^ z >>> 30) * 0xBF58476D1CE4E5B9L;
    z = (z ^ z >>> 27) * 0x94D049BB133111EBL;
    return ((z ^ z >>> 31) >>> 11) * 0x1p-53;
  }
}
