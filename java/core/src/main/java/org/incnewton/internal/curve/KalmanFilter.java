package org.incnewton.internal.curve;

import java.util.Arrays;
import org.incnewton.Status;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.method.Blocks;
import org.incnewton.internal.method.Monitor;
import org.incnewton.internal.spi.CurveLoss.Weighting;
import org.incnewton.internal.spi.Rows;

/**
 * Incremental Gauss-Newton, the extended Kalman filter, on a square-root factor. It is the paper's
 * iteration with a block of rows as the component and JᵀJ in place of its Hessian.
 */
final class KalmanFilter {
  private static final int MOST_CYCLES = 100;

  /** The share of the data's curvature that stands for the paper's H = 0, which has no inverse. */
  private static final double NO_PRIOR = 1e-14;

  private final CurveTask task;
  private final Monitor monitor;
  private final Linearization whole;
  private final Linearization filter;
  private final Rows all;
  private final Weighting weighting;

  KalmanFilter(CurveTask task, Models models, Monitor monitor) {
    this.task = task;
    this.monitor = monitor;
    whole = models.current();
    filter = models.trial();
    all = Rows.all(task.problem().rows());
    weighting = TrustRegion.firstWeighting(task);
  }

  Ending run() {
    SolverSettings settings = monitor.settings();
    int cycles = settings.cycles() > 0 ? settings.cycles() : MOST_CYCLES;
    int size = Blocks.of(all.total(), settings, 128).size();
    double[] x = task.start();
    setPrior();
    for (int cycle = 1; ; cycle++) {
      for (int from = 0, to; from < all.total() && !monitor.cancelled(); from = to) {
        to = from + Math.min(size, all.total() - from);
        filter.absorb(Rows.range(from, to, all.total()), x, weighting);
        x = Points.sum(x, filter.descent());
      }
      monitor.countIteration();
      if (!whole.evaluate(all, x, weighting)) {
        return new Ending(
            Status.FAILED, "the iteration diverged in cycle " + cycle, x, whole.objective(), false);
      }
      Distance distance = Distance.of(whole, all, task);
      monitor.report(distance.objective(), distance.gap(), (double) cycle / cycles);
      Status status = settings.cycles() > 0 ? Status.CYCLES_DONE : Status.NOT_CONVERGED;
      status =
          monitor.cancelled() ? Status.CANCELLED : distance.isFlat() ? Status.CONVERGED : status;
      if (cycle >= cycles || status == Status.CANCELLED || status == Status.CONVERGED) {
        return new Ending(
            status, distance.describe(settings.tolerance()), x, distance.objective(), false);
      }
    }
  }

  /**
   * Starts H from the curvature of one average row, so that the first few rows cannot throw x to
   * where their linearisation means nothing. A model that is linear in x needs no such care.
   */
  private void setPrior() {
    int n = task.start().length;
    double root = Math.sqrt(isLinear() ? NO_PRIOR : 1.0 / all.total());
    whole.evaluate(all, task.start(), weighting);
    whole.newtonStep();
    double[][] rows = new double[n][n];
    double[] column = new double[n];
    for (int j = 0; j < n; j++) {
      double[] unit = new double[n];
      unit[j] = root;
      whole.factor.multiplyFactor(unit, column);
      for (int i = 0; i < n; i++) {
        rows[i][j] = column[i];
      }
    }
    filter.factor.resetFactor(new double[n]);
    filter.factor.updateFactor(rows, n);
  }

  private boolean isLinear() {
    double[] elsewhere = CurveTask.typical(task.start());
    Arrays.setAll(elsewhere, j -> task.start()[j] + elsewhere[j] / (j + Math.PI));
    boolean same = filter.evaluate(all, elsewhere, weighting);
    for (int j = 0; j < elsewhere.length; j++) {
      same &= Math.abs(filter.norms[j] - whole.norms[j]) <= 1e-9 * whole.norms[j];
    }
    return same;
  }
}
