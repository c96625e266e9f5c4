package org.incnewton.internal.solve;

import java.util.function.DoubleSupplier;

/** How small the gap F − F* must be at a point, given the tolerance and what rounding hides. */
public final class GapThreshold {
  /**
   * By which an estimate must beat it, to cover sampling, float32 and terms beyond the quadratic.
   */
  static final double SAFETY_FACTOR = 4;

  /** λ² over the dispersion, for each unit of tolerance: the squared error in standard errors. */
  private static final double COEFFICIENT_SHARE = 1e-2;

  private static final double EPSILON = Math.ulp(1.0);

  /** The share of the objective that summing it may have lost. */
  private static final double SUM_ROUNDING = 1e-14;

  private final DoubleSupplier roundingFloor;
  private final Goal goal;
  private final double tolerance;

  /** An optimum of 0 has no relative gap; this small an absolute one ends the search for it. */
  private final double negligible;

  /** The rounding floor is that of the present point. */
  public GapThreshold(DoubleSupplier roundingFloor, Goal goal, double firstValue) {
    this.roundingFloor = roundingFloor;
    this.goal = goal;
    tolerance = goal.tolerance();
    negligible = EPSILON * EPSILON * Math.min(1, Math.abs(firstValue));
  }

  /** The gap at which the objective is accurate enough, once no step gains any more. */
  public double ofObjective(Iterate here) {
    return Math.max(tolerance * Math.abs(here.value), SAFETY_FACTOR * SAFETY_FACTOR * floor());
  }

  /** The gap at which to stop. */
  double at(Iterate here) {
    double threshold = tolerance * Math.abs(here.value);
    double dispersion =
        Math.min(goal.mostDispersion(), here.sums.squaredSlopes() / here.sums.curvature());
    if (goal.coefficients() && dispersion >= 0) {
      threshold = Math.min(threshold, COEFFICIENT_SHARE * tolerance * dispersion / 2);
    }
    return Math.max(threshold, floor());
  }

  /** The gap that rounding hides. */
  double floor() {
    return Math.max(negligible, SAFETY_FACTOR * roundingFloor.getAsDouble());
  }

  /** Whether a step that is predicted to gain this much could be lost in rounding. */
  boolean isRounding(double gap, Iterate here) {
    return gap <= SAFETY_FACTOR * SAFETY_FACTOR * (floor() + SUM_ROUNDING * Math.abs(here.value));
  }

  /** A bound that was proved for exact arithmetic, with what rounding may add to it. */
  public double widened(double bound, Iterate here) {
    return bound + floor() + Math.min(SUM_ROUNDING, tolerance / 100) * Math.abs(here.value);
  }
}
