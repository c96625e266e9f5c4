package org.incnewton.internal.solve;

import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.spi.Precision;

/**
 * Keeps a fit's passes in float32 for as long as that serves, where a back end offers it. Such a
 * gradient leads to about the last step. Only the objective is too rough, so slopes judge the
 * steps, and the pass that is likely to end the fit is in float64.
 */
final class PassPrecision {

  /** A pass in float32 that turns out to be the last is wasted, so the forecast errs that way. */
  private static final double OPTIMISM = 2;

  private final Objective objective;

  /** Whether the present point was evaluated in float32, and whether the next trial will be. */
  private boolean low;

  private boolean trialLow;

  /** The gap, and the figure that must fall to the threshold: now, and before the last step. */
  private double gap = Double.NaN;

  private double lastGap = Double.NaN;
  private double distance = Double.NaN;
  private double lastDistance = Double.NaN;

  /** What the last step multiplied that figure by. */
  private double rate = 1;

  PassPrecision(Objective objective) {
    this.objective = objective;
  }

  boolean isLow() {
    return low;
  }

  /** Begins a run towards a new optimum. */
  void lower() {
    low = objective.setProductPrecision(Precision.FLOAT32);
    lastGap = Double.NaN;
    lastDistance = Double.NaN;
  }

  /** Turns to float64, and says whether that is a change. */
  boolean raise() {
    boolean changed = low;
    low = false;
    return changed;
  }

  /**
   * Says whether the point's evaluation can guide a step, and chooses the precision of its trials.
   *
   * @param estimate the gap as the decrement gives it
   * @param now that, or the bound on it, which must fall to the threshold
   * @param size that of the objective
   */
  boolean serves(double estimate, double now, double threshold, double size) {
    gap = estimate;
    distance = now;
    rate = Double.isNaN(lastDistance) ? rate : Math.min(1, now / lastDistance);
    trialLow = low && now * rate > OPTIMISM * threshold;
    boolean stalled = gap > lastGap / 2 && gap < 10 * LineSearch.FLOAT32_NOISE * size;
    return !low || (gap > 0 && now > threshold && !stalled);
  }

  /** The trial has become the point. */
  void stepped() {
    low = trialLow;
    lastGap = gap;
    lastDistance = distance;
  }

  void useAtPoint() {
    objective.setProductPrecision(low ? Precision.FLOAT32 : Precision.FLOAT64);
  }

  void useAtTrial() {
    objective.setProductPrecision(trialLow ? Precision.FLOAT32 : Precision.FLOAT64);
  }

  /** For the point at which the preconditioner was made. */
  void saveAtRefresh(SavedState state) {
    state.put("refresh.float32", low);
  }

  void restoreAtRefresh(SavedState state) {
    low = state.getBoolean("refresh.float32", low);
  }

  void save(SavedState state) {
    state.put("float32", low);
    state.put("float32.distance", lastDistance);
    state.put("float32.gap", lastGap);
    state.put("float32.rate", rate);
  }

  /** Returns whether the point must be evaluated again. */
  boolean restore(SavedState state) {
    boolean before = low;
    low = state.getBoolean("float32", low);
    lastDistance = state.getDouble("float32.distance", lastDistance);
    lastGap = state.getDouble("float32.gap", lastGap);
    rate = state.getDouble("float32.rate", rate);
    return low != before;
  }
}
