package org.incnewton.internal.solve;

import org.incnewton.DeviceException;
import org.incnewton.Status;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.solve.CurvatureModel.Effort;
import org.incnewton.internal.solve.StoppingTest.Verdict;
import org.incnewton.internal.spi.Drift;

/**
 * The default method's loop, for every kind of {@link NewtonStep}: work out a step, test whether to
 * stop, buy new curvature if that pays, and search along the step.
 */
public final class NewtonDriver {
  private final NewtonStep step;
  private final Iterate here;
  private final Goal goal;
  private final Monitor monitor;
  private final RefreshPolicy refreshes;
  private final StallDetector stalls = new StallDetector();
  private final double firstValue;
  private final StoppingTest stopping;

  private NewtonDriver(NewtonStep step, Goal goal, @Nullable SavedState saved) {
    this.step = step;
    this.goal = goal;
    here = step.iterate();
    monitor = step.monitor();
    refreshes = step.refreshPolicy();
    firstValue = saved == null ? here.value : saved.getDouble("firstValue", here.value);
    refreshes.startRun();
    if (saved != null) {
      step.restore(saved);
      stalls.restore(saved);
    }
    stopping = new StoppingTest(step, goal, firstValue);
  }

  /** Goes on from the step's present point, or from the checkpoint if there is one. */
  public static Outcome minimize(NewtonStep step, Goal goal) {
    Iterate here = step.iterate();
    try {
      SavedState saved = step.monitor().resume();
      Outcome outcome =
          step.open(saved)
              ? new NewtonDriver(step, goal, saved).run()
              : Outcome.notFiniteAtStart(here.value);
      here.pointVector.edit();
      return outcome;
    } catch (DeviceException failure) {
      try {
        // Whoever carries on wants the last point, if the device that holds it still answers.
        here.pointVector.read();
      } catch (DeviceException again) {
        failure.addSuppressed(again);
      }
      throw failure;
    }
  }

  private Outcome run() {
    // An opening that was cut short is not the one that a resumed fit would repeat.
    boolean saves = monitor.keepsCheckpoint() && !monitor.cancelled();
    while (true) {
      Outcome outcome = takeTurn();
      if (saves && (outcome != null || !refreshes.hasFreeRefresh())) {
        monitor.save(this::save, outcome != null);
      }
      if (outcome != null) {
        if (!step.switchToFloat64()) {
          return outcome;
        }
        // The result is evaluated again, but a fit that resumes goes on as this one would have.
        saves &= !monitor.isAtLimit() && !monitor.cancelled();
      }
    }
  }

  /** Refreshes the curvature, or takes a step, or returns how the run ends. */
  private @Nullable Outcome takeTurn() {
    if (refreshes.isDue()) {
      return refresh(Effort.USUAL);
    }
    double threshold = stopping.threshold();
    Proposal proposal = step.propose(threshold);
    double gap = proposal.predictedReduction();
    if (!(gap >= 0)) {
      return recover(proposal, Double.POSITIVE_INFINITY);
    }
    Drift drift = refreshes.drift();
    Verdict verdict = stopping.judge(proposal, threshold, drift);
    if (verdict.outcome() != null) {
      return report(verdict.outcome(), gap, threshold);
    } else if (verdict.needsBestHessian()) {
      return refresh(Effort.BEST);
    } else if (monitor.isAtLimit()) {
      return outOfSteps(gap, threshold);
    } else if (monitor.cancelled()) {
      return Outcome.cancelled(here.value);
    }
    Effort effort = refreshes.advise(gap, threshold, drift, verdict.refuted());
    if (effort != null) {
      return refresh(goal.testsRecessionAt(gap) ? Effort.BEST : effort);
    }
    monitor.reportGap(here.value, gap, threshold);
    return advance(proposal) ? null : recover(proposal, gap);
  }

  private @Nullable Outcome refresh(Effort effort) {
    step.refresh(effort);
    return null;
  }

  private Outcome report(Outcome outcome, double gap, double threshold) {
    if (outcome.status() == Status.CONVERGED) {
      monitor.reportGap(here.value, gap, threshold);
    }
    return outcome;
  }

  private Outcome outOfSteps(double gap, double threshold) {
    String steps = Outcome.count(monitor.iterations(), "step");
    return Outcome.limit(monitor.settings().cycles() > 0, steps, here.value, gap, threshold);
  }

  /** Searches along the step and takes it. False if no length gains, or the run has stalled. */
  private boolean advance(Proposal proposal) {
    if (stalls.hasStalled(proposal.patience())) {
      return false;
    }
    double before = here.value;
    double passes = monitor.passes();
    double length = LineSearch.search(proposal, before, Math.abs(before));
    refreshes.spent(monitor.passes() - passes);
    if (length == 0) {
      return false;
    }
    proposal.accept(length);
    stalls.stepped(proposal.predictedReduction(), length, before, here.value);
    monitor.countIteration();
    return true;
  }

  /**
   * After a stall: tries float64, the best curvature and more damping, and then judges the point.
   */
  private @Nullable Outcome recover(Proposal proposal, double gap) {
    if (step.switchToFloat64()) {
      stalls.reset();
      return null;
    } else if (refreshes.isBestCurvature()
        && stopping.isFarFromOptimum(gap)
        && step.increaseDamping()) {
      stalls.reset();
      return null;
    } else if (!refreshes.isAtBest()) {
      if (refreshes.canImprove()) {
        stalls.reset();
      }
      step.reevaluate();
      return refresh(Effort.BEST);
    }
    return stopping.judgeStall(proposal, gap);
  }

  private void save(SavedState state) {
    step.save(state);
    stalls.save(state);
    state.put("firstValue", firstValue);
  }
}
