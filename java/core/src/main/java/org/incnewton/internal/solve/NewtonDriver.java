package org.incnewton.internal.solve;

import java.util.Arrays;
import org.incnewton.DeviceException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.solve.CurvatureModel.Quality;
import org.incnewton.internal.solve.GapProof.Evidence;
import org.incnewton.internal.spi.Drift;

/**
 * The default method's loop, for every kind of {@link NewtonStep}: plan a step, test whether to
 * stop, buy new curvature if that pays, and search along the step.
 */
public final class NewtonDriver {
  private static final int MOST_STEPS = 20_000;

  /** A margin of doubt above this is cheaper to remove by a refresh than by more steps. */
  private static final double WIDEST_MARGIN = 1000;

  /** How many Newton steps ahead the test for an optimum at infinity looks. */
  private static final double FAR = 30;

  private final NewtonStep step;
  private final Iterate here;
  private final Goal goal;
  private final Monitor monitor;

  private double firstValue;
  private double firstGap = Double.NaN;
  private double leastGap = Double.POSITIVE_INFINITY;
  private int idleSteps;

  private NewtonDriver(NewtonStep step, Goal goal) {
    this.step = step;
    this.goal = goal;
    here = step.here;
    monitor = step.monitor;
  }

  /** Goes on from the step's present point. */
  public static Outcome minimize(NewtonStep step, Goal goal) {
    try {
      Outcome outcome = new NewtonDriver(step, goal).run();
      step.here.pointVector.edit();
      return outcome;
    } catch (DeviceException failure) {
      try {
        // Whoever carries on wants the last point, if the device that holds it still answers.
        step.here.pointVector.read();
      } catch (DeviceException again) {
        failure.addSuppressed(again);
      }
      throw failure;
    }
  }

  private Outcome run() {
    SavedState saved = monitor.resume();
    if (!step.open(saved)) {
      return Outcome.notFiniteAtStart(here.value);
    }
    firstValue = here.value;
    if (saved != null) {
      restore(saved);
    }
    // An opening that was cut short is not the one that a resumed fit would repeat.
    boolean saves = monitor.keepsCheckpoint() && !monitor.cancelled();
    StoppingTest stopping = new StoppingTest(step::roundingFloor, goal, firstValue);
    Outcome outcome = null;
    while (outcome == null) {
      outcome = iterate(stopping);

      if (saves && (step.fresh || outcome != null || !step.model.refreshIsFree())) {
        monitor.save(this::save, outcome != null);
      }
      if (outcome != null && step.switchToFloat64()) {
        // The result is evaluated again, but a fit that resumes goes on as this one would have.
        saves &= !isOutOfSteps() && !monitor.cancelled();
        outcome = null;
      }
    }
    return outcome;
  }

  /** Ends the run, refreshes the curvature, or takes a step. */
  private @Nullable Outcome iterate(StoppingTest stopping) {
    if (!step.fresh && step.needsRefresh()) {
      return refresh(Effort.USUAL);
    }
    double threshold = stopping.threshold(here);
    double gap = step.plan(threshold);
    if (!(gap >= 0)) {
      return recover(stopping, Double.POSITIVE_INFINITY);
    } else if (here.value < goal.recessionValue()) {
      return Outcome.unbounded(here.value, here.pointVector.read().clone());
    } else if (here.value < goal.target()) {
      return Outcome.belowTarget(here.value);
    }
    Drift drift = step.fresh ? Drift.NONE : step.model.drift();
    boolean met =
        step.mayStop(gap, threshold)
            && stopping.isMet(step, gap, drift, threshold)
            && step.isSettled();
    Evidence evidence = Evidence.NONE;
    if (met && goal.reduction() == 0) {
      evidence = prove(gap, threshold, false);
      if (evidence.bound() <= threshold) {
        monitor.reportGap(here.value, gap, threshold);
        return Outcome.proved(here.value, stopping.widened(evidence.bound(), here), threshold);
      } else if (!evidence.binding() && !step.isAtBest() && isWorthConfirming()) {
        return refresh(Effort.BEST);
      } else if (evidence.binding()) {
        step.refuted();
        met = false;
      }
    }
    if ((met || gap < goal.recessionGap()) && goal.recessionGap() > 0 && step.isAtBest()) {
      // Near a finite optimum this slope is FAR − 1; where the loss only fades, it is 0.
      LineSearch.Trial far = step.tryLength(FAR);
      double slope = far.slope() / far.decrement();
      if (slope > -0.01 && slope < FAR / 10 && gap > stopping.floor()) {
        // The caller may go on from here, with the curvature of the last evaluation.
        step.evaluate(here);
        return Outcome.unbounded(here.value, step.direction());
      }
      met &= !(slope < FAR / 2) || gap <= stopping.floor();
    }
    firstGap = Double.isFinite(firstGap) ? firstGap : gap;
    if (met || (Double.isFinite(firstGap) && gap < goal.reduction() * firstGap)) {
      monitor.reportGap(here.value, gap, threshold);
      return estimated(gap, threshold, stopping.widened(evidence.bound(), here));
    }
    Outcome limit = limit(gap, threshold);
    if (limit != null) {
      return limit;
    }
    Effort effort = step.advise(gap, threshold, drift);
    if (effort == null && gap * WIDEST_MARGIN <= threshold && !step.isRough()) {
      // After a failed proof the doubt is not the curvature's age, so a refresh must gain
      // something.
      boolean gains = !evidence.binding() || Double.isFinite(step.model.refreshCost(Effort.USUAL));
      effort = gains ? Effort.USUAL : null;
    }
    if (effort != null && !step.fresh) {
      return refresh(gap < goal.recessionGap() ? Effort.BEST : effort);
    }
    monitor.reportGap(here.value, gap, threshold);
    return advance(gap) ? null : recover(stopping, gap);
  }

