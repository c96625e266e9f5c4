package org.incnewton.internal.solve;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.solve.CurvatureModel.Effort;

/**
 * One kind of step for the {@link NewtonDriver}: a {@link SmoothStep}, or a {@link ProximalStep}
 * where the penalty has kinks. It owns the point and the curvature. It outlives a run of the
 * driver, so along a path of penalties both carry over.
 */
public abstract class NewtonStep {
  private final Monitor monitor;
  private GapProof proof = GapProof.NONE;

  NewtonStep(Monitor monitor) {
    this.monitor = monitor;
  }

  /** The best point so far, as last evaluated. */
  public abstract Iterate iterate();

  abstract RefreshPolicy refreshPolicy();

  /**
   * Evaluates the first point and takes its curvature, unless that is done. False if not finite.
   */
  abstract boolean open(@Nullable SavedState saved);

  /** One pass at the point, after which the rows hold its curvature and not that of a trial. */
  abstract void reevaluate();

  /**
   * Works out a step from the point.
   *
   * @param threshold a gap above this need not be exact
   */
  abstract Proposal propose(double threshold);

  /** Takes new curvature at the point. */
  abstract void refresh(Effort effort);

  /** The gap that rounding the point can leave. */
  abstract double roundingFloor();

  /** If passes have been in float32, turns to float64, evaluates the point again and says so. */
  boolean switchToFloat64() {
    return false;
  }

  /** After a step that found nothing far from the optimum: damps the next more, if it can. */
  boolean increaseDamping() {
    return false;
  }

  /** Saves all that a run needs to resume to the same bits, where the step can do that. */
  void save(SavedState state) {}

  void restore(SavedState state) {}

  /** From now on a run ends only once this has bounded the gap, if it can. */
  public final void setProof(GapProof newProof) {
    proof = newProof;
  }

  final GapProof proof() {
    return proof;
  }

  final Monitor monitor() {
    return monitor;
  }
}
