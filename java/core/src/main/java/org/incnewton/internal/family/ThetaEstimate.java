package org.incnewton.internal.family;

import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.special.LogGamma;

/** The negative binomial's θ of the greatest likelihood, for given means. */
final class ThetaEstimate {
  /** Beyond this the variance is Poisson's, and the slope of the likelihood is lost in rounding. */
  static final double LARGEST = 1e8;

  private static final double SMALLEST = 1e-8;
  private static final double TOLERANCE = 1e-11;
  private static final int MOST_STEPS = 100;

  private final LabelledRows rows;
  private final double[] means;

  ThetaEstimate(LabelledRows rows, double[] means) {
    this.rows = rows;
    this.means = means;
  }

  /** Steps away from a guess until the slope turns, and closes in by false position in log θ. */
  double from(double guess) {
    double far = guess;
    double farSlope = slope(far);
    double near = far;
    double nearSlope = farSlope;
    for (double factor = 1.1; nearSlope * farSlope > 0; factor *= factor) {
      if (nearSlope > 0 ? near >= LARGEST : near <= SMALLEST) {
        return near;
      }
      far = near;
      farSlope = nearSlope;
      near = farSlope > 0 ? Math.min(LARGEST, far * factor) : Math.max(SMALLEST, far / factor);
      nearSlope = slope(near);
    }
    for (int step = 0; step < MOST_STEPS && nearSlope != 0; step++) {
      double move = Math.log(far / near) * nearSlope / (nearSlope - farSlope);
      double next = near * Math.exp(move);
      if (!(Math.abs(move) > TOLERANCE)) {
        return next;
      }
      double nextSlope = slope(next);
      if (nextSlope * nearSlope < 0) {
        far = near;
        farSlope = nearSlope;
      } else {
        // The Illinois rule: an end that stays counts for less each time.
        farSlope /= 2;
      }
      near = next;
      nearSlope = nextSlope;
    }
    return near;
  }

  /** That of the log-likelihood in log θ. */
  private double slope(double theta) {
    double sum = 0;
    for (int row = 0; row < means.length; row++) {
      double label = rows.labels()[row];
      double mean = means[row];
      double own =
          LogGamma.slopeChange(theta, label)
              - Math.log1p(mean / theta)
              + (mean - label) / (mean + theta);
      sum += rows.weight(row) * own;
    }
    return theta * sum;
  }
}
