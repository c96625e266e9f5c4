package org.incnewton.internal.solve;

import java.util.function.DoubleSupplier;
import org.incnewton.internal.spi.Drift;

/**
 * The test on the Newton decrement λ² = gᵀH⁻¹g, half of which estimates the gap F − F*. A point
 * that passes it must still be proved by a {@link GapProof}, or else confirmed by the best Hessian.
 */
final class StoppingTest {
  /** Covers sampling, float32, and the objective not being quadratic. */
  static final double LEAST_MARGIN = 4;

  /** For a rough preconditioner where nothing bounds the gap. */
  static final double ROUGH_MARGIN = 1e6;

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
  StoppingTest(DoubleSupplier roundingFloor, Goal goal, double firstValue) {
    this.roundingFloor = roundingFloor;
    this.goal = goal;
    tolerance = goal.tolerance();
    negligible = EPSILON * EPSILON * Math.min(1, Math.abs(firstValue));
  }

  /** The gap at which the objective is accurate enough, once no step gains any more. */
  double objectiveThreshold(Iterate here) {
    return Math.max(tolerance * Math.abs(here.value), LEAST_MARGIN * LEAST_MARGIN * floor());
  }

  /** The gap at which to stop. */
  double threshold(Iterate here) {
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
    return Math.max(negligible, LEAST_MARGIN * roundingFloor.getAsDouble());
  }

  /**
   * Whether the gap seems within the threshold. Curvature that has fallen since M was made hides as
   * much of it, and a rough M can hide any amount.
   */
  boolean isMet(NewtonStep step, double gap, Drift drift, double threshold) {
    double bound = step.gapBound();
    if (step.isRough()) {
      return (Double.isFinite(bound) ? bound : ROUGH_MARGIN * gap) <= threshold;
    }

    double margin = Math.max(LEAST_MARGIN, 2 * drift.overstatement());
    return gap == 0 || Math.min(bound, margin * gap) <= threshold;
  }

  /** A bound that was proved for exact arithmetic, with what rounding may add to it. */
  double widened(double bound, Iterate here) {
    return bound + floor() + Math.min(SUM_ROUNDING, tolerance / 100) * Math.abs(here.value);
  }
}
