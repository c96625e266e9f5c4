package org.incnewton.io.internal.basis;

import java.util.Arrays;
import org.incnewton.InvalidInputException;

/**
 * Exact quantiles in bounded memory. Each pass counts the values by the next few bits of their
 * ordering, and so narrows down each order statistic that is wanted.
 */
public final class Quantiles {
  private static final int BITS_A_PASS = 11;

  private Quantiles() {}

  /** Interpolated between order statistics, as R's {@code quantile} does by default. */
  public static double[] of(Values values, double[] probabilities) {
    long[] count = {0};
    values.forEach(x -> count[0]++);
    if (count[0] == 0) {
      throw new InvalidInputException("there are no values to place the knots by");
    }
    long[] ranks = new long[2 * probabilities.length];
    double[] shares = new double[probabilities.length];
    for (int k = 0; k < shares.length; k++) {
      double place = 1 + (count[0] - 1) * probabilities[k];
      ranks[2 * k] = (long) Math.floor(place) - 1;
      ranks[2 * k + 1] = (long) Math.ceil(place) - 1;
      shares[k] = place - Math.floor(place);
    }
    double[] ordered = select(values, ranks);
    double[] quantiles = new double[shares.length];
    for (int k = 0; k < shares.length; k++) {
      double low = ordered[2 * k];
      double high = ordered[2 * k + 1];
      quantiles[k] = low == high ? low : (1 - shares[k]) * low + shares[k] * high;
    }
    return quantiles;
  }

  /** The values of these ranks, counted from 0. The ranks are overwritten. */
  private static double[] select(Values values, long[] ranks) {
    long[] keys = new long[ranks.length];
    for (int known = 0; known < Long.SIZE; known += BITS_A_PASS) {
      int bits = Math.min(BITS_A_PASS, Long.SIZE - known);
      int shift = Long.SIZE - known - bits;
      long mask = ~(-1L >>> known);
      long[] prefixes = Arrays.stream(keys).distinct().sorted().toArray();
      long[][] counts = new long[prefixes.length][1 << bits];
      values.forEach(
          x -> {
            long key = key(x);
            int group = Arrays.binarySearch(prefixes, key & mask);
            if (group >= 0) {
              counts[group][(int) ((key & ~mask) >>> shift)]++;
            }
          });
      for (int k = 0; k < keys.length; k++) {
        long[] histogram = counts[Arrays.binarySearch(prefixes, keys[k])];
        int digit = 0;
        while (ranks[k] >= histogram[digit]) {
          ranks[k] -= histogram[digit++];
        }
        keys[k] |= (long) digit << shift;
      }
    }
    return Arrays.stream(keys).mapToDouble(Quantiles::value).toArray();
  }

  /** Bits whose order as an unsigned number is the order of the values. */
  private static long key(double value) {
    long bits = Double.doubleToRawLongBits(value + 0.0);
    return bits < 0 ? ~bits : bits | Long.MIN_VALUE;
  }

  private static double value(long key) {
    return Double.longBitsToDouble(key < 0 ? key & Long.MAX_VALUE : ~key);
  }
}
