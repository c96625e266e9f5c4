package org.incnewton.internal.solve;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.spi.Drift;

/**
 * Minimises a smooth loss plus an {@link ElasticNet}. Each step minimises the accumulated Hessian's
 * model with the L1 term as it is, which gives exact zeros, and L-BFGS corrects the other
 * coordinates for what the model has wrong. The gradient and the objective are always exact.
 *
 * <p>One instance serves a path of penalties: its point, gradient and curvature carry over.
 */
public final class ProximalNewton {
  private static final int MOST_STEPS = 20_000;
  private static final int MOST_TRIALS = 60;
  private static final double SUFFICIENT_DECREASE = 1e-4;

  /** Changes in F below this share of it may be rounding, so slopes decide instead. */
  private static final double VALUE_NOISE = 1e-11;

  /** What the model's gain is multiplied by, to be sure of the gap: at least, and at most. */
  private static final double LEAST_MARGIN = 4;

  private static final double WIDEST_MARGIN = 1e4;

  /** The drift that is worth a refresh that costs a step or more. */
  private static final double LARGE_DRIFT = 0.2;

  /** A step that leaves more than this share of the gap is slow. */
  private static final double SLOW = 0.1;

  /** A step cut to less than this brings in a restraint; each other step releases it by a share. */
  private static final double SHORT = 0.3;

  private static final double RELEASE = 0.2;

  /** Steps in a row that lower neither the objective nor the gap, before that counts as a stall. */
  private static final int PATIENCE = 50;

  private final Objective loss;
  private final QuadraticModel model;
  private final Monitor monitor;
  private final Iterate here;
  private final Iterate trial;
  private final ProximalStep step;
  private final FaceCorrections corrections;
  private final double[] gradient;
  private final double[] correction;
  private int sinceRefresh;
  private int slowSteps;

  /** The method moves {@code point} itself. The objective's own penalty must be 0. */
  public ProximalNewton(Objective loss, QuadraticModel model, Monitor monitor, double[] point) {
    this.loss = loss;
    this.model = model;
    this.monitor = monitor;
    here = new Iterate(point);
    trial = new Iterate(new double[point.length]);
    step = new ProximalStep(model, point.length);
    corrections = new FaceCorrections(model, point.length);
    gradient = new double[point.length];
    correction = new double[point.length];
  }

  /**
   * Goes on from the present point.
   *
   * @param tolerance the relative gap at which to stop
   * @param reduction stops sooner, once the gap is this share of what it was; 0 for never
   */
  public Outcome run(ElasticNet penalty, double tolerance, double reduction) {
    model.setRidge(penalty.l2());
    if (Double.isNaN(here.value)) {
      here.evaluate(loss);
      if (!Double.isFinite(here.value + Vectors.largest(here.gradient))) {
        return Outcome.notFiniteAtStart(here.value);
      }
      refresh(false);
    }
    Run run = new Run(penalty, tolerance, reduction);
    Outcome outcome = null;
    while (outcome == null) {
      outcome = run.iterate();
    }
    return outcome;
  }

  private void refresh(boolean stronger) {
    if (stronger) {
      model.strengthen();
      slowSteps = 0;
    } else {
      model.refresh();
    }
    if (stronger || !model.isRough()) {
      corrections.forget();
    }
    monitor.countRefresh();
    sinceRefresh = 0;
  }

  /** The state for one penalty. */
  private final class Run {
    private final ElasticNet penalty;
    private final double tolerance;
    private final double reduction;
    private double value;
    private double firstGap = Double.NaN;
    private double lastGap = Double.POSITIVE_INFINITY;
    private double leastGap = Double.POSITIVE_INFINITY;
    private int idleSteps;

    /** A ridge on the step alone, which holds back directions where curvature has faded. */
    private double restraint;

    Run(ElasticNet penalty, double tolerance, double reduction) {
      this.penalty = penalty;
      this.tolerance = tolerance;
      this.reduction = reduction;
      value = here.value + penalty.value(here.point);
    }

    /** Ends the run, refreshes the model, or takes a step. */
    @Nullable
    Outcome iterate() {
      double threshold = tolerance * Math.abs(value);
      double gap = plan(threshold);
      firstGap = Double.isNaN(firstGap) ? gap : firstGap;
      Drift drift = sinceRefresh == 0 ? Drift.NONE : model.drift();
      boolean met = gap * margin(drift) <= threshold && !zeroesMore();
      if (restraint > 0 && gap * LEAST_MARGIN <= threshold) {
        // The restraint hides part of the gap.
        restrain(0);
        return null;
      } else if (met || (gap < reduction * firstGap && Double.isFinite(firstGap))) {
        monitor.reportGap(value, gap, threshold);
        return Outcome.converged(value, gap, threshold);
      }
      int asked = monitor.settings().cycles();
      if (monitor.iterations() >= (asked > 0 ? asked : MOST_STEPS)) {
        return Outcome.limit(
            asked > 0, Outcome.count(monitor.iterations(), "step"), value, gap, threshold);
      } else if (monitor.cancelled()) {
        return Outcome.cancelled(value);
      } else if (sinceRefresh > 0 && refreshes(drift)) {
        return null;
      }
      monitor.reportGap(value, gap, threshold);
      return idleSteps < PATIENCE && advance(gap) ? null : recover(gap, threshold);
    }

