package org.incnewton.internal.curve;

import static org.incnewton.internal.curve.Points.sum;
import static org.incnewton.internal.vector.Vectors.dot;
import static org.incnewton.internal.vector.Vectors.length;

import java.util.Arrays;
import org.incnewton.Status;
import org.incnewton.internal.linalg.LevenbergMarquardt;
import org.incnewton.internal.linalg.LevenbergMarquardt.Step;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.CurveLoss.Weighting;
import org.incnewton.internal.spi.RowRange;

/**
 * One run of {@link LevenbergMarquardt} on a back end. A step costs one pass, which gives the value
 * at the trial point and the next model together.
 */
final class TrustRegion {
  private static final int MOST_STEPS = 1000;

  /** Where the objective is flat, this many steps without a shorter Newton step end the run. */
  private static final int PATIENCE = 4;

  /** A step may not leave a parameter less of its effect than this: it would rarely come back. */
  private static final double FADING = 0.03;

  /** A robust loss gets its own curvature once the predicted reduction is below this share. */
  private static final double NEAR = 0.01;

  private final CurveTask task;
  private final Models models;
  private final RowRange rows;
  private final boolean whole;
  private final Metric metric;
  private final Monitor monitor;
  private final double[] typical;
  private final double[] scales;
  private Weighting weighting;
  private int steps;

  TrustRegion(CurveTask task, Models models, RowRange rows, Metric metric, Monitor monitor) {
    this.task = task;
    this.models = models;
    this.rows = rows;
    whole = rows.count() == rows.total();
    this.metric = metric;
    this.monitor = monitor;
    typical = CurveTask.typical(task.start());
    scales = new double[typical.length];
    weighting = firstWeighting(task);
  }

  static Weighting firstWeighting(CurveTask task) {
    return task.robust() ? Weighting.SECANT : Weighting.PLAIN;
  }

  /**
   * Runs from a point where the model is finite.
   *
   * @param tolerance the Newton step at which to stop, in standard errors
   */
  Ending minimize(double[] start, double tolerance) {
    models.current().evaluate(rows, start, weighting);
    metric.update(scales, models.current(), typical);
    LevenbergMarquardt region =
        new LevenbergMarquardt(task.box(), metric.firstShare * length(scales, typical));
    double shortest = Double.POSITIVE_INFINITY;
    int idle = 0;
    while (true) {
      Distance distance = Distance.of(models.current(), rows, task);
      if (whole) {
        double limit = distance.limit(tolerance);
        monitor.reportGap(distance.objective(), distance.gap(), limit * limit / 2);
      }
      if (distance.isWithin(tolerance)) {
        return converged(distance.describe(tolerance));
      }
      idle = distance.isFlat() && distance.decrement() >= shortest ? idle + 1 : 0;
      shortest = idle > 0 ? shortest : distance.decrement();
      if (weighting == Weighting.SECANT && distance.gap() < NEAR * distance.misfit()) {
        weighting = Weighting.NEWTON;
      }
      if (idle >= PATIENCE || !advance(region, distance)) {
        return stopped(distance, tolerance);
      }
      metric.update(scales, models.current(), typical);
    }
  }

  /** Tries ever shorter steps until one is good, and returns whether one was. */
  private boolean advance(LevenbergMarquardt region, Distance distance) {
    Linearization here = models.current();
    while (!isOutOfSteps() && !monitor.cancelled()) {
      steps++;
      if (whole) {
        monitor.countIteration();
      }
      Step step = region.propose(here, scales);
      boolean useful = !Arrays.equals(step.end(), here.point) && step.predictedReduction() > 0;
      if (!useful && !step.cutShort()) {
        return false;
      }
      if (region.accepts(step, useful ? reduction(step, distance) : Double.NaN)) {
        models.accept();
        return true;
      }
    }
    return false;
  }

  /** How much lower the objective is at the end of a step; NaN if the step must not be taken. */
  private double reduction(Step step, Distance distance) {
    Linearization here = models.current();
    Linearization there = models.trial();
    if (!Points.isFinite(step.end()) || !there.evaluate(rows, step.end(), weighting)) {
      return Double.NaN;
    }
    // An amplitude that stops at a bound of 0 rightly takes all effect from the rest of its term.
    double least = step.cutShort() ? 0 : FADING * Math.sqrt(there.objective() / here.objective());
    for (int j = 0; j < scales.length; j++) {
      if (there.norms[j] < least * here.norms[j]) {
        return Double.NaN;
      }
    }
    double reduction = here.objective() - there.objective();
    double expected = step.cutShort() ? step.predictedReduction() : distance.gap();
    // The trapezium rule on the slope does not cancel, so it sees on to the last digits of x.
    return expected <= distance.noise() && Math.abs(reduction) <= 2 * distance.noise()
        ? -dot(sum(here.gradient, there.gradient), step.change()) / 2
        : reduction;
  }

  /** Whether the caller's count of steps holds, in place of our own limit. */
  private boolean isCounted() {
    return whole && monitor.settings().cycles() > 0;
  }

  private boolean isOutOfSteps() {
    return isCounted() ? monitor.iterations() >= monitor.settings().cycles() : steps >= MOST_STEPS;
  }

  private Ending stopped(Distance distance, double tolerance) {
    String left = distance.describe(tolerance);
    if (monitor.cancelled()) {
      return ending(Status.CANCELLED, "the caller stopped the fit");
    }
    if (isCounted() && isOutOfSteps()) {
      return ending(
          Status.CYCLES_DONE, "after " + Outcome.count(monitor.iterations(), "step") + " " + left);
    }
    if (distance.isFlat()) {
      return converged("rounding leaves no step that makes progress; " + left);
    }
    String cause = isOutOfSteps() ? "after " + steps + " steps " : "no step makes progress, but ";
    return ending(Status.NOT_CONVERGED, cause + left);
  }

  private Ending converged(String message) {
    return ending(Status.CONVERGED, message);
  }

  private Ending ending(Status status, String message) {
    return Ending.at(models.current(), status, message);
  }
}
