package org.incnewton.internal.solve;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.spi.Drift;

/**
 * L-BFGS on exact gradients, preconditioned by the accumulated Hessian, which an incremental Newton
 * {@link Sweep} gathers first. Only the preconditioner is approximate.
 */
public final class SmoothStep extends NewtonStep {
  private static final int PATIENCE = 8;

  private final Objective objective;
  private final Preconditioner preconditioner;
  private final boolean warm;
  private final double[] step;
  private final QuasiNewton corrections;
  private final RefreshRule refreshRule;

  /** For a checkpoint: all that makes the preconditioner again, once it is not the sweep's. */
  private final SavedState lastRefresh = SavedState.saving();

  private double decrement;

  /** A {@code warm} start is near the optimum already, and has no sweep. */
  public SmoothStep(
      Objective objective,
      Preconditioner preconditioner,
      Monitor monitor,
      double[] point,
      boolean warm) {
    super(preconditioner, monitor, point);
    this.objective = objective;
    this.preconditioner = preconditioner;
    this.warm = warm;
    step = new double[point.length];
    corrections = new QuasiNewton(preconditioner, point.length);
    refreshRule = new RefreshRule(preconditioner);
  }

  @Override
  boolean open(@Nullable SavedState saved) {
    if (Double.isFinite(here.value)) {
      return true;
    } else if (saved != null && saved.has("refresh.point")) {
      preconditioner.keep(saved);
      saved.keepPoint("refresh.point", here.point);
      evaluate(here);
      refresh(keepEffort(saved, Effort.USUAL));
      return true;
    }
    int firstBlock = warm ? 0 : preconditioner.firstBlock();
    boolean ready = false;
    if (firstBlock > 0) {
      ready = new Sweep(objective, preconditioner, monitor).run(here, firstBlock);
    } else {
      evaluate(here);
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
    here.value = here.sums.loss() + addPenalty(1);
    refreshRule.refreshed();
  }

  private double addPenalty(int sign) {
    corrections.adjust((move, change) -> addPenalty(sign, move, change));
    return addPenalty(sign, here.point, here.gradient);
  }

  private double addPenalty(int sign, double[] point, double[] gradient) {
    Arrays.fill(step, 0);
    double value = objective.addPenalty(point, step);
    Vectors.combine(gradient, sign, step, gradient);
    return value;
  }

  @Override
  void evaluate(Iterate iterate) {
    iterate.evaluate(objective);
  }

  @Override
  double plan(double threshold) {
    if (preconditioner.followsEveryStep()) {
      // Its solves are dear, and only the bound can end the fit.
      double bound = gapBound();
      if (bound <= threshold) {
        return bound;
      }
    }
    corrections.solve(here.gradient, step);
    decrement = Vectors.dot(here.gradient, step);
    return Double.isFinite(decrement) ? decrement / 2 : Double.NaN;
  }

  @Override
  public LineSearch.Trial tryLength(double length) {
    Vectors.combine(here.point, -length, step, trial.point);
    evaluate(trial);
    return new LineSearch.Trial(trial.value, -Vectors.dot(trial.gradient, step), decrement);
  }

  @Override
  public boolean goesOn() {
    return true;
  }

  @Override
  double[] direction() {
    double[] move = step.clone();
    Vectors.scale(move, -1);
    return move;
  }

  @Override
  double gapBound() {
    return preconditioner.gapBound(here.gradient);
  }

  @Override
  @Nullable
  Effort advise(double gap, double threshold, Drift drift) {
    return refreshRule.advise(gap, threshold / StoppingTest.LEAST_MARGIN, drift);
  }

  @Override
  void learn(double length, double gap) {
    corrections.learn(here, trial);
  }

  @Override
  int patience() {
    return isRough() ? PATIENCE * PATIENCE : PATIENCE;
  }

  @Override
  void refresh(Effort effort) {
    if (monitor.keepsCheckpoint()) {
      preconditioner.keep(lastRefresh);
      lastRefresh.keep("refresh.point", here.point.clone());
      keepEffort(lastRefresh, effort);
    }
    super.refresh(effort);
    // A rough preconditioner knows none of what the corrections have learnt, so short of a last
    // resort they stay.
    if (!isRough() || effort == Effort.BEST) {
      corrections.forget();
    }
    refreshRule.refreshed();
  }

  private static Effort keepEffort(SavedState state, Effort effort) {
    return state.keep("refresh.effort", effort, List.of(Effort.values()), Effort::storedName);
  }

  /** The preconditioner is made again, so a checkpoint holds no matrix. */
  @Override
  void keep(SavedState state) {
    super.keep(state);
    fresh = state.keep("fresh", fresh);
    corrections.keep(state, step.length);
    refreshRule.keep(state);
    state.addAll(lastRefresh);
  }
}
