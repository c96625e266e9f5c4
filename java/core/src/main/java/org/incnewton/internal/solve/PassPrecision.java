package org.incnewton.internal.solve;

import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.spi.Precision;

/**
 * Keeps a fit's passes in float32 for as long as that serves, where a back end offers it. Such a
 * gradient leads to about the last step. Only the objective is too rough, so slopes judge the
 * steps, and the pass that is likely to end the fit is in float64. While the gap is still wide, the
 * products may also round their factors to TF32.
 */
final class PassPrecision {
  /** The share of the objective that rounding may hide. */
  private static final double FLOAT32_NOISE = 1e-6;

  private static final double TF32_NOISE = 1e-4;

  /** TF32 alone leaves a relative gap of about 1e-7, so it serves down to this one. */
  private static final double TF32_GAP = 1e-6;

  /** A pass in float32 that turns out to be the last is wasted, so the forecast errs that way. */
  private static final double OPTIMISM = 2;

  private final Objective objective;

  /** Whether the present point was evaluated in float32, and whether the next trial will be. */
  private boolean low;

  private boolean trialLow;

  /** The same for TF32. */
  private boolean tf32;

  private boolean trialTf32;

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

  /** See {@link LineSearch.SearchPath#rounding}. */
  double rounding() {
    return tf32 ? TF32_NOISE : low ? FLOAT32_NOISE : 0;
  }

  /** Begins a run towards a new optimum. */
  void lower() {
    low = objective.setProductPrecision(Precision.FLOAT32);
    tf32 = low && objective.allowTf32(true);
    lastGap = Double.NaN;
    lastDistance = Double.NaN;
  }

  /** Turns to float64, and says whether that is a change. */
  boolean raise() {
    boolean changed = low;
    low = tf32 = false;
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
    boolean stalled = gap > lastGap / 2 && gap < 10 * rounding() * size;
    trialTf32 = tf32 && trialLow && !stalled && gap * rate > TF32_GAP * size;
    return !low || (gap > 0 && now > threshold && (tf32 || !stalled));
  }

  /** The trial has become the point. */
  void stepped() {
    low = trialLow;
    tf32 = trialTf32;
    lastGap = gap;
    lastDistance = distance;
  }

  void useAtPoint() {
    use(low, tf32);
  }

  void useAtTrial() {
    use(trialLow, trialTf32);
  }

  private void use(boolean float32, boolean rounded) {
    objective.setProductPrecision(float32 ? Precision.FLOAT32 : Precision.FLOAT64);
    objective.allowTf32(rounded);
  }

  /** For the point at which the preconditioner was made. */
  void saveAtRefresh(SavedState state) {
    state.put("refresh.float32", low);
    state.put("refresh.tf32", tf32);
  }

  void restoreAtRefresh(SavedState state) {
    low = state.getBoolean("refresh.float32", low);
    tf32 = state.getBoolean("refresh.tf32", false);
  }

  void save(SavedState state) {
    state.put("float32", low);
    state.put("tf32", tf32);
    state.put("float32.distance", lastDistance);
    state.put("float32.gap", lastGap);
    state.put("float32.rate", rate);
  }

  /** Returns whether the point must be evaluated again. */
  boolean restore(SavedState state) {
    double before = rounding();
    low = state.getBoolean("float32", low);
    tf32 = state.getBoolean("tf32", false);
    lastDistance = state.getDouble("float32.distance", lastDistance);
    lastGap = state.getDouble("float32.gap", lastGap);
    rate = state.getDouble("float32.rate", rate);
    return rounding() != before;
  }
}
