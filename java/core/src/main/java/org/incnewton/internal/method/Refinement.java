package org.incnewton.internal.method;

/**
 * Iterative refinement for a quadratic objective: whole Newton steps with one exact factor, for as
 * long as they gain digits. The result is as accurate as the gradient, whatever the tolerance.
 */
public final class Refinement {
  private static final int MOST_STEPS = 12;

  private Refinement() {}

  /** Moves {@code point} itself. */
  public static Outcome run(
      Objective objective, Preconditioner hessian, Monitor monitor, double[] point) {
    Iterate here = new Iterate(point).evaluate(objective);
    if (!Double.isFinite(here.value + Vectors.largest(here.gradient))) {
      return Outcome.notFiniteAtStart(here.value);
    }
    hessian.refresh(Preconditioner.Effort.UTMOST);
    monitor.countRefresh();
    StoppingRule stopping =
        new StoppingRule(hessian, Goal.OBJECTIVE, monitor.settings().tolerance(), here.value);
    double[] step = new double[point.length];
    double lastGap = Double.POSITIVE_INFINITY;
    for (int steps = 0; ; steps++) {
      Vectors.copy(here.gradient, step);
      hessian.solve(step);
      double gap = Math.abs(Vectors.dot(here.gradient, step)) / 2;
      double threshold = stopping.threshold(here);
      monitor.reportGap(here.value, gap, threshold);
      if (gap == 0 || !(gap < lastGap / 16) || steps == MOST_STEPS) {
        return gap <= threshold
            ? Outcome.converged(here.value, gap, threshold)
            : Outcome.stalled(here.value, gap, threshold);
      } else if (monitor.cancelled()) {
        return Outcome.cancelled(here.value);
      }
      lastGap = gap;
      Vectors.combine(point, -1, step, point);
      here.evaluate(objective);
      monitor.countIteration();
    }
  }
}
