package org.incnewton.internal.solve;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.vector.Vectors;

/**
 * A step for a smooth loss plus a {@link CoordinatePenalty}. It minimises the curvature's model
 * with the kinks as they are, which gives exact zeros and bounds, and L-BFGS corrects the other
 * coordinates for what the model has wrong. The gradient and the objective are always exact.
 */
public final class ProximalStep extends NewtonStep {
  /** The drift that is worth a refresh that costs a step or more. */
  private static final double LARGE_DRIFT = 0.2;

  /** A step that leaves more than this share of the least gap so far is slow. */
  private static final double SLOW = 0.1;

  /** A step cut to less than this brings in a restraint; each other step releases it by a share. */
  private static final double SHORT = 0.3;

  private static final double RELEASE = 0.2;

  /** A step that fails outright brings in this share of the rows' curvature, and then more. */
  private static final double FIRST_RESTRAINT = 1e-6;

  private static final double RESTRAINT_GROWTH = 100;
  private static final int MOST_RETREATS = 12;
  private static final int MOST_REFUTATIONS = 8;

  /** Steps that only change which coordinates are free gain little, and may be many. */
  private static final int PATIENCE = 50;

  private final Objective loss;
  private final QuadraticModel quadratic;
  private final ActiveSetSearch search;
  private final FaceCorrections corrections;

  /** That of the loss and the ridge together. The iterates hold the loss's alone. */
  private final double[] gradient;

  private final double[] correction;

  private CoordinatePenalty penalty;

  /** The points tried in this step, since the last refresh, and in the latest slow steps. */
  private int trials;

  private int sinceRefresh;
  private int slowTrials;
  private int retreats;
  private int refutations;
  private double leastGap;
  private double lastLength;

  /** A ridge on the step alone, which holds back directions where curvature has faded. */
  private double restraint;

  /** The objective's own penalty must be 0, and {@link #setPenalty} comes before each run. */
  public ProximalStep(Objective loss, QuadraticModel model, Monitor monitor, double[] point) {
    super(model, monitor, point);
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
    leastGap = Double.POSITIVE_INFINITY;
    retreats = refutations = 0;
    restrain(0);
    if (Double.isFinite(here.value)) {
      here.value = here.sums.loss() + penalty.value(here.point);
    }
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
  void evaluate(Iterate iterate) {
    iterate.evaluate(loss).value += penalty.value(iterate.point);
  }

  @Override
  double plan(double threshold) {
    double gap = solveModel(threshold);
    if (restraint > 0 && gap * StoppingTest.LEAST_MARGIN <= threshold) {
      // The restraint hides part of the gap.
      restrain(0);
      return solveModel(threshold);
    }
    return gap;
  }

  /** Finds the model's minimum and its correction, and returns the gap that they foretell. */
  private double solveModel(double threshold) {
    for (int j = 0; j < gradient.length; j++) {
      gradient[j] = here.gradient[j] + penalty.l2()[j] * here.point[j];
    }
    boolean solved = search.solve(here.point, gradient, penalty, corrections.stretch, threshold);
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

  /** A shortened step may have left a remnant where the optimum rests on a kink. */
  @Override
  boolean isSettled() {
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
    double promised = penalty.change(gradient, here.point, trial.point);
    if (!(promised < 0)) {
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
    double slope = moved || length <= 1 ? (promised + bend) / length : 0;
    return new LineSearch.Trial(trial.value, slope, -promised / length);
  }

  /**
   * Along a flat or linear stretch of the loss the model's damping, not its curvature, sets the
   * step.
   */
  @Override
  public boolean goesOn() {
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
  double[] direction() {
    double[] move = new double[gradient.length];
    Arrays.setAll(move, j -> coordinateAt(j, 1) - here.point[j]);
    return move;
  }

  /** Buys new curvature once the steps that it would have saved have cost as much. */
  @Override
  @Nullable
  Effort advise(double gap, double threshold, Drift drift) {
    if (slowTrials >= Math.max(2, model.refreshCost(Effort.STRONGER))) {
      return Effort.STRONGER;
    }
    double cost = model.refreshCost(Effort.USUAL);
    boolean drifted =
        drift.mean() > LARGE_DRIFT * Math.min(1, Math.max(cost, 0.1)) && sinceRefresh >= cost / 4;
    boolean slow = !isRough() && Math.min(slowTrials, sinceRefresh) >= Math.max(2, cost);
    return drifted || slow ? Effort.USUAL : null;
  }

  @Override
  void learn(double length, double gap) {
    corrections.learn(here, trial, search.free, penalty.l2());
    adjustRestraint(length, gap);
    slowTrials = gap > SLOW * leastGap ? slowTrials + trials : isRough() ? slowTrials : 0;
    leastGap = isRough() ? gap : Math.min(gap, leastGap);
    sinceRefresh += trials;
    trials = 0;
  }

  /** After a shortened step, adds the curvature that would have shortened it as much. */
  private void adjustRestraint(double length, double gap) {
    if (length < SHORT && !quadratic.isDiagonal()) {
      Vectors.combine(trial.point, -1, here.point, correction);
      double lacking = 2 * gap * length / Vectors.dot(correction, correction);
      restrain(Double.isFinite(lacking) ? restraint + lacking : restraint);
      corrections.forget();
    } else if (restraint > 0) {
      restrain(restraint * RELEASE);
    }
  }

  /** Where curvature has faded, the model is singular and its minimum can be noise. */
  @Override
  boolean retreat() {
    if (quadratic.isDiagonal() || retreats++ >= MOST_RETREATS) {
      return false;
    }
    double least = FIRST_RESTRAINT * Math.max(here.sums.curvature(), Math.abs(here.value));
    restrain(Math.max(least, RESTRAINT_GROWTH * restraint));
    corrections.forget();
    return true;
  }

  /** Along a direction with less curvature than the damping, steps creep and hide the gap. */
  @Override
  void refuted() {
    if (++refutations == MOST_REFUTATIONS) {
      quadratic.dampLeast();
    }
  }

  private void restrain(double ridge) {
    restraint = ridge;
    double[] ridges = new double[gradient.length];
    for (int j = 0; j < ridges.length; j++) {
      ridges[j] = penalty.l2()[j] + ridge;
    }
    quadratic.setRidge(ridges);
  }

  @Override
  int patience() {
    return PATIENCE;
  }

  @Override
  void refresh(Effort effort) {
    super.refresh(effort);
    if (effort != Effort.USUAL || !isRough()) {
      corrections.forget();
    }
    if (effort == Effort.BEST) {
      restrain(0);
    }
    slowTrials = effort == Effort.USUAL ? slowTrials : 0;
    sinceRefresh = 0;
  }

  @Override
  boolean isAtBest() {
    return super.isAtBest() && restraint == 0;
  }
}
