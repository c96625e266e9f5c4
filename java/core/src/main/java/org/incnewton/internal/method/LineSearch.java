package org.incnewton.internal.method;

/** Finds a step that meets the Wolfe conditions, trying the whole step first. */
final class LineSearch {
  private static final int MOST_TRIALS = 60;
  private static final double SUFFICIENT_DECREASE = 1e-4;
  private static final double SUFFICIENT_FLATTENING = 0.9;

  /** Changes in F below this share of it may be rounding, so the slope decides instead. */
  private static final double VALUE_NOISE = 1e-9;

  private final Objective objective;

  /** After a search that succeeded, the point that it found, which was evaluated last. */
  final Iterate trial;

  LineSearch(Objective objective) {
    this.objective = objective;
    trial = new Iterate(new double[objective.dimension()]);
  }

  /** Evaluates {@link #trial} at from − length × step, and returns F's slope along −step there. */
  double slopeAt(Iterate from, double[] step, double length) {
    Vectors.combine(from.point, -length, step, trial.point);
    return -Vectors.dot(trial.evaluate(objective).gradient, step);
  }

  /**
   * Searches along −step.
   *
   * @param decrement gradient · step, which is positive
   * @return whether it found a better point
   */
  boolean search(Iterate from, double[] step, double decrement) {
    double low = 0;
    double lowSlope = -decrement;
    double high = Double.POSITIVE_INFINITY;
    double length = 1;
    for (int attempt = 0; attempt < MOST_TRIALS; attempt++) {
      double slope = slopeAt(from, step, length);
      if (!decreases(from.value, decrement, length, slope)) {
        high = length;
        length = low + (high - low) * shareToKeep(lowSlope, slope, low == 0 ? attempt : 0);
      } else if (slope >= -SUFFICIENT_FLATTENING * decrement || attempt >= MOST_TRIALS / 2) {
        return true;
      } else {
        low = length;
        lowSlope = slope;
        length = Double.isFinite(high) ? (low + high) / 2 : 8 * length;
      }
    }
    return low > 0 && Double.isFinite(slopeAt(from, step, low));
  }

  private boolean decreases(double value, double decrement, double length, double slope) {
    if (!Double.isFinite(slope) || !Double.isFinite(trial.value)) {
      return false;
    }
    double noise = VALUE_NOISE * Math.abs(value);
    double change = trial.value - value;
    return length * decrement < noise
        ? change <= noise && slope <= SUFFICIENT_FLATTENING * decrement
        : change <= -SUFFICIENT_DECREASE * length * decrement;
  }

  /**
   * Where the slope would cross zero if it were linear. An exponential makes that far too early, so
   * it has a floor, which falls as trials keep overshooting.
   */
  private static double shareToKeep(double lowSlope, double highSlope, int overshoots) {
    double floor = Math.pow(0.1, 1 + overshoots / 3);
    double crossing = lowSlope / (lowSlope - highSlope);
    return crossing > floor ? Math.min(crossing, 0.7) : floor;
  }
}
