package org.incnewton.internal.solve;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.spi.Step;
import org.incnewton.internal.vector.Vectors;

/**
 * A step for a smooth loss plus a {@link CoordinatePenalty}. It minimises the curvature's model
 * with the kinks as they are, which gives exact zeros and bounds, and L-BFGS corrects the other
 * coordinates for what the model has wrong. The gradient and the objective are always exact.
 */
public final class ProximalStep extends NewtonStep {
  private static final int MOST_REFUTATIONS = 8;

  /** Steps that only change which coordinates are free gain little, and may be many. */
  private static final int PATIENCE = 50;

  /** The creeping steps whose sum a pattern move follows. */
  private static final int PATTERN_STEPS = 10;

  private final Objective loss;
  private final QuadraticModel quadratic;
  private final Iterate here;

  /** The point that a line search evaluated last. */
  private final Iterate trial;

  private final ProximalRefreshPolicy refreshes;
  private final Damping damping = new Damping();
  private final ActiveSetSearch search;
  private final FaceCorrections corrections;

  /** That of the loss and the ridge together. The iterates hold the loss's alone. */
  private final double[] gradient;

  private final double[] correction;

  private CoordinatePenalty penalty;

  private int refutations;

  /** The whole steps of this run that have left most of the gap, and the last step's gap. */
  private int creepingSteps;

  private double lastGap;

  /** The point before the last pattern move. */
  private double[] patternBase = new double[0];

  /** The objective's own penalty must be 0, and {@link #setPenalty} comes before each run. */
  public ProximalStep(Objective loss, QuadraticModel model, Monitor monitor, double[] point) {
    super(monitor);
    here = new Iterate(point);
    trial = new Iterate(new double[point.length]);
    refreshes = new ProximalRefreshPolicy(model);
    this.loss = loss;
    quadratic = model;
    search = new ActiveSetSearch(model, point.length);
    corrections = new FaceCorrections(model, point.length);
    gradient = new double[point.length];
    correction = new double[point.length];
    penalty = CoordinatePenalty.blank(0);
  }

  /** The point must lie within its bounds. */
  public void setPenalty(CoordinatePenalty newPenalty) {
    penalty = newPenalty;
    refreshes.penaltyChanged();
    refutations = 0;
    creepingSteps = 0;
    lastGap = Double.POSITIVE_INFINITY;
    damping.reset();
    applyDamping();
    if (Double.isFinite(here.value)) {
      here.value = here.sums.loss() + penalty.value(here.point);
    }
  }

  /** Before a run, moves to a guess if the objective is below {@code value} there. */
  public void moveIfBelow(double value, double[] guess) {
    Vectors.copy(guess, trial.point);
    evaluate(trial);
    if (trial.isFinite() && trial.value < value) {
      here.copyFrom(trial);
      refreshes.markStale();
    } else {
      // The rows hold the guess's curvature, so the run starts with a pass.
      here.value = Double.NaN;
    }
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
    if (!Double.isFinite(here.value)) {
      evaluate(here);
      if (!here.isFinite()) {
        return false;
      } else if (!quadratic.holdsCurvature()) {
        refresh(Effort.USUAL);
      }
    }
    return true;
  }

  @Override
  void reevaluate() {
    evaluate(here);
  }

  @Override
  double roundingFloor() {
    return quadratic.roundingFloor(here.point);
  }

  private void evaluate(Iterate iterate) {
    iterate.evaluate(loss).value += penalty.value(iterate.point);
  }

  @Override
  Proposal propose(double threshold) {
    double gap = solveModel(threshold);
    if (damping.value() > 0 && gap * GapThreshold.SAFETY_FACTOR <= threshold) {
      // The damping hides part of the gap.
      damping.clear();
      applyDamping();
      gap = solveModel(threshold);
    }
    return new Arc(gap);
  }

  /** Finds the model's minimum and its correction, and returns the gap that they predict. */
  private double solveModel(double threshold) {
    for (int j = 0; j < gradient.length; j++) {
      gradient[j] = here.gradient[j] + penalty.l2()[j] * here.point[j];
    }
    boolean solved =
        search.solve(here.point, gradient, penalty, corrections.initialScaling, threshold);
    Arrays.fill(correction, 0);
    double more = 0;
    if (!corrections.isEmpty()) {
      double[] slopes = trial.gradient;
      for (int j = 0; j < slopes.length; j++) {
        slopes[j] = search.free[j] ? gradient[j] + penalty.slopeAbove(j, search.target[j]) : 0;
      }
      Vectors.copy(slopes, correction);
      corrections.correct(search.free, penalty.l2(), correction);
      more = Math.max(0, -Vectors.dot(slopes, correction) / 2);
    }
    return solved ? Math.max(search.gain, 0) + more : Double.POSITIVE_INFINITY;
  }

  private void adjustDamping(double length, double gap) {
    if (length < Damping.SHORT && !quadratic.isDiagonal()) {
      Vectors.combine(trial.point, -1, here.point, correction);
      damping.raise(length, 2 * gap, Vectors.dot(correction, correction), PATIENCE);
      applyDamping();
      corrections.forget();
    } else if (damping.value() > 0) {
      damping.decay();
      applyDamping();
    }
  }

