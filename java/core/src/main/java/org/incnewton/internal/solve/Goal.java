package org.incnewton.internal.solve;

import java.util.function.DoublePredicate;
import org.incnewton.Status;

/**
 * What a run of the {@link NewtonDriver} must establish.
 *
 * @param tolerance the relative gap at which to stop
 * @param reduction stops sooner, once the gap is this share of what it was; 0 for never
 * @param mostDispersion above 0 where the point itself is wanted, to a small share of its standard
 *     errors; the dispersion for those is estimated, but is at most this
 * @param recessionGap where the optimum may lie at infinity, the gap below which to test for that;
 *     otherwise 0
 * @param recessionValue an objective below this shows that the point itself is a direction of
 *     recession: scaling it up lowers the objective for ever
 * @param handOver says from the objective whether to end the run, for another method to go on
 */
public record Goal(
    double tolerance,
    double reduction,
    double mostDispersion,
    double recessionGap,
    double recessionValue,
    DoublePredicate handOver) {
  /** For a run that is never handed over. */
  public Goal(
      double tolerance,
      double reduction,
      double mostDispersion,
      double recessionGap,
      double recessionValue) {
    this(tolerance, reduction, mostDispersion, recessionGap, recessionValue, value -> false);
  }

  /** For an objective that has a minimum, whose value is what counts. */
  public static Goal objective(double tolerance) {
    return new Goal(tolerance, 0, 0, 0, Double.NEGATIVE_INFINITY);
  }

  /** The same for a loss that may only approach its least value. */
  public Goal withoutRecessionTest() {
    return new Goal(tolerance, reduction, mostDispersion, 0, recessionValue, handOver);
  }

  /** Only a share of the way, for a problem that is about to change. */
  public Goal provisional(double share) {
    return new Goal(tolerance, share, 0, 0, recessionValue, handOver);
  }

  /** The same, but the run ends as {@link Status#CYCLES_DONE} once this holds of its objective. */
  public Goal handingOver(DoublePredicate condition) {
    return new Goal(tolerance, reduction, mostDispersion, recessionGap, recessionValue, condition);
  }

  /** Whether the run is to go only a share of the way, and so needs no proof. */
  public boolean isProvisional() {
    return reduction > 0;
  }

  /** Whether to look for a direction of recession from a point with this gap. */
  boolean testsRecessionAt(double gap) {
    return gap < recessionGap;
  }

  /** Whether the point itself is wanted, which an exact Hessian must then confirm. */
  boolean coefficients() {
    return mostDispersion > 0;
  }
}
