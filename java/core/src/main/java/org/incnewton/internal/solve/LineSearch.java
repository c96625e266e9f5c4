package org.incnewton.internal.solve;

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

    double high = Double.POSITIVE_INFINITY;
    double length = 1;
    for (int attempt = 0; attempt < MOST_TRIALS; attempt++) {
      double slope = slopeAt(from, step, length);
      if (!decreases(from.value, decrement, length, slope)) {
        high = length;
        length = low > 0 ? between(low, high) : high * shareToKeep(decrement, slope, attempt);
      } else if (slope >= -SUFFICIENT_FLATTENING * decrement) {
        return true;
      } else {
        low = length;
        length = Double.isFinite(high) ? between(low, high) : length * Math.pow(4, 1 + attempt / 2);
      }
    }
    return low > 0 && Double.isFinite(slopeAt(from, step, low));
  }

  /** The geometric mean, because the two may be many powers of ten apart. */
  private static double between(double low, double high) {
    return Math.sqrt(low) * Math.sqrt(high);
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
  private static double shareToKeep(double decrement, double slope, int overshoots) {
    double floor = Math.pow(0.1, 1 + overshoots / 3);
    double crossing = decrement / (decrement + slope);
    return crossing > floor ? Math.min(crossing, 0.7) : floor;
  }
}