  /** Steps creep along a direction that has less curvature than the model's damping. */
  private void countCreepingStep() {
    if (++creepingSteps == PATIENCE) {
      quadratic.dampLeast();
      patternBase = here.point.clone();
    } else if (creepingSteps > PATIENCE
        && creepingSteps % PATTERN_STEPS == 0
        && !quadratic.isRough()) {
      patternMove();
    }
  }

  /**
   * Hooke and Jeeves's move: goes on along the sum of the last steps while the objective falls. In
   * that sum their zigzag cancels, and the direction in which they creep is left.
   */
  private void patternMove() {
    double[] from = here.point.clone();
    for (double length = 1; ; length *= 2) {
      for (int j = 0; j < from.length; j++) {
        double to = from[j] + length * (from[j] - patternBase[j]);
        to = Math.max(penalty.kinkBelow(j, from[j]), Math.min(penalty.kinkAbove(j, from[j]), to));
        trial.point[j] = penalty.isKink(j, from[j]) ? from[j] : to;
      }
      evaluate(trial);
      if (!trial.isFinite() || trial.value >= here.value) {
        break;
      }
      here.copyFrom(trial);
    }
    patternBase = from;
    reevaluate();
  }

  @Override
  boolean increaseDamping() {
    if (quadratic.isDiagonal() || !damping.raiseAfterFailure(here)) {
      return false;
    }
    applyDamping();
    corrections.forget();
    return true;
  }

  private void applyDamping() {
    double[] ridges = new double[gradient.length];
    for (int j = 0; j < ridges.length; j++) {
      ridges[j] = penalty.l2()[j] + damping.value();
    }
    quadratic.setRidge(ridges);
    refreshes.setDamped(damping.value() > 0);
  }

  @Override
  void refresh(Effort effort) {
    Step.HESSIANS.run(() -> quadratic.refresh(effort));
    monitor().countRefresh();
    refreshes.refreshed(effort);
    if (effort != Effort.USUAL || !refreshes.isRough()) {
      corrections.forget();
    }
    if (effort == Effort.BEST) {
      damping.clear();
      applyDamping();
    }
  }

  /** The way to the model's minimum, which bends where a coordinate reaches a kink. */
  private final class Arc implements Proposal {
    private final double gap;
    private double lastLength;
    private int trials;

    Arc(double gap) {
      this.gap = gap;
    }

    @Override
    public double predictedReduction() {
      return gap;
    }

    /** A shortened step may have left a remnant where the optimum rests on a kink. */
    @Override
    public boolean mayStop(double threshold) {
      for (int j = 0; j < gradient.length; j++) {
        if (!search.free[j] && here.point[j] != search.target[j]) {
          return false;
        }
      }
      return true;
    }

    @Override
    public LineSearch.Trial tryLength(double length) {
      lastLength = length;
      boolean moved = false;
      for (int j = 0; j < gradient.length; j++) {
        double to = coordinateAt(j, length);
        moved |= to != trial.point[j];
        trial.point[j] = to;
      }
      double predicted = penalty.change(gradient, here.point, trial.point);
      if (!(predicted < 0)) {
        return new LineSearch.Trial(Double.NaN, 1, 1);
      }
      evaluate(trial);
      trials++;
      double bend = 0;
      for (int j = 0; j < gradient.length; j++) {
        double move = trial.point[j] - here.point[j];
        bend += move * (trial.gradient[j] - here.gradient[j] + penalty.l2()[j] * move);
      }
      // Once every coordinate rests on a kink, the path is level.
      double slope = moved || length <= 1 ? (predicted + bend) / length : 0;
      return new LineSearch.Trial(trial.value, slope, -predicted / length);
    }

    /**
     * Along a flat or linear part of the loss the model's damping, not its curvature, sets the
     * step.
     */
    @Override
    public boolean mayExtend() {
      return true;
    }

    /** Where curvature has faded, the loss rises late and steeply, which its slope alone hides. */
    @Override
    public double shareToKeep(LineSearch.Trial failed, int failures) {
      return LineSearch.shareByValues(failed, lastLength, here.value, failures);
    }

    /** The correction may take a coordinate to a kink, but not past it. */
    private double coordinateAt(int j, double length) {
      double from = here.point[j];
      double target = search.target[j];
      double end = target + correction[j];
      boolean arrives = length == 1 || (length > 1 && !search.free[j]);
      double to = arrives ? end : from + length * (end - from);
      double low = penalty.kinkBelow(j, target);
      double high = penalty.kinkAbove(j, target);
      return from >= low && from <= high ? Math.max(low, Math.min(high, to)) : penalty.clamp(j, to);
    }

    @Override
    public double[] direction() {
      double[] move = new double[gradient.length];
      Arrays.setAll(move, j -> coordinateAt(j, 1) - here.point[j]);
      return move;
    }

    @Override
    public void accept(double length) {
      corrections.learn(here, trial, search.free, penalty.l2());
      adjustDamping(length, gap);
      refreshes.stepped(gap, trials);
      here.copyFrom(trial);
      if (length >= 1 && gap > lastGap / 2) {
        countCreepingStep();
      }
      lastGap = gap;
    }

    @Override
    public int patience() {
      return PATIENCE;
    }

    /** Along a direction with less curvature than the damping, steps creep and hide the gap. */
    @Override
    public void refuted() {
      if (++refutations == MOST_REFUTATIONS) {
        quadratic.dampLeast();
      }
    }
  }
}
