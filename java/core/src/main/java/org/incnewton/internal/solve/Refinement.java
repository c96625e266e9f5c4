package org.incnewton.internal.solve;

import java.util.function.Consumer;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.vector.Vectors;

/**
 * Iterative refinement for a quadratic objective: whole Newton steps with one exact factor, for as
 * long as they gain digits. The result is as accurate as the gradient, whatever the tolerance.
 */
public final class Refinement {
  private static final int MOST_STEPS = 12;

  /** Where a step leaves this share of the gap, the next leaves only rounding. */
  private static final double MOST_DIGITS = 1e-14;

  private Refinement() {}

  /**
   * Moves {@code point} itself. Where solves are dear it ends once a step has gained most digits,
   * without seeing that the next gains none.
   */
  public static Outcome run(
      Objective objective, Preconditioner hessian, Monitor monitor, double[] point) {
    // The last gap, and the first value.
    double[] history = {Double.POSITIVE_INFINITY, Double.NaN};
    Consumer<SavedState> state =
        saved -> {
          saved.put("point", point);
          saved.put("refinement", history);
        };
    SavedState earlier = monitor.resume();
    if (earlier != null) {
      earlier.readPoint("point", point);
      earlier.read("refinement", history);
    }
    Iterate here = new Iterate(point).evaluate(objective);
    history[1] = Double.isNaN(history[1]) ? here.value : history[1];
    if (!here.isFinite()) {
      return Outcome.notFiniteAtStart(here.value);
    }
    hessian.refresh(CurvatureModel.Effort.BEST);
    monitor.countRefresh();
    GapThreshold thresholds =
        new GapThreshold(
            () -> hessian.roundingFloor(point),
            Goal.objective(monitor.settings().tolerance()),
            history[1]);
    double[] step = new double[point.length];
    while (true) {
      Vectors.copy(here.gradient, step);
      hessian.solve(step);
      double gap = Math.abs(Vectors.dot(here.gradient, step)) / 2;
      double threshold = thresholds.at(here);
      monitor.reportGap(here.value, gap, threshold);
      if (hessian.solvesIteratively()
          && gap <= threshold
          && gap < MOST_DIGITS * history[0]
          && Double.isFinite(history[0])) {
        Vectors.combine(point, -1, step, point);
        return Outcome.converged(here.value, gap, threshold);
      } else if (gap == 0 || !(gap < history[0] / 16) || monitor.iterations() >= MOST_STEPS) {
        return gap <= threshold
            ? Outcome.estimated(
                here.value,
                gap,
                threshold,
                hessian.quality() == CurvatureModel.Quality.EXACT,
                Double.POSITIVE_INFINITY)
            : Outcome.stalled(here.value, gap, threshold, true);
      } else if (monitor.cancelled()) {
        return Outcome.cancelled(here.value);
      }
      history[0] = gap;
      Vectors.combine(point, -1, step, point);
      here.evaluate(objective);
      monitor.countIteration();
      monitor.save(state, false);
    }
  }
}
