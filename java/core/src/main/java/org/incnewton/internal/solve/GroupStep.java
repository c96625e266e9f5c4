package org.incnewton.internal.solve;

import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.penalty.GroupPenalty;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.Step;
import org.incnewton.internal.vector.Vectors;

/** An inexact Newton step for a smooth loss plus a {@link GroupPenalty}. */
public final class GroupStep extends NewtonStep {
  /** Steps that only change which groups are 0 gain little, and may be many. */
  private static final int PATIENCE = 50;

  /**
   * The share of the threshold that a model may leave unfound, and again after each failed proof.
   */
  private static final double ACCURACY = 0.01;

  private final Objective loss;
  private final GroupPenalty penalty;
  private final GroupModel model;
  private final Iterate here;
  private final Iterate trial;
  private final double[] target;
  private final RefreshPolicy refreshes;
  private final Damping damping = new Damping();
  private double accuracy = ACCURACY;

  /** The objective's own penalty must be 0. The step moves {@code point}. */
  public GroupStep(
      Objective loss, GroupPenalty penalty, GroupModel model, Monitor monitor, double[] point) {
    super(monitor);
    this.loss = loss;
    this.penalty = penalty;
    this.model = model;
    here = new Iterate(point);
    trial = new Iterate(new double[point.length]);
    target = new double[point.length];
    refreshes =
        new RefreshPolicy(model) {
          @Override
          @Nullable
          Effort byProgress(double gap, double threshold, Drift drift) {
            return null;
          }
        };
  }

  /** Before a run, moves to a guess if the objective is below {@code value} there. */
  public void moveIfBelow(double value, double[] guess) {
    Vectors.copy(guess, trial.point);
    evaluate(trial);
    if (trial.isFinite() && trial.value < value) {
      here.copyFrom(trial);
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
    }
    return here.isFinite();
  }

  @Override
  void reevaluate() {
    evaluate(here);
  }

  private void evaluate(Iterate iterate) {
    iterate.evaluate(loss).value += penalty.value(iterate.point);
  }

  @Override
  double roundingFloor() {
    return model.roundingFloor(here.point);
  }

  @Override
  void refresh(Effort effort) {
    Step.HESSIANS.run(() -> model.refresh(effort));
    refreshes.refreshed(effort);
  }

  @Override
  boolean increaseDamping() {
    return damping.raiseAfterFailure(here);
  }

  @Override
  Proposal propose(double threshold) {
    double[] gradient = penalty.withRidge(here.gradient, here.point);
    double negligible = accuracy * threshold;
    double gap = model.minimize(here.point, gradient, damping.value(), negligible, target);
    if (damping.value() > 0 && gap * GapThreshold.SAFETY_FACTOR <= threshold) {
      damping.clear();
      gap = model.minimize(here.point, gradient, 0, negligible, target);
    }
    return new Segment(gradient, gap);
  }

  /** The straight way to the model's minimum. Beyond that, its zeros stay. */
  private final class Segment implements Proposal {
    private final double[] gradient;
    private final double gap;
    private final double[] move;
    private double lastLength;

    Segment(double[] gradient, double gap) {
      this.gradient = gradient;
      this.gap = gap;
      move = new double[gradient.length];
    }

    @Override
    public double predictedReduction() {
      return gap;
    }

    /** A shortened step may have left a remnant of a group that should be 0. */
    @Override
    public boolean mayStop(double threshold) {
      return IntStream.range(0, target.length).noneMatch(j -> target[j] == 0 && here.point[j] != 0);
    }

    @Override
    public LineSearch.Trial tryLength(double length) {
      lastLength = length;
      for (int j = 0; j < target.length; j++) {
        boolean arrives = length == 1 || (length > 1 && target[j] == 0);
        trial.point[j] = arrives ? target[j] : here.point[j] + length * (target[j] - here.point[j]);
      }
      double predicted = penalty.change(gradient, here.point, trial.point);
      if (!(predicted < 0)) {
        return new LineSearch.Trial(Double.NaN, 1, 1);
      }
      evaluate(trial);
      Vectors.combine(trial.point, -1, here.point, move);
      double[] far = penalty.withRidge(trial.gradient, trial.point);
      double slope = Vectors.dot(far, move) + penalty.slopeAlong(trial.point, here.point);
      return new LineSearch.Trial(trial.value, slope / length, -predicted / length);
    }

    /** Along a flat or linear part of the loss the damping, not the curvature, sets the step. */
    @Override
    public boolean mayExtend() {
      return lastLength < 1 || IntStream.range(0, move.length).anyMatch(j -> target[j] != 0);
    }

    @Override
    public double shareToKeep(LineSearch.Trial failed, int failures) {
      return LineSearch.shareByValues(failed, lastLength, here.value, failures);
    }

    @Override
    public double[] direction() {
      double[] whole = new double[target.length];
      Vectors.combine(target, -1, here.point, whole);
      return whole;
    }

    @Override
    public void accept(double length) {
      if (length < Damping.SHORT) {
        damping.raise(length, 2 * gap, model.squaredLength(move), patience());
      } else {
        damping.decay();
      }
      here.copyFrom(trial);
      refreshes.markStale();
    }

    @Override
    public int patience() {
      return PATIENCE;
    }

    @Override
    public void refuted() {
      accuracy *= ACCURACY;
    }
  }
}
