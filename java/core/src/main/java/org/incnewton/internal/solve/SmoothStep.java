package org.incnewton.internal.solve;

import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;
import org.incnewton.internal.vector.Vectors;

/**
 * L-BFGS on exact gradients, preconditioned by the accumulated Hessian, which an incremental Newton
 * {@link Sweep} gathers first. Only the preconditioner is approximate.
 */
public final class SmoothStep extends NewtonStep {
  private static final int PATIENCE = 8;

  private final Objective objective;
  private final Preconditioner preconditioner;
  private final boolean warm;
  private final VectorSpace space;
  private final Vector step;
  private final QuasiNewton corrections;
  private final RefreshRule refreshRule;
  private final PassPrecision precision;

  /** For a checkpoint: all that makes the preconditioner again, once it is not the sweep's. */
  private final SavedState lastRefresh = new SavedState();

  private double decrement;
  private boolean solved;

  /** The last bound on the gap, divided by the gap that the decrement gave there. */
  private double boundOverGap = 1;

  /** Rounding floors, found with the pass so that they cost a device no wait; null if unknown. */
  private @Nullable Scalar floorHere;

  private @Nullable Scalar floorAtTrial;

  /** A {@code warm} start is near the optimum already, and has no sweep. */
  public SmoothStep(
      Objective objective,
      Preconditioner preconditioner,
      Monitor monitor,
      double[] point,
      boolean warm) {
    super(preconditioner, monitor, point, objective.vectors());
    this.objective = objective;
    this.preconditioner = preconditioner;
    this.warm = warm;
    space = objective.vectors();
    step = space.zeros(point.length);
    corrections = new QuasiNewton(preconditioner, space, point.length);
    refreshRule = new RefreshRule(preconditioner);
    precision = new PassPrecision(objective);
  }

  @Override
  boolean open(@Nullable SavedState saved) {
    if (Double.isFinite(here.value)) {
      return true;
    } else if (saved != null && saved.has("refresh.point")) {
      preconditioner.restore(saved);
      saved.readPoint("refresh.point", here.pointVector.edit());
      precision.restoreAtRefresh(saved);
      evaluate(here);
      refresh(
          saved.getChoice(
              "refresh.effort", Effort.USUAL, List.of(Effort.values()), Effort::storedName));
      return true;
    }
    precision.lower();
    int firstBlock = warm ? 0 : preconditioner.firstBlock();
    boolean ready = false;
    if (firstBlock > 0) {
      ready = new Sweep(objective, preconditioner, monitor).run(here, firstBlock);
    } else {
      evaluate(here);
    }
    if (!here.isFinite() && switchToFloat64()) {
      ready = false;
    }
    if (here.isFinite() && !ready) {
      refresh(Effort.USUAL);
    }
    return here.isFinite();
  }

  /**
   * Has {@code change} give the objective and the preconditioner another ridge. The ridge's
   * gradient is linear, so all that is known of the loss carries over without a pass.
   */
  public void changePenalty(Runnable change) {
    addPenalty(-1);
    change.run();
    here.value = here.sums.loss() + addPenalty(1).value();
    floorHere = null;
    refreshRule.refreshed();
    precision.lower();
  }

  /** Moves to a guess if the objective is lower there. It costs a pass, or two if it is not. */
  public void moveIfLower(double[] guess) {
    Vectors.copy(guess, trial.pointVector.edit());
    evaluate(trial);
    if (trial.isFinite() && trial.value < here.value) {
      here.copyFrom(trial);
      corrections.forget();
      floorHere = null;
      fresh = false;
      refreshRule.moved(Double.POSITIVE_INFINITY);
    } else {
      evaluate(here);
    }
  }

  private Scalar addPenalty(int sign) {
    corrections.adjust((move, change) -> addPenalty(sign, move, change));
    return addPenalty(sign, here.pointVector, here.gradientVector);
  }

  private Scalar addPenalty(int sign, Vector point, Vector gradient) {
    step.clear();
    Scalar value = objective.addPenalty(point, step);
    gradient.combine(gradient, Scalar.of(sign), step);
    return value;
  }

  @Override
  void evaluate(Iterate iterate) {
    precision.useAtPoint();
    iterate.evaluate(objective);
  }