  private Evidence prove(double gap, double threshold, boolean stalled) {
    return step.proof.attempt(here, new GapProof.Request(gap, threshold, isExact(), stalled));
  }

  private boolean isExact() {
    return step.isAtBest() && step.model.quality() == Quality.EXACT;
  }

  /** A rough Hessian has a wide margin, so it is replaced only at the cost of the steps so far. */
  private boolean isWorthConfirming() {
    return goal.coefficients()
        || !step.isRough()
        || (step.model.canImprove() && step.model.refreshCost(Effort.BEST) <= monitor.iterations());
  }

  private Outcome estimated(double gap, double threshold, double bound) {
    return Outcome.estimated(here.value, gap, threshold, isExact(), bound);
  }

  private boolean isOutOfSteps() {
    int asked = monitor.settings().cycles();
    return monitor.iterations() >= (asked > 0 ? asked : MOST_STEPS);
  }

  private @Nullable Outcome limit(double gap, double threshold) {
    if (isOutOfSteps()) {
      boolean asked = monitor.settings().cycles() > 0;
      return Outcome.limit(
          asked, Outcome.count(monitor.iterations(), "step"), here.value, gap, threshold);
    }
    return monitor.cancelled() ? Outcome.cancelled(here.value) : null;
  }

  /** Takes the step, unless rounding has ended all progress. */
  private boolean advance(double gap) {
    double length =
        idleSteps < step.patience() ? LineSearch.search(step, here.value, Math.abs(here.value)) : 0;
    if (length == 0) {
      return false;
    }
    double fall = here.value - step.trial.value;
    boolean gained = gap < leastGap / 2;
    leastGap = gained ? gap : leastGap;
    // Rounding makes F wander; a true fall is of the size that the decrement foretold.
    boolean fell = fall > 1e-13 * Math.abs(here.value) && fall > gap / 1e3 && fall < gap * 1e3;
    idleSteps = gained || fell ? 0 : idleSteps + 1;
    step.learn(length, gap);
    here.copyFrom(step.trial);
    step.fresh = false;
    monitor.countIteration();
    return true;
  }

  /** After a stall: tries the best curvature, and if that was tried, judges the point. */
  private @Nullable Outcome recover(StoppingTest stopping, double gap) {
    if (step.switchToFloat64()) {
      idleSteps = 0;
      return null;
    } else if (!step.isAtBest()) {
      idleSteps = step.model.canImprove() ? 0 : idleSteps;
      step.evaluate(here);
      return refresh(Effort.BEST);
    }
    double threshold = stopping.objectiveThreshold(here);
    if (!(gap <= WIDEST_MARGIN * threshold) && step.retreat()) {
      idleSteps = 0;
      return null;
    }
    Evidence evidence =
        goal.reduction() == 0 ? prove(Math.min(gap, threshold), threshold, true) : Evidence.NONE;
    double bound = stopping.widened(evidence.bound(), here);
    if (evidence.bound() <= threshold) {
      return Outcome.proved(here.value, bound, threshold);
    } else if (!stopping.isMet(step, gap, Drift.NONE, threshold)) {
      return Outcome.stalled(here.value, gap, threshold);
    }
    return evidence.binding()
        ? Outcome.unproved(here.value, bound, threshold)
        : estimated(gap, threshold, bound);
  }

  private @Nullable Outcome refresh(Effort effort) {
    step.refresh(effort);
    return null;
  }

  private void save(SavedState state) {
    step.save(state);
    state.put("firstValue", firstValue);
    state.put("leastGap", leastGap);
    state.put("idleSteps", idleSteps);
  }

  private void restore(SavedState saved) {
    double[] evaluated = here.pointVector.read().clone();
    step.restore(saved);
    firstValue = saved.getDouble("firstValue", firstValue);
    leastGap = saved.getDouble("leastGap", leastGap);
    idleSteps = saved.getCount("idleSteps", idleSteps);
    if (!Arrays.equals(evaluated, here.pointVector.read())) {
      step.evaluate(here);
    }
  }
}
