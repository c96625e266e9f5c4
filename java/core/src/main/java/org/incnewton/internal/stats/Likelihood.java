package org.incnewton.internal.stats;

import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.spi.StandardLoss;
import org.incnewton.internal.spi.StandardLoss.Kind;

/** What a family's likelihood has beyond its loss: the terms that do not depend on η. */
final class Likelihood {
  private Likelihood() {}

  static boolean exists(GlmSpec spec) {
    return spec.isStandard() && !spec.is(Kind.HUBER, Kind.SQUARED_HINGE);
  }

  /** Whether the variance has a free scale, which the residuals estimate. */
  static boolean hasDispersion(GlmSpec spec) {
    return spec.is(Kind.GAUSSIAN, Kind.GAMMA, Kind.TWEEDIE);
  }

  /** The loss of a perfect prediction, from which deviance is measured; 0 for a formula. */
  static double leastLoss(GlmSpec spec, double y) {
    if (!(spec.loss() instanceof StandardLoss loss)) {
      return 0;
    }
    double parameter = loss.parameter();
    return switch (loss.kind()) {
      case GAUSSIAN, MULTINOMIAL, HUBER, SQUARED_HINGE -> 0;
      case BINOMIAL -> -timesLog(y) - timesLog(1 - y);
      case POISSON -> y - timesLog(y);
      case GAMMA -> 1 + Math.log(y);
      case TWEEDIE -> Math.pow(y, 2 - parameter) / ((parameter - 1) * (2 - parameter));
      case NEGATIVE_BINOMIAL -> (y + parameter) * Math.log1p(y / parameter) - timesLog(y);
    };
  }

  /**
   * −2 log-likelihood, as R counts it: where the scale is free, it is the deviance over the number
   * of observations. NaN for tweedie, whose density has no closed form.
   */
  static double minusTwiceLog(Residuals fit) {
    GlmSpec spec = fit.spec;
    if (!(spec.loss() instanceof StandardLoss loss) || !exists(spec) || spec.is(Kind.TWEEDIE)) {
      return Double.NaN;
    }
    double shape = fit.totalWeight / fit.deviance;
    double constants = 0;
    for (int row = 0; row < fit.rows.rows(); row++) {
      double y = fit.rows.labels()[row];
      double weight = fit.rows.weight(row);
      constants +=
          switch (loss.kind()) {
            case GAUSSIAN -> fit.copies ? 0 : -Math.log(weight) / 2;
            case BINOMIAL -> y == 0 || y == 1 ? 0 : -logChoose(weight, weight * y);
            case POISSON -> weight * Distributions.logGamma(y + 1);
            case GAMMA -> weight * Math.log(y);
            case NEGATIVE_BINOMIAL -> weight * negativeBinomialConstant(y, loss.parameter());
            default -> 0;
          };
    }
    double count = fit.observations;
    double varying =
        switch (loss.kind()) {
          case GAUSSIAN -> count * (Math.log(2 * Math.PI * fit.deviance / count) + 1);
          case GAMMA ->
              fit.totalWeight * (1 + 2 * (Distributions.logGamma(shape) + shape - timesLog(shape)));
          default -> 2 * fit.loss;
        };
    return varying + 2 * constants;
  }

  private static double negativeBinomialConstant(double y, double theta) {
    return y * Math.log(theta)
        + Distributions.logGamma(y + 1)
        - Distributions.logGammaRatio(theta, y);
  }

  private static double logChoose(double trials, double successes) {
    return Distributions.logGammaRatio(trials - successes + 1, successes)
        - Distributions.logGamma(successes + 1);
  }

  private static double timesLog(double x) {
    return x == 0 || x == 1 ? 0 : x * Math.log(x);
  }
}
