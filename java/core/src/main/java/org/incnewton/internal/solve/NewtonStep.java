package org.incnewton.internal.solve;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.solve.CurvatureModel.Quality;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.vector.VectorSpace;

/**
 * One kind of step for the {@link NewtonDriver}, with the point and the curvature that it starts
 * from: a {@link SmoothStep}, or a {@link ProximalStep} where the penalty has kinks. It outlives a
 * run of the driver, so along a path of penalties all of that carries over.
 */
public abstract class NewtonStep implements LineSearch.SearchPath {
  final Iterate here;

  /** The point that {@link #tryLength} evaluated last. */
  final Iterate trial;

  final CurvatureModel model;
  final Monitor monitor;

  /** Whether the curvature was taken at this very point. */
  boolean fresh;

  GapProof proof = GapProof.NONE;

  /** The step moves {@code point} itself, so that always holds the best point so far. */
  NewtonStep(CurvatureModel model, Monitor monitor, double[] point) {
    this(model, monitor, point, VectorSpace.HOST);
  }

  /** On a device, {@code point} follows only at a refresh and at the end of a run. */
  NewtonStep(CurvatureModel model, Monitor monitor, double[] point, VectorSpace space) {
    this.model = model;
    this.monitor = monitor;
    here = new Iterate(point, space);
    trial = new Iterate(new double[point.length], space);
  }

  /**
   * Evaluates the first point and takes its curvature, unless that is done. False if not finite.
   */
  abstract boolean open(@Nullable SavedState saved);

  /** One pass at the iterate's point, for the whole objective. */
  abstract void evaluate(Iterate iterate);

  /**
   * Works out the step, and returns the fall that it foretells: an estimate of F − F*.
   *
   * @param threshold a gap above this need not be exact
   */
  abstract double plan(double threshold);

  /** Whether to take new curvature before the next step is even planned. */
  boolean needsRefresh() {
    return model.refreshIsFree();
  }

  /** The planned move. */
  abstract double[] direction();

  /** The refresh that is worth making before the planned step, if any. */
  abstract @Nullable Effort advise(double gap, double threshold, Drift drift);

  /** Learns from the step to {@link #trial}, before that becomes {@link #here}. */
  abstract void learn(double length, double gap);

  /** Steps in a row that may lower neither the objective nor the gap, before that is a stall. */
  abstract int patience();

  /** About the bound on F − F* that a proof would give without any Hessian; or infinity. */
  double gapBound() {
    return Double.POSITIVE_INFINITY;
  }

  /** Whether a gap this large is worth the stopping test, which may be dear. */
  boolean mayStop(double gap, double threshold) {
    return true;
  }

  /** The gap that rounding the point can leave. */
  double roundingFloor() {
    return model.roundingFloor(here.point);
  }

  /**
   * If passes have been in float32, turns to float64, evaluates the point again and returns true.
   */
  boolean switchToFloat64() {
    return false;
  }

  /** After a step that found nothing far from the optimum: plans more cautiously, if it can. */
  boolean retreat() {
    return false;
  }

  /** Hears that the decrement was small, but the duality gap was not. */
  void refuted() {}

  /** Whether the point may be the result, if its gap is small enough. */
  boolean isSettled() {
    return true;
  }

  void refresh(Effort effort) {
    model.refresh(effort);
    monitor.countRefresh();
    fresh = true;
  }

  /** Whether no refresh would give a better step. */
  boolean isAtBest() {
    return fresh && !model.canImprove();
  }

  void save(SavedState state) {
    state.put("point", here.pointVector.read());
  }

  void restore(SavedState state) {
    state.readPoint("point", here.pointVector.edit());
  }

  /** From now on a run ends only once this has bounded the gap, if it can. */
  public void setProof(GapProof newProof) {
    proof = newProof;
  }

  /** The loss and its gradient, as last evaluated at the point. */
  public Iterate iterate() {
    return here;
  }

  final boolean isRough() {
    return model.quality() == Quality.ROUGH;
  }
}