    /** Finds the model's minimum and its correction, and returns the gap that they foretell. */
    private double plan(double threshold) {
      penalty.smoothGradient(here, gradient);
      boolean solved = step.solve(here.point, gradient, penalty, corrections.stretch, threshold);
      Arrays.fill(correction, 0);
      double more = 0;
      if (!corrections.isEmpty()) {
        double[] slopes = trial.gradient;
        for (int j = 0; j < slopes.length; j++) {
          slopes[j] =
              step.free[j] ? gradient[j] + penalty.l1()[j] * Math.signum(step.target[j]) : 0;
        }
        Vectors.copy(slopes, correction);
        corrections.correct(step.free, penalty.l2(), correction);
        more = Math.max(0, -Vectors.dot(slopes, correction) / 2);
      }
      return solved ? Math.max(step.gain, 0) + more : Double.POSITIVE_INFINITY;
    }

    /** Curvature that has fallen since M was made hides part of the gap; a rough M hides more. */
    private double margin(Drift drift) {
      double margin = model.isRough() ? WIDEST_MARGIN : 2 * drift.overstatement();
      return Math.max(LEAST_MARGIN, Math.min(margin, WIDEST_MARGIN));
    }

    /** Whether a shortened step has left a remnant where the optimum has a zero. */
    private boolean zeroesMore() {
      for (int j = 0; j < gradient.length; j++) {
        if (!step.free[j] && here.point[j] != 0) {
          return true;
        }
      }
      return false;
    }

    /** Buys new curvature once the steps that it would have saved have cost as much. */
    private boolean refreshes(Drift drift) {
      double cost = model.refreshCost();
      boolean stronger = slowSteps >= Math.max(2, model.strengthenCost());
      boolean drifted =
          drift.mean() > LARGE_DRIFT * Math.min(1, Math.max(cost, 0.1)) && sinceRefresh >= cost / 4;
      boolean slow = !model.isRough() && Math.min(slowSteps, sinceRefresh) >= Math.max(2, cost);
      if (stronger || drifted || slow) {
        refresh(stronger);
      }
      return stronger || drifted || slow;
    }

    private boolean advance(double gap) {
      double length = search();
      if (length == 0) {
        return false;
      }
      double before = value;
      corrections.learn(here, trial, step.free, penalty.l2());
      adjustRestraint(length, gap);
      here.copyFrom(trial);
      value = here.value + penalty.value(here.point);
      boolean gained = gap < leastGap / 2;
      leastGap = gained ? gap : leastGap;
      idleSteps = gained || before - value > 1e-13 * Math.abs(value) ? 0 : idleSteps + 1;
      slowSteps = gap > SLOW * lastGap ? slowSteps + 1 : model.isRough() ? slowSteps : 0;
      lastGap = gap;
      sinceRefresh++;
      monitor.countIteration();
      return true;
    }

    /** After a shortened step, adds the curvature that would have shortened it as much. */
    private void adjustRestraint(double length, double gap) {
      if (length < SHORT && !model.isDiagonal()) {
        Vectors.combine(trial.point, -1, here.point, correction);
        double lacking = 2 * gap * length / Vectors.dot(correction, correction);
        restrain(Double.isFinite(lacking) ? restraint + lacking : restraint);
        corrections.forget();
      } else if (restraint > 0) {
        restrain(restraint * RELEASE);
      }
    }

    private void restrain(double ridge) {
      restraint = ridge;
      model.setRidge(Arrays.stream(penalty.l2()).map(l2 -> l2 + ridge).toArray());
    }

    /** Backtracks. Returns the length, or 0, and leaves that point in {@link #trial}. */
    private double search() {
      double length = 1;
      for (int attempt = 0; attempt < MOST_TRIALS; attempt++) {
        moveTrial(length);
        double promised = penalty.change(gradient, here.point, trial.point);
        double share = 0.5;
        if (promised < 0) {
          double change = change(promised);
          if (change <= SUFFICIENT_DECREASE * promised) {
            return length;
          }
          // The minimum of the parabola through both ends; an overflow shortens ever faster.
          double floor = Math.pow(0.1, 1 + attempt / 3);
          share = -promised / (2 * (change - promised));
          share = share > floor ? Math.min(share, 0.5) : floor;
        }
        length *= share;
      }
      return 0;
    }

    /** The correction may take a coordinate to 0, but not past it. */
    private void moveTrial(double length) {
      for (int j = 0; j < gradient.length; j++) {
        double from = here.point[j];
        double target = step.target[j];
        double to = from + length * (target + correction[j] - from);
        boolean past = penalty.l1()[j] > 0 && to * target < 0 && from * target >= 0;
        trial.point[j] = past ? 0 : to;
      }
    }

    /** Evaluates the trial point, and returns how F changes on the way there. */
    private double change(double promised) {
      double change = trial.evaluate(loss).value + penalty.value(trial.point) - value;
      double bend = 0;
      for (int j = 0; j < gradient.length; j++) {
        double move = trial.point[j] - here.point[j];
        bend += move * (trial.gradient[j] - here.gradient[j] + penalty.l2()[j] * move);
      }
      if (!Double.isFinite(change + bend)) {
        return Double.POSITIVE_INFINITY;
      }
      boolean noisy = Math.max(Math.abs(change), -promised) < VALUE_NOISE * Math.abs(value);
      return noisy ? promised + bend / 2 : change;
    }

    /** After a stall: tries the plain step on new curvature, and after that judges the point. */
    private @Nullable Outcome recover(double gap, double threshold) {
      here.evaluate(loss);
      if (restraint > 0) {
        restrain(0);
        return null;
      } else if (idleSteps < PATIENCE && (sinceRefresh > 0 || !corrections.isEmpty())) {
        refresh(Double.isFinite(model.strengthenCost()));
        corrections.forget();
        return null;
      }
      return gap * LEAST_MARGIN <= threshold
          ? Outcome.converged(value, gap, threshold)
          : Outcome.stalled(value, gap, threshold);
    }
  }
}
