package org.incnewton.internal.solve;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.spi.Drift;

/** Buys new curvature once the passes that it would have saved have cost as much. */
final class ProximalRefreshPolicy extends RefreshPolicy {
  /** The drift that is worth a refresh that costs a step or more. */
  private static final double LARGE_DRIFT = 0.2;

  /** A step that leaves more than this share of the least gap so far is slow. */
  private static final double SLOW = 0.1;

  private final CurvatureModel model;

  /** The points tried since the last refresh, and in the latest slow steps. */
  private int sinceRefresh;

  private int slowTrials;
  private double leastGap = Double.POSITIVE_INFINITY;

  ProximalRefreshPolicy(CurvatureModel model) {
    super(model);
    this.model = model;
  }

  /** Gaps under another penalty say nothing of progress. */
  void penaltyChanged() {
    leastGap = Double.POSITIVE_INFINITY;
  }

  /** Hears of a step from a point with this gap, for which so many points were tried. */
  void stepped(double gap, int trials) {
    slowTrials = gap > SLOW * leastGap ? slowTrials + trials : isRough() ? slowTrials : 0;
    leastGap = isRough() ? gap : Math.min(gap, leastGap);
    sinceRefresh += trials;
    markStale();
  }

  @Override
  void refreshed(Effort effort) {
    super.refreshed(effort);
    slowTrials = effort == Effort.USUAL ? slowTrials : 0;
    sinceRefresh = 0;
  }

  @Override
  @Nullable
  Effort byProgress(double gap, double threshold, Drift drift) {
    if (slowTrials >= Math.max(2, model.refreshCost(Effort.STRONGER))) {
      return Effort.STRONGER;
    }
    double cost = model.refreshCost(Effort.USUAL);
    boolean drifted = hasDrifted(drift, LARGE_DRIFT, cost) && sinceRefresh >= SHARE_TO_WAIT * cost;
    boolean slow = !isRough() && Math.min(slowTrials, sinceRefresh) >= Math.max(2, cost);
    return drifted || slow ? Effort.USUAL : null;
  }
}
