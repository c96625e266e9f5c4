package org.incnewton.internal.targets;

import org.incnewton.internal.spi.TargetWorkspace.Move;
import org.incnewton.internal.spi.TargetWorkspace.Sums;

/** The lengths that one step of a target tries: it backtracks from the quadratic model's best. */
final class TargetSearch {
  /** The share of the objective that summing it may have lost. */
  static final double SUM_ROUNDING = 1e-14;

  private static final int MOST_TRIALS = 40;

  /** The share of the first-order decrease that a step must achieve. */
  private static final double SUFFICIENT = 0.1;

  private final Move whole;
  private final double decrease;
  private final double penaltySlope;
  private final double penaltyCurvature;
  private double share = 1;
  private int trials;

  /**
   * The penalty's slope and curvature are along the direction, at length 0.
   *
   * @param decrease what the whole move gains, to first order
   */
  TargetSearch(Move whole, double decrease, double penaltySlope, double penaltyCurvature) {
    this.whole = whole;
    this.decrease = decrease;
    this.penaltySlope = penaltySlope;
    this.penaltyCurvature = penaltyCurvature;
  }

  /** Whether there is a move left that may gain. */
  boolean goesOn() {
    return trials < MOST_TRIALS && decrease > 0 && whole.length() >= 0;
  }

  Move move() {
    return new Move(share * whole.length(), share * whole.constant());
  }

  /** Judges the present move, by which the objective rose from {@code value}, or shortens it. */
  boolean accepts(Sums sums, double value, double rise) {
    double endSlope =
        whole.length() * (sums.slopeAlong() + penaltySlope + move().length() * penaltyCurvature)
            + whole.constant() * sums.slope();
    // Near the end rounding hides the decrease, and the slope must tell.
    boolean level = rise <= SUM_ROUNDING * Math.abs(value) && endSlope <= decrease / 2;
    if (Double.isFinite(rise)
        && (rise <= -SUFFICIENT * share * decrease || endSlope <= 0 || level)) {
      return true;
    }
    double parabola = share * decrease / (2 * (rise + share * decrease));
    share *= parabola > 0.25 ? Math.min(0.5, parabola) : 0.25;
    trials++;
    return false;
  }
}
