package org.incnewton.internal.data;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/**
 * The size of some residuals, against which a robust loss's scale is set or judged.
 *
 * @param deviation the weighted median of |r| / 0.6745, which for normal noise is its standard
 *     deviation
 */
public record Noise(double deviation, double largest) {
  /** A warning needs only a rough median, from so many rows. */
  public static final int ROUGH_ROWS = 4096;

  private static final double NORMAL_QUARTILE = 0.6745;

  /** A scale is absurd when it is this many times the noise, or the noise this many times it. */
  private static final double ABSURD = 20;

  /** Whether nearly every row is an outlier, so that too few are left to give standard errors. */
  public boolean dwarfs(double scale) {
    return deviation > ABSURD * scale;
  }

  public boolean isDwarfedBy(double scale) {
    return scale > ABSURD * deviation && scale >= largest;
  }

  /**
   * For a scale that is absurd.
   *
   * @param subject the words that come before the scale
   * @param cure the setting that estimates it
   */
  public Optional<String> warning(double scale, String subject, String cure) {
    if (!dwarfs(scale) && !isDwarfedBy(scale)) {
      return Optional.empty();
    }
    String outcome =
        dwarfs(scale)
            ? "nearly every row counts as an outlier and there are no standard errors"
            : "no row counts as an outlier and the fit is least squares";
    return Optional.of(
        String.format(
            Locale.ROOT,
            "%s %.4g, but the noise is about %.4g, so %s; use %s",
            subject,
            scale,
            deviation,
            outcome,
            cure));
  }

  /** The median is found by bisection among the sorted sizes, since they part from the weights. */
  public static Noise of(double[] sizes, double[] weights) {
    double[] sorted = sizes.clone();
    Arrays.sort(sorted);
    double half = weightUpTo(Double.POSITIVE_INFINITY, sizes, weights) / 2;
    int low = 0;
    for (int high = sorted.length - 1; low < high; ) {
      int middle = (low + high) >>> 1;
      if (weightUpTo(sorted[middle], sizes, weights) > half * (1 + 1e-12)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    boolean between = low > 0 && weightUpTo(sorted[low - 1], sizes, weights) >= half * (1 - 1e-12);
    double median = between ? (sorted[low - 1] + sorted[low]) / 2 : sorted[low];
    return new Noise(median / NORMAL_QUARTILE, sorted[sorted.length - 1]);
  }

  private static double weightUpTo(double size, double[] sizes, double[] weights) {
    double sum = 0;
    for (int i = 0; i < sizes.length; i++) {
      sum += sizes[i] <= size ? weights[i] : 0;
    }
    return sum;
  }
}
