package org.incnewton.internal.solve;

import java.util.Arrays;
import org.incnewton.Status;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.solve.Preconditioner.Effort;
import org.incnewton.internal.solve.Preconditioner.Quality;
import org.incnewton.internal.spi.Drift;

/**
 * An incremental Newton {@link Sweep}, and then L-BFGS on exact gradients, preconditioned by the
 * accumulated Hessian. Only the preconditioner is approximate.
 */
public final class NewtonDriver {
  private static final int MOST_STEPS = 20_000;

  /** A margin of doubt above this is cheaper to remove by a refresh than by more steps. */
  private static final double WIDEST_MARGIN = 1000;

  /** How many Newton steps ahead {@link #lookAhead} looks. */
  private static final double FAR = 30;

  /** Steps in a row that lower neither the objective nor the gap, before that counts as a stall. */
  private static final int PATIENCE = 8;

  private final Objective objective;
  private final Preconditioner preconditioner;
  private final Goal goal;
  private final Monitor monitor;
  private final Iterate here;
  private final double[] step;
  private final QuasiNewton corrections;
  private final LineSearch lineSearch;
  private final RefreshRule refreshRule;

  /** Whether the preconditioner was made at this very point. */
  private boolean fresh;

  private double leastGap = Double.POSITIVE_INFINITY;
  private int idleSteps;
  private double firstValue;

  /** For a checkpoint: all that makes the preconditioner again, once it is not the sweep's. */
  private final SavedState lastRefresh = SavedState.saving();

  /** The method moves {@code point} itself, so it always holds the best point so far. */
  public NewtonDriver(
      Objective objective,
      Preconditioner preconditioner,
      Goal goal,
      Monitor monitor,
      double[] point) {
    this.objective = objective;
    this.preconditioner = preconditioner;
    this.goal = goal;
    this.monitor = monitor;
    here = new Iterate(point);
    step = new double[point.length];
    corrections = new QuasiNewton(preconditioner, point.length);
    lineSearch = new LineSearch(objective);
    refreshRule = new RefreshRule(preconditioner);
  }

  /** A warm start is near the optimum already, and has no sweep. */
  public Outcome run(boolean warm) {
    SavedState saved = monitor.resume();
    if (saved != null && saved.has("refresh.point")) {
      repeatRefresh(saved);
    } else if (!open(warm)) {
      return Outcome.notFiniteAtStart(here.value);
    }
    if (saved != null) {
      restore(saved);
    }
    // An opening that was cut short is not the one that a resumed fit would repeat.
    boolean saves = monitor.keepsCheckpoint() && !monitor.cancelled();
    StoppingRule stopping =
        new StoppingRule(preconditioner, goal, monitor.settings().tolerance(), firstValue);
    Outcome outcome = null;
    while (outcome == null) {
      outcome = iterate(stopping);
      if (saves && (fresh || outcome != null || !preconditioner.refreshIsFree())) {
        monitor.save(this::keep, outcome != null);
      }
    }
    return outcome;
  }

  /** Evaluates a first point, and makes a preconditioner if it is finite. */
  private boolean open(boolean warm) {
    int firstBlock = warm ? 0 : preconditioner.firstBlock();
    boolean ready = false;
    if (firstBlock > 0) {
      ready = new Sweep(objective, preconditioner, monitor).run(here, firstBlock);
    } else {
      here.evaluate(objective);
    }
    if (!Double.isFinite(here.value + Vectors.largest(here.gradient))) {
      return false;
    }
    if (!ready) {
      refresh(Effort.USUAL);
    }
    firstValue = here.value;
    return true;
  }

  /** The state between steps. The preconditioner is made again, so a checkpoint holds no matrix. */
  private void keep(SavedState state) {
    state.keepPoint("point", here.point);
    firstValue = state.keep("firstValue", firstValue);
    fresh = state.keep("fresh", fresh);
    leastGap = state.keep("leastGap", leastGap);
    idleSteps = state.keep("idleSteps", idleSteps);
    corrections.keep(state, step.length);
    refreshRule.keep(state);
    state.addAll(lastRefresh);
  }

  private void repeatRefresh(SavedState saved) {
    preconditioner.keep(saved);
    saved.keepPoint("refresh.point", here.point);
    here.evaluate(objective);
    refresh(saved.keep("refresh.effort", Effort.USUAL));
  }

  private void restore(SavedState saved) {
    double[] evaluated = here.point.clone();
    keep(saved);
    if (!Arrays.equals(evaluated, here.point)) {
      here.evaluate(objective);
    }
  }

