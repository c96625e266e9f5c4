package org.incnewton.internal.solve;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.spi.Drift;

/**
 * Buys new curvature when, at the rate that the gap is falling, it saves more steps than it costs.
 */
final class SmoothRefreshPolicy extends RefreshPolicy {
  /** The drift that is worth a refresh which costs a step or more; a cheaper one needs less. */
  private static final double LARGE_DRIFT = 0.15;

  /** What a step multiplies the gap by, just after a refresh. */
  private static final double FRESH_RATE = 0.03;

  /** The share of a stronger refresh's cost that slow steps must have cost first. */
  private static final double WAIT_WHEN_SLOW = 0.5;

  private static final int RECENT_STEPS = 4;

  /** The steps that a dear preconditioner must serve, even beyond its range. */
  private static final int DEAR_STEPS = 2;

  private final Preconditioner preconditioner;
  private int steps;

  /** The steps since the Hessian was last made stronger. */
  private int weakSteps;

  private double lastGap = Double.NaN;
  private double logRate;

  /** The same over about as many steps as a stronger refresh must wait, since single steps vary. */
  private double longLogRate;

  /** How far the linear predictor has moved since the last refresh, in root mean square. */
  private double moved;

  /** The passes since the last refresh that another damping would have saved. */
  private int wasted;

  SmoothRefreshPolicy(Preconditioner preconditioner) {
    super(preconditioner);
    this.preconditioner = preconditioner;
  }

  @Override
  void save(SavedState state) {
    super.save(state);
    state.put("rule.steps", steps);
    state.put("rule.weakSteps", weakSteps);
    state.put("rule.lastGap", lastGap);
    state.put("rule.logRate", logRate);
    state.put("rule.longLogRate", longLogRate);
    state.put("rule.moved", moved);
    state.put("rule.wasted", wasted);
  }

  @Override
  void restore(SavedState state) {
    super.restore(state);
    steps = state.getCount("rule.steps", steps);
    weakSteps = state.getCount("rule.weakSteps", steps);
    lastGap = state.getDouble("rule.lastGap", lastGap);
    logRate = state.getDouble("rule.logRate", logRate);
    longLogRate = state.getDouble("rule.longLogRate", logRate);
    wasted = state.getCount("rule.wasted", wasted);
    moved = state.getDouble("rule.moved", moved);
  }

  @Override
  void refreshed(Effort effort) {
    super.refreshed(effort);
    restart();
  }

  /** Forgets the steps so far, as after a change of penalty. */
  void restart() {
    steps = 0;
    moved = 0;
    wasted = 0;
  }

  /** Hears of passes that another damping would have saved. */
  void wasted(int passes) {
    wasted += passes;
  }

  /** Hears that the linear predictor has moved this far, in root mean square. */
  void moved(double distance) {
    moved += distance;
    markStale();
  }

  @Override
  boolean isDue() {
    double range = preconditioner.range();
    boolean outOfRange = Double.isFinite(range) && !(moved < range) && steps >= stepsToWait();
    boolean repaid = wasted > 0 && wasted >= preconditioner.refreshCost(Effort.USUAL);
    return super.isDue() || (!isFresh() && (outOfRange || repaid));
  }

  private double stepsToWait() {
    return Math.min(DEAR_STEPS, Math.floor(preconditioner.refreshCost(Effort.USUAL)));
  }

  @Override
  @Nullable
  Effort byProgress(double gap, double threshold, Drift drift) {
    double latest = Math.log(gap / lastGap);
    double stronger = preconditioner.refreshCost(Effort.STRONGER);
    logRate = average(logRate, latest, RECENT_STEPS);
    longLogRate = average(longLogRate, latest, Math.max(RECENT_STEPS, stronger * WAIT_WHEN_SLOW));
    lastGap = gap;
    int spent = steps++;

    double digits = Math.log(threshold / GapThreshold.SAFETY_FACTOR / gap);

    double usual = preconditioner.refreshCost(Effort.USUAL);
    boolean rough = isRough();
    // Refreshes that come every few steps would otherwise put off a stronger one for ever.
    int waited = rough && usual * SHARE_TO_WAIT < 1 ? weakSteps : spent;
    weakSteps++;
    // Waiting lets the curvature settle. Where it has not moved, only the rate needs a few steps.
    double unsettled = rough ? 1 : Math.min(1, drift.mean() / LARGE_DRIFT);
    double wait = stronger * WAIT_WHEN_SLOW;
    wait = Math.min(wait, Math.max(RECENT_STEPS, wait * unsettled));
    if (spent >= 2 && waited >= wait && stepsSaved(digits, longLogRate) > stronger) {
      weakSteps = 0;
      return Effort.STRONGER;
    }

    boolean drifted = hasDrifted(drift, LARGE_DRIFT, usual);
    return drifted
            && spent + 1 >= usual * SHARE_TO_WAIT
            && (spent == 0 || stepsSaved(digits, logRate) > usual)
        ? Effort.USUAL
        : null;
  }

  private double average(double mean, double latest, double window) {
    return steps <= 1 ? latest : mean + (latest - mean) / Math.min(steps, window);
  }

  /** What a refresh would save of the steps that the gap needs at this rate. */
  private static double stepsSaved(double digits, double rate) {
    double ahead = rate < 0 ? digits / rate : Double.POSITIVE_INFINITY;
    return ahead - Math.ceil(digits / Math.log(FRESH_RATE));
  }
}