  @Override
  double plan(double threshold) {
    // Where solves are dear, only the bound can end the fit.
    double bound = preconditioner.followsEveryStep() ? gapBound() : Double.NaN;
    solved = false;
    double gap = bound <= threshold ? bound : solve() / 2;
    double distance = Double.isNaN(bound) ? gap : bound;
    if (!precision.serves(gap, distance, threshold, Math.abs(here.value)) && switchToFloat64()) {
      return plan(threshold);
    }
    return Double.isFinite(gap) ? gap : Double.NaN;
  }

  /** Works out the step, unless that is done, and returns the decrement. */
  private double solve() {
    if (!solved) {
      corrections.solve(here.gradientVector, step);
      decrement = here.gradientVector.dot(step).value();
      solved = true;
    }
    return decrement;
  }

  @Override
  boolean needsRefresh() {
    return super.needsRefresh() || refreshRule.isDue();
  }

  @Override
  public boolean isRounded() {
    return precision.isLow();
  }

  @Override
  public LineSearch.Trial tryLength(double length) {
    solve();
    trial.pointVector.combine(here.pointVector, Scalar.of(-length), step);
    precision.useAtTrial();
    Runnable finish = trial.queue(objective);
    Scalar slope = trial.gradientVector.dot(step);
    floorAtTrial = preconditioner.roundingFloor(trial.pointVector);
    finish.run();
    return new LineSearch.Trial(trial.value, -slope.value(), decrement);
  }

  @Override
  boolean switchToFloat64() {
    if (!precision.raise()) {
      return false;
    }
    evaluate(here);
    // Curvature from float32 margins guides steps, but must not confirm an answer.
    fresh = false;
    return true;
  }

  @Override
  double roundingFloor() {
    floorHere = floorHere == null ? preconditioner.roundingFloor(here.pointVector) : floorHere;
    return Double.isFinite(floorHere.value()) ? floorHere.value() : 0;
  }

  /** The bound needs the gradient on the host, so a device waits until it is likely to be met. */
  @Override
  boolean mayStop(double gap, double threshold) {
    double likely = isRough() ? gap * boundOverGap / 2 : gap;
    return !precision.isLow()
        && (space.isOnHost() || preconditioner.followsEveryStep() || likely <= threshold);
  }

  @Override
  public boolean goesOn() {
    return true;
  }

  @Override
  double[] direction() {
    solve();
    double[] move = step.read().clone();
    Vectors.scale(move, -1);
    return move;
  }

  @Override
  double gapBound() {
    double bound = preconditioner.gapBound(here.gradientVector.read());
    double ratio = 2 * bound / decrement;
    boundOverGap = ratio < StoppingTest.ROUGH_MARGIN ? ratio : StoppingTest.ROUGH_MARGIN;
    return bound;
  }

  @Override
  @Nullable
  Effort advise(double gap, double threshold, Drift drift) {
    return refreshRule.advise(gap, threshold / StoppingTest.LEAST_MARGIN, drift);
  }

  @Override
  void learn(double length, double gap) {
    corrections.learn(here, trial);
    floorHere = floorAtTrial;
    precision.stepped();
    refreshRule.moved(length * Math.sqrt(decrement / trial.sums.curvature()));
  }

  @Override
  int patience() {
    return isRough() ? PATIENCE * PATIENCE : PATIENCE;
  }

  @Override
  void refresh(Effort effort) {
    // Should a device fail, the fit carries on from the host's copy.
    double[] point = here.pointVector.read();
    floorHere = null;
    if (monitor.keepsCheckpoint()) {
      preconditioner.save(lastRefresh);
      lastRefresh.put("refresh.point", point.clone());
      lastRefresh.putChoice("refresh.effort", effort.storedName());
      precision.saveAtRefresh(lastRefresh);
    }
    super.refresh(effort);
    // A rough preconditioner knows none of what the corrections have learnt, so short of a last
    // resort they stay.
    if (!isRough() || effort == Effort.BEST) {
      corrections.forget();
    }
    refreshRule.refreshed();
  }

  /** The preconditioner is made again, so a checkpoint holds no matrix. */
  @Override
  void save(SavedState state) {
    super.save(state);
    state.put("fresh", fresh);
    corrections.save(state);
    refreshRule.save(state);
    precision.save(state);
    state.putAll(lastRefresh);
  }

  @Override
  void restore(SavedState state) {
    super.restore(state);
    fresh = state.getBoolean("fresh", fresh);
    floorHere = null;
    corrections.restore(state);
    refreshRule.restore(state);
    if (precision.restore(state)) {
      evaluate(here);
    }
  }
}
