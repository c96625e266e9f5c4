package org.incnewton.internal.solve;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.solve.CurvatureModel.Quality;
import org.incnewton.internal.spi.Drift;

/**
 * Knows how old the curvature is, and decides when new curvature is worth its cost. It counts work,
 * and reads no clock. Each kind of step measures its progress in its own way.
 */
abstract class RefreshPolicy {
  /** A gap this many times below the threshold is cheaper to confirm by a refresh than by steps. */
  static final double WIDEST_SAFETY_FACTOR = 1000;

  /** A refresh counts as at least this share of a step, so that a tiny drift never buys one. */
  private static final double LEAST_COST = 0.1;

  /** A run that has taken this many passes is not going as its plan foresaw. */
  static final int PLANNED_PASSES = 40;

  /** The share of a refresh's cost that steps must have cost since the last one. */
  static final double SHARE_TO_WAIT = 0.25;

  private final CurvatureModel model;
  private boolean fresh;
  private boolean damped;

  /** The passes of this run, and all its work in steps, since it began or last gave way. */
  private double passes;

  private double work;

  /** The largest gap in that time. */
  private double largestGap;

  RefreshPolicy(CurvatureModel model) {
    this.model = model;
  }

  /** Whether the curvature was taken at this very point. */
  final boolean isFresh() {
    return fresh;
  }

  final boolean isRough() {
    return model.quality() == Quality.ROUGH;
  }

  /** Whether no refresh would give better curvature. */
  final boolean isBestCurvature() {
    return fresh && !model.canImprove();
  }

  /** Whether that curvature is also free of damping, so that its gap is the best to be had. */
  final boolean isAtBest() {
    return isBestCurvature() && !damped;
  }

  final boolean isDamped() {
    return damped;
  }

  final void setDamped(boolean now) {
    damped = now;
  }

  /** Whether the step was worked out with the exact Hessian of this very point. */
  final boolean isExact() {
    return isAtBest() && model.quality() == Quality.EXACT;
  }

  final boolean canImprove() {
    return model.canImprove();
  }

  final Drift drift() {
    return fresh ? Drift.NONE : model.drift();
  }

  /** Whether the last pass has gathered curvature that is not yet in use. */
  final boolean hasFreeRefresh() {
    return !fresh && model.refreshIsFree();
  }

  /** Whether to refresh before the next step is even worked out. */
  boolean isDue() {
    return hasFreeRefresh();
  }

  /**
   * Is asked once before each step. Returns the refresh to make first, or null.
   *
   * @param refuted whether a proof has just failed, though the gap seemed small enough
   */
  final @Nullable Effort advise(double gap, double threshold, Drift drift, boolean refuted) {
    Effort effort = byProgress(gap, threshold, drift);
    largestGap = Double.isFinite(gap) ? Math.max(largestGap, gap) : largestGap;
    if (!fresh && isNotPaying(gap, threshold)) {
      model.stopSampling();
      startRun();
      return model.canImprove() ? Effort.BEST : Effort.USUAL;
    }
    if (effort == null && gap * WIDEST_SAFETY_FACTOR <= threshold && !isRough()) {
      // A failed proof is not due to the curvature's age, so the refresh must gain something else.
      boolean gains = !refuted || Double.isFinite(model.refreshCost(Effort.USUAL));
      effort = gains ? Effort.USUAL : null;
    }
    return fresh ? null : effort;
  }

  /**
   * A cheap plan gives way once its work is a fair share of what the best curvature costs, and at
   * its rate so far the rest would cost as much as that. It gives way in any case once it has cost
   * as much. Only a rough model with nothing better behind it goes on.
   */
  private boolean isNotPaying(double gap, double threshold) {
    if (passes < PLANNED_PASSES || (!model.canImprove() && isRough())) {
      return false;
    }
    double best = model.refreshCost(Effort.BEST);
    double ahead =
        work * Math.log(GapThreshold.SAFETY_FACTOR * gap / threshold) / Math.log(largestGap / gap);
    return work >= best || (work >= SHARE_TO_WAIT * best && !(ahead < best));
  }

  final void startRun() {
    passes = 0;
    work = 0;
    largestGap = 0;
  }

  /** Hears of the passes of a line search. */
  final void spent(double searchPasses) {
    passes += searchPasses;
    work += searchPasses + model.unplannedWork();
  }

  /** The refresh that would save more steps than it costs, if any. */
  abstract @Nullable Effort byProgress(double gap, double threshold, Drift drift);

  /** Whether a drift is worth a refresh of this cost in steps. A cheaper one needs less drift. */
  static boolean hasDrifted(Drift drift, double large, double cost) {
    return drift.mean() > large * Math.min(1, Math.max(cost, LEAST_COST));
  }

  /** A rough Hessian is replaced to confirm an answer only at the cost of the steps so far. */
  final boolean isWorthConfirming(int steps) {
    return !isRough() || (model.canImprove() && model.refreshCost(Effort.BEST) <= steps);
  }

  /** Hears that the curvature has been taken at the point. */
  void refreshed(Effort effort) {
    double cost = model.refreshCost(Effort.USUAL);
    work += Double.isFinite(cost) ? cost : 0;
    fresh = true;
  }

  /** Hears that the point, or the precision of its evaluation, has changed. */
  final void markStale() {
    fresh = false;
  }

  void save(SavedState state) {
    state.put("fresh", fresh);
    state.put("rule.passes", passes);
    state.put("rule.work", work);
    state.put("rule.largestGap", largestGap);
  }

  void restore(SavedState state) {
    passes = state.getDouble("rule.passes", passes);
    work = state.getDouble("rule.work", work);
    largestGap = state.getDouble("rule.largestGap", largestGap);
    fresh = state.getBoolean("fresh", fresh);
  }
}