  /** Ends the run, refreshes the preconditioner, or takes a step. */
  private @Nullable Outcome iterate(StoppingRule stopping) {
    if (!fresh && preconditioner.refreshIsFree()) {
      return refresh(Effort.USUAL);
    }
    corrections.solve(here.gradient, step);
    double gap = Vectors.dot(here.gradient, step) / 2;
    double threshold = stopping.threshold(here);
    if (!(gap >= 0 && gap < Double.POSITIVE_INFINITY)) {
      return recover(stopping, Double.POSITIVE_INFINITY);
    }
    if (here.value < goal.escapeValue()) {
      return escaped(here.point.clone());
    }
    Drift drift = fresh ? Drift.NONE : preconditioner.drift();
    double cautiousGap = stopping.cautiousGap(here, gap, drift);
    boolean met = cautiousGap <= threshold;
    if (met && goal.coefficients() && !atUtmost()) {
      return refresh(Effort.UTMOST);
    }
    if ((met || gap < goal.escapeGap()) && goal.escapeGap() > 0 && atUtmost()) {
      // Near a finite optimum this slope is FAR − 1; where the loss only fades, it is 0.
      double slope = lookAhead(gap);
      if (slope > -0.01 && slope < FAR / 10 && gap > stopping.floor(here)) {
        return escaped(negated(step));
      }
      met &= !(slope < FAR / 2) || gap <= stopping.floor(here);
    }
    if (met) {
      monitor.reportGap(here.value, gap, threshold);
      return Outcome.converged(here.value, gap, threshold);
    }
    Outcome limit = limit(gap, threshold);
    if (limit != null) {
      return limit;
    }
    Effort effort = refreshRule.advise(gap, threshold / StoppingRule.LEAST_MARGIN, drift);
    if (effort == null && gap * WIDEST_MARGIN <= threshold && !isRough()) {
      effort = Effort.USUAL;
    }
    if (effort != null && !fresh) {
      return refresh(gap < goal.escapeGap() ? Effort.UTMOST : effort);
    }
    monitor.reportGap(here.value, gap, threshold);
    return advance(gap) ? null : recover(stopping, gap);
  }

  private @Nullable Outcome limit(double gap, double threshold) {
    int asked = monitor.settings().cycles();
    if (monitor.iterations() >= (asked > 0 ? asked : MOST_STEPS)) {
      return Outcome.limit(
          asked > 0, Outcome.count(monitor.iterations(), "step"), here.value, gap, threshold);
    }
    return monitor.cancelled() ? Outcome.cancelled(here.value) : null;
  }

  /** Takes the step, unless rounding has ended all progress. */
  private boolean advance(double gap) {
    int patience = isRough() ? PATIENCE * PATIENCE : PATIENCE;
    if (idleSteps >= patience || !lineSearch.search(here, step, 2 * gap)) {
      return false;
    }
    double fall = here.value - lineSearch.trial.value;
    boolean gained = gap < leastGap / 2;
    leastGap = gained ? gap : leastGap;
    // Rounding makes F wander; a true fall is of the size that the decrement foretold.
    boolean fell = fall > 1e-13 * Math.abs(here.value) && fall > gap / 1e3 && fall < gap * 1e3;
    idleSteps = gained || fell ? 0 : idleSteps + 1;
    corrections.learn(here, lineSearch.trial);
    here.copyFrom(lineSearch.trial);
    monitor.countIteration();
    fresh = false;
    return true;
  }

  /** After a stall: tries the best preconditioner, and if that was tried, judges the point. */
  private @Nullable Outcome recover(StoppingRule stopping, double gap) {
    if (!atUtmost()) {
      idleSteps = preconditioner.canImprove() ? 0 : idleSteps;
      here.evaluate(objective);
      return refresh(Effort.UTMOST);
    }
    double threshold = stopping.objectiveThreshold(here);
    return stopping.cautiousGap(here, gap, Drift.NONE) <= threshold
        ? Outcome.converged(here.value, gap, threshold)
        : Outcome.stalled(here.value, gap, threshold);
  }

  private @Nullable Outcome refresh(Effort effort) {
    if (monitor.keepsCheckpoint()) {
      preconditioner.keep(lastRefresh);
      lastRefresh.keep("refresh.point", here.point.clone());
      lastRefresh.keep("refresh.effort", effort);
    }
    preconditioner.refresh(effort);
    monitor.countRefresh();
    // A rough preconditioner knows none of what the corrections have learnt, so short of a last
    // resort they stay.
    if (!isRough() || effort == Effort.UTMOST) {
      corrections.forget();
    }
    refreshRule.refreshed();
    fresh = true;
    return null;
  }

  /** The slope far along the Newton step, in units of the decrement. */
  private double lookAhead(double gap) {
    return lineSearch.slopeAt(here, step, FAR) / (2 * gap);
  }

  private boolean atUtmost() {
    return fresh && !preconditioner.canImprove();
  }

  private boolean isRough() {
    return preconditioner.quality() == Quality.ROUGH;
  }

  private Outcome escaped(double[] direction) {
    return new Outcome(
        Status.NO_FINITE_OPTIMUM, "the objective has no finite optimum", here.value, direction);
  }

  private static double[] negated(double[] vector) {
    double[] copy = vector.clone();
    Vectors.scale(copy, -1);
    return copy;
  }
}
