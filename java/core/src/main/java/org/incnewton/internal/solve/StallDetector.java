package org.incnewton.internal.solve;

import org.incnewton.internal.checkpoint.SavedState;

/** Counts the steps in a row that have lowered neither the objective nor the gap. */
final class StallDetector {
  /** A fall below this share of the objective may be rounding. */
  private static final double ROUNDING = 1e-13;

  /** A true fall is within this factor of the predicted one. */
  private static final double AGREEMENT = 1e3;

  private double leastGap = Double.POSITIVE_INFINITY;
  private int idleSteps;

  /** Hears of a step whose whole was predicted to gain {@code gap}. */
  void stepped(double gap, double length, double before, double after) {
    double fall = before - after;
    boolean gained = gap < leastGap / 2;
    leastGap = gained ? gap : leastGap;
    boolean fell =
        fall > ROUNDING * Math.abs(before)
            && fall > Math.min(1, length) * gap / AGREEMENT
            && fall < gap * AGREEMENT;
    idleSteps = gained || fell ? 0 : idleSteps + 1;
  }

  boolean hasStalled(int patience) {
    return idleSteps >= patience;
  }

  /** Gives better steps their chance. */
  void reset() {
    idleSteps = 0;
  }

  void save(SavedState state) {
    state.put("leastGap", leastGap);
    state.put("idleSteps", idleSteps);
  }

  void restore(SavedState state) {
    leastGap = state.getDouble("leastGap", leastGap);
    idleSteps = state.getCount("idleSteps", idleSteps);
  }
}
