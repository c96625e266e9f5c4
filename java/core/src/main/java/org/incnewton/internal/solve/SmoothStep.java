package org.incnewton.internal.solve;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.spi.Step;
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

  /**
   * Damping begins at a step cut to less than this. L-BFGS mends milder cuts, with no new factor.
   */
  private static final double FIRST_DAMPED = 1e-3;

  /** Damping holds a whole step back where it is more than this share of the step's curvature. */
  private static final double NOTABLE_SHARE = 0.1;

  private final Objective objective;
  private final Preconditioner preconditioner;
  private final boolean warm;
  private final Iterate here;

  /** The point that a line search evaluated last. */
  private final Iterate trial;

  private final Vector step;
  private final QuasiNewton corrections;
  private final SmoothRefreshPolicy refreshes;
  private final PassPrecision precision;

  /** What the next refresh will add, and what the last one did. */
  private final Damping damping = new Damping();

  private double dampingInUse;

  /** How far the last step moved the linear predictor. A cold start counts as a long one. */
  private double lastMove;

  /** For a checkpoint: all that makes the preconditioner again, once it is not the sweep's. */
  private final SavedState lastRefresh = new SavedState();

  /** The last bound on the gap, divided by the gap that the decrement gave there. */
  private double boundOverGap = 1;

  /** Rounding floors, found with the pass so that they cost a device no wait; null if unknown. */
  private @Nullable Scalar floorHere;

  private @Nullable Scalar floorAtTrial;

  /**
   * The step moves {@code point} itself; on a device, only at a refresh and at the end of a run. A
   * {@code warm} start is near the optimum already, and has no sweep.
   */
  public SmoothStep(
      Objective objective,
      Preconditioner preconditioner,
      Monitor monitor,
      double[] point,
      boolean warm) {
    super(monitor);
    this.objective = objective;
    this.preconditioner = preconditioner;
    this.warm = warm;
    lastMove = warm ? 0 : Double.MAX_VALUE;
    VectorSpace space = objective.vectors();
    here = new Iterate(point, space);
    trial = new Iterate(new double[point.length], space);
    step = space.zeros(point.length);
    corrections = new QuasiNewton(preconditioner, space, point.length);
    refreshes = new SmoothRefreshPolicy(preconditioner);
    precision = new PassPrecision(objective);
  }

  @Override
  public Iterate iterate() {
    return here;
  }

  @Override
  RefreshPolicy refreshPolicy() {
    return refreshes;
  }

  @Override
  boolean open(@Nullable SavedState saved) {
    if (Double.isFinite(here.value)) {
      return true;
    } else if (saved != null && saved.has("refresh.point")) {
      preconditioner.restore(saved);
      saved.readPoint("refresh.point", here.pointVector.edit());
      precision.restoreAtRefresh(saved);
      damping.restore(saved, "refresh.");
      lastMove = saved.getDouble("refresh.move", 0);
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
      ready = new Sweep(objective, preconditioner, monitor()).run(here, firstBlock);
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
    refreshes.restart();
    damping.reset();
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
      refreshes.moved(Double.POSITIVE_INFINITY);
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

  private void evaluate(Iterate iterate) {
    precision.useAtPoint();
    iterate.evaluate(objective);
  }

  @Override
  void reevaluate() {
    evaluate(here);
  }

  @Override
  Proposal propose(double threshold) {
    Direction proposal = new Direction(threshold);
    boolean precise =
        precision.serves(proposal.gap, proposal.distance, threshold, Math.abs(here.value));
    return !precise && switchToFloat64() ? propose(threshold) : proposal;
  }

  @Override
  boolean switchToFloat64() {
    if (!precision.raise()) {
      return false;
    }
    evaluate(here);
    // Curvature from a pass in float32 guides steps, but must not confirm an answer.
    refreshes.markStale();
    return true;
  }

  @Override
  boolean increaseDamping() {
    if (!preconditioner.takesDamping() || !damping.raiseAfterFailure(here)) {
      return false;
    }
    evaluate(here);
    refresh(Effort.USUAL);
    return true;
  }

  @Override
  double roundingFloor() {
    floorHere = floorHere == null ? preconditioner.roundingFloor(here.pointVector) : floorHere;
    return Double.isFinite(floorHere.value()) ? floorHere.value() : 0;
  }

  @Override
  void refresh(Effort effort) {
    // Should a device fail, the fit carries on from the host's copy.
    double[] point = here.pointVector.read();
    floorHere = null;
    if (effort == Effort.BEST) {
      damping.clear();
      lastMove = 0;
    }
    if (monitor().keepsCheckpoint()) {
      preconditioner.save(lastRefresh);
      lastRefresh.put("refresh.point", point.clone());
      lastRefresh.putChoice("refresh.effort", effort.storedName());
      precision.saveAtRefresh(lastRefresh);
      damping.save(lastRefresh, "refresh.");
      lastRefresh.put("refresh.move", lastMove);
    }
    dampingInUse = damping.value();
    preconditioner.setDamping(dampingInUse);
    preconditioner.setLastMove(lastMove);
    refreshes.setDamped(dampingInUse > 0);
    Step.HESSIANS.run(() -> preconditioner.refresh(effort));
    monitor().countRefresh();
    refreshes.refreshed(effort);
    // A rough preconditioner knows none of what the corrections have learnt, so short of a last
    // resort they stay.
    if (!refreshes.isRough() || effort == Effort.BEST) {
      corrections.forget();
    } else if (Double.isFinite(preconditioner.range())) {
      corrections.keepRecent();
    }
  }

  /** The preconditioner is made again, so a checkpoint holds no matrix. */
  @Override
  void save(SavedState state) {
    state.put("point", here.pointVector.read());
    state.put("boundOverGap", boundOverGap);
    state.put("move", lastMove);
    corrections.save(state);
    refreshes.save(state);
    damping.save(state, "");
    precision.save(state);
    state.putAll(lastRefresh);
  }

  @Override
  void restore(SavedState state) {
    double[] evaluated = here.pointVector.read().clone();
    state.readPoint("point", here.pointVector.edit());
    boundOverGap = state.getDouble("boundOverGap", boundOverGap);
    lastMove = state.getDouble("move", 0);
    floorHere = null;
    corrections.restore(state);
    refreshes.restore(state);
    damping.restore(state, "");
    if (precision.restore(state) || !Arrays.equals(evaluated, here.pointVector.read())) {
      evaluate(here);
    }
  }

  /** The quasi-Newton direction from the present point. It is worked out when first needed. */
  private final class Direction implements Proposal {
    private final double gap;

    /** The figure that must fall to the threshold: the bound where it is known, or else the gap. */
    private final double distance;

    private double bound = Double.NaN;
    private double decrement;
    private boolean solved;
    private int trials;

    Direction(double threshold) {
      // An iterative solve is dear, and the bound alone may end the fit.
      if (preconditioner.solvesIteratively()) {
        bound = preconditioner.gapBound(here.gradientVector.read());
      }
      gap = bound <= threshold ? bound : solve() / 2;
      distance = Double.isFinite(bound) ? bound : gap;
    }

    /** Returns the Newton decrement. */
    private double solve() {
      if (!solved) {
        corrections.solve(here.gradientVector, step);
        decrement = here.gradientVector.dot(step).value();
        solved = true;
      }
      return decrement;
    }

    @Override
    public double predictedReduction() {
      return Double.isFinite(gap) ? gap : Double.NaN;
    }

    @Override
    public double gapBound() {
      if (Double.isNaN(bound)) {
        bound = preconditioner.gapBound(here.gradientVector.read());
        double ratio = bound / gap;
        boundOverGap =
            ratio < StoppingTest.ROUGH_SAFETY_FACTOR ? ratio : StoppingTest.ROUGH_SAFETY_FACTOR;
      }
      return bound;
    }

    /** A bound that is dear waits until it is likely to be met. */
    @Override
    public boolean mayStop(double threshold) {
      double likely = refreshes.isRough() ? gap * boundOverGap / 2 : gap;
      return !precision.isLow()
          && (!Double.isNaN(bound) || !preconditioner.gapBoundIsDear() || likely <= threshold);
    }

    @Override
    public LineSearch.Trial tryLength(double length) {
      solve();
      trials++;
      trial.pointVector.combine(here.pointVector, Scalar.of(-length), step);
      precision.useAtTrial();
      Runnable finish = trial.queue(objective);
      Scalar slope = trial.gradientVector.dot(step);
      floorAtTrial = preconditioner.roundingFloor(trial.pointVector);
      finish.run();
      return new LineSearch.Trial(trial.value, -slope.value(), decrement);
    }

    @Override
    public boolean mayExtend() {
      return true;
    }

    @Override
    public double rounding() {
      return precision.rounding();
    }

    @Override
    public double[] direction() {
      solve();
      double[] move = step.read().clone();
      Vectors.scale(move, -1);
      return move;
    }

    @Override
    public void accept(double length) {
      corrections.learn(here, trial);
      floorHere = floorAtTrial;
      precision.stepped();
      lastMove = length * Math.sqrt(decrement / trial.sums.curvature());
      refreshes.moved(lastMove);
      adjustDamping(length);
      here.copyFrom(trial);
    }

    /**
     * A new damping waits for a refresh, which the passes that it would have saved must pay for.
     */
    private void adjustDamping(double length) {
      double shortest = damping.value() > 0 ? Damping.SHORT : FIRST_DAMPED;
      if (length < shortest && preconditioner.takesDamping()) {
        double squares = preconditioner.squaredLength(direction());
        damping.raise(length, decrement, length * length * squares, PATIENCE);
        refreshes.wasted(trials);
      } else {
        damping.decay();
        if (dampingInUse > 0
            && dampingInUse * preconditioner.squaredLength(direction())
                > NOTABLE_SHARE * decrement) {
          refreshes.wasted(1);
        }
      }
    }

    @Override
    public int patience() {
      return refreshes.isRough() ? PATIENCE * PATIENCE : PATIENCE;
    }
  }
}
