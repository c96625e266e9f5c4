package org.incnewton.internal.solve;

/**
 * What a run of the {@link NewtonDriver} must establish.
 *
 * @param tolerance the relative gap at which to stop
 * @param reduction stops sooner, once the gap is this share of what it was; 0 for never
 * @param mostDispersion above 0 where the point itself is wanted, to a small share of its standard
 *     errors; the dispersion for those is estimated, but is at most this
 * @param escapeGap where the optimum may lie at infinity, the gap below which to test for that;
 *     otherwise 0
 * @param escapeValue an objective below this ends the run, as where it proves that scaling the
 *     point up lowers it for ever
 */
public record Goal(
    double tolerance,
    double reduction,
    double mostDispersion,
    double escapeGap,
    double escapeValue) {
  /** For an objective that has a minimum, whose value is what counts. */
  public static Goal objective(double tolerance) {
    return new Goal(tolerance, 0, 0, 0, Double.NEGATIVE_INFINITY);
  }

  /** The same for a loss that may only approach its least value. */
  public Goal withoutEscape() {
    return new Goal(tolerance, reduction, mostDispersion, 0, escapeValue);
  }

  /** Only a share of the way, for a problem that is about to change. */
  public Goal provisional(double share) {
    return new Goal(tolerance, share, 0, 0, escapeValue);
  }

  /** The same, but an objective below this ends the run as an escape does. */
  public Goal endingBelow(double value) {
    return new Goal(tolerance, reduction, mostDispersion, escapeGap, value);
  }

  /** Whether the point itself is wanted, which an exact Hessian must then confirm. */
  boolean coefficients() {
    return mostDispersion > 0;
  }
}
