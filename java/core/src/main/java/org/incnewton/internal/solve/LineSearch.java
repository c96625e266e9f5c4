package org.incnewton.internal.solve;

/**
 * Finds how far to go along a step, trying the whole of it first. A length must lower the value
 * enough, and where the path may be extended, flatten its slope enough: the Wolfe conditions. A
 * trial that overflows, or leaves the function's domain, is shortened like any that is too long.
 */
public final class LineSearch {
  private static final int MOST_TRIALS = 60;
  private static final double SUFFICIENT_DECREASE = 1e-4;
  private static final double SUFFICIENT_FLATTENING = 0.9;

  /** Changes below this share of the function's size may be rounding, so slopes decide instead. */
  private static final double VALUE_NOISE = 1e-9;

  /** In a lower precision a search gives up early, since rounding is the likely cause. */
  private static final int MOST_ROUNDED_TRIALS = 4;

  /**
   * The function at one length.
   *
   * @param slope along the path, there
   * @param decrement the reduction predicted at the start, for each unit of length; it is positive
   */
  public record Trial(double value, double slope, double decrement) {}

  /** The points that a search tries. */
  public interface SearchPath {
    /** Evaluates one. The length that a search accepts is the last that it tried. */
    Trial tryLength(double length);

    /** Whether a length may exceed 1. */
    default boolean mayExtend() {
      return false;
    }

    /** The share of the function that rounding may hide in a lower precision; 0 in float64. */
    default double rounding() {
      return 0;
    }

    /** The share of a length to keep after it has failed, and so many before it. */
    default double shareToKeep(Trial trial, int failures) {
      return LineSearch.shareToKeep(trial, failures);
    }
  }

  private LineSearch() {}

  /**
   * Returns the length, or 0 if no point is better.
   *
   * @param value the function at length 0
   * @param size that of the terms that sum to it, from which its rounding follows
   */
  public static double search(SearchPath path, double value, double size) {
    double noise = size * Math.max(path.rounding(), VALUE_NOISE);
    int trials = path.rounding() > 0 ? MOST_ROUNDED_TRIALS : MOST_TRIALS;
    double low = 0;
    double high = Double.POSITIVE_INFINITY;
    double length = 1;
    // Up to the edge of a domain the slope may never flatten.
    boolean outside = false;
    for (int attempt = 0; attempt < trials; attempt++) {
      Trial trial = path.tryLength(length);
      if (!decreases(trial, length, value, noise)) {
        high = length;
        outside = !Double.isFinite(trial.value);
        length = low > 0 ? between(low, high) : high * path.shareToKeep(trial, attempt);
      } else if (!path.mayExtend()
          || (outside && high < 2 * length)
          || trial.slope >= -SUFFICIENT_FLATTENING * trial.decrement) {
        return length;
      } else {
        low = length;
        length = Double.isFinite(high) ? between(low, high) : length * Math.pow(4, 1 + attempt / 2);
      }
    }
    return low > 0 && Double.isFinite(path.tryLength(low).slope) ? low : 0;
  }

  /** The geometric mean, because the two may be many powers of ten apart. */
  private static double between(double low, double high) {
    return Math.sqrt(low) * Math.sqrt(high);
  }

  private static boolean decreases(Trial trial, double length, double value, double noise) {
    if (!Double.isFinite(trial.slope) || !Double.isFinite(trial.value)) {
      return false;
    }
    double change = trial.value - value;
    return length * trial.decrement < noise
        ? change <= noise && trial.slope <= SUFFICIENT_FLATTENING * trial.decrement
        : change <= -SUFFICIENT_DECREASE * length * trial.decrement;
  }

  /**
   * The share of a failed length at which a parabola through both values is least, and at most a
   * half. The slopes decide where the values are only rounding.
   *
   * @param value the function at length 0
   */
  public static double shareByValues(Trial trial, double length, double value, int overshoots) {
    double predicted = length * trial.decrement;
    double least =
        predicted < VALUE_NOISE * Math.abs(value)
            ? shareToKeep(trial, overshoots)
            : predicted / (2 * (trial.value - value + predicted));
    return least > leastShare(overshoots) ? Math.min(least, 0.5) : leastShare(overshoots);
  }

  private static double leastShare(int overshoots) {
    return Math.pow(0.1, 1 + overshoots / 3);
  }

  /**
   * Where the slope would cross zero if it were linear. An exponential makes that far too early, so
   * it has a floor, which falls as trials keep overshooting.
   */
  private static double shareToKeep(Trial trial, int overshoots) {
    double floor = leastShare(overshoots);
    double crossing = trial.decrement / (trial.decrement + trial.slope);
    return crossing > floor ? Math.min(crossing, 0.7) : floor;
  }
}
