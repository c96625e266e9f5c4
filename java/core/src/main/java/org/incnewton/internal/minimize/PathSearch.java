package org.incnewton.internal.minimize;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.vector.Vectors;

/** The line search. It follows a step's path as the bounds bend it, and may lengthen the step. */
final class PathSearch {
  /** The share of the first-order gain that a step must make: Armijo's constant. */
  private static final double SUFFICIENT = 1e-4;

  /**
   * A whole step is doubled while its end is still this steep, relative to its start, as on e⁻ˣ.
   */
  private static final double STILL_STEEP = 0.35;

  /** The share of the way that an unknown goes to a bound at which the objective is not finite. */
  private static final double TO_BOUNDARY = 0.99;

  private static final int MOST_TRIALS = 60;

  private final SumFunction function;
  private Point trial;
  private Point further;

  /** The multiple of the step that the last search took. */
  double length;

  PathSearch(SumFunction function) {
    this.function = function;
    trial = new Point(function.dimension());
    further = new Point(function.dimension());
  }

  /**
   * Returns a better point, and keeps {@code here} as scratch space; or null if there is none.
   *
   * @param polishing whether only the whole step is worth trying
   */
  @Nullable
  Point search(Point here, double[] step, Order order, boolean polishing) {
    length = 1;
    for (int trials = polishing ? 1 : MOST_TRIALS; trials > 0; trials--) {
      function.evaluateAlong(here, length, step, order, trial);
      if (!isUsable(trial) && stopShortOfBounds(here)) {
        function.evaluate(trial, order);
      }
      double slope = slopeBetween(here, trial, here.gradient);
      double change = trial.value - here.value;
      boolean hidden = -slope <= 100 * here.noise() && change <= here.noise();
      if (slope < 0 && isUsable(trial) && (change <= SUFFICIENT * slope || hidden)) {
        if (length == 1 && !hidden) {
          lengthen(here, step, order);
        }
        Point found = trial;
        trial = here;
        return found;
      } else if (Arrays.equals(here.x, trial.x)) {
        return null;
      }
      // The least point of the parabola through what is known, within limits.
      double share = slope < 0 && change > slope ? slope / (2 * (slope - change)) : 0;
      length *= Math.max(0.1, Math.min(0.5, Double.isFinite(share) ? share : 0));
    }
    return null;
  }

  /**
   * Draws the trial back from the bounds that it has just reached, if there are any. On 0 × log(m)
   * with m ≥ 0, a shorter step for all would keep the other unknowns from their minimum too.
   */
  private boolean stopShortOfBounds(Point here) {
    SumTask task = function.task;
    boolean reached = false;
    for (int j = 0; j < here.x.length; j++) {
      double end = trial.x[j];
      if (end != here.x[j] && (end == task.lower()[j] || end == task.upper()[j])) {
        double near = here.x[j] + TO_BOUNDARY * (end - here.x[j]);
        trial.x[j] = near == end ? here.x[j] : near;
        reached = true;
      }
    }
    return reached;
  }

  private static boolean isUsable(Point point) {
    return point.isFinite() || point.value == Double.NEGATIVE_INFINITY;
  }

  private void lengthen(Point here, double[] step, Order order) {
    while (trial.isFinite()
        && Vectors.largest(trial.x) < Recession.FAR
        && slopeBetween(here, trial, trial.gradient)
            < STILL_STEEP * slopeBetween(here, trial, here.gradient)) {
      function.evaluateAlong(here, 2 * length, step, order, further);
      if (!isUsable(further) || !(further.value < trial.value)) {
        return;
      }
      Point better = further;
      further = trial;
      trial = better;
      length *= 2;
    }
  }

  private static double slopeBetween(Point from, Point to, double[] gradient) {
    double slope = 0;
    for (int j = 0; j < gradient.length; j++) {
      slope += gradient[j] * (to.x[j] - from.x[j]);
    }
    return slope;
  }
}
