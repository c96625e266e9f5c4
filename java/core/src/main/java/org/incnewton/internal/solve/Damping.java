package org.incnewton.internal.solve;

import org.incnewton.internal.checkpoint.SavedState;

/**
 * Levenberg and Marquardt's μ: a ridge on the step alone, which acts as a trust region. Where the
 * loss is nearly linear its curvature has faded, so Newton's step is enormous and points nowhere
 * useful. μ is 0 until a line search cuts a step short, and fades again as steps are taken whole.
 */
final class Damping {
  /** A step cut to less than this share raises μ. */
  static final double SHORT = 0.3;

  /** What any other step multiplies μ by. */
  private static final double DECAY = 0.2;

  /** A step that fails outright brings in this share of the rows' curvature, and then more. */
  private static final double FIRST_SHARE = 1e-6;

  private static final double GROWTH = 100;
  private static final int MOST_FAILURES = 12;

  private static final int RAISES_PER_PATIENCE = 12;

  private double value;
  private int raises;
  private int failures;

  double value() {
    return value;
  }

  /**
   * After a shortened step, adds the curvature that would have shortened it as much. Steps that are
   * still cut short after very many raises are meeting rows one at a time, as under a hinge.
   * Damping only slows them in between, so the run goes on without it.
   *
   * @param decrement that of the whole step
   * @param squaredMove the squared length of the move that was made
   * @param patience the steps that this kind of step may take without a gain
   */
  void raise(double length, double decrement, double squaredMove, int patience) {
    double lacking = decrement * length / squaredMove;
    value += Double.isFinite(lacking) ? lacking : 0;
    if (++raises > RAISES_PER_PATIENCE * patience) {
      clear();
    }
  }

  void decay() {
    value *= DECAY;
  }

  /** After a step of which no length gained. False once more damping has been tried enough. */
  boolean raiseAfterFailure(Iterate here) {
    if (failures >= MOST_FAILURES) {
      return false;
    }
    failures++;
    double least = FIRST_SHARE * Math.max(here.sums.curvature(), Math.abs(here.value));
    value = Math.max(least, GROWTH * value);
    return true;
  }

  /** Damping hides part of the gap, so it goes before a point is judged. */
  void clear() {
    value = 0;
  }

  /** For a new problem. */
  void reset() {
    value = 0;
    raises = 0;
    failures = 0;
  }

  void save(SavedState state, String prefix) {
    state.put(prefix + "damping", value);
    state.put(prefix + "damping.raises", raises);
    state.put(prefix + "damping.failures", failures);
  }

  void restore(SavedState state, String prefix) {
    value = state.getDouble(prefix + "damping", value);
    raises = state.getCount(prefix + "damping.raises", raises);
    failures = state.getCount(prefix + "damping.failures", failures);
  }
}
