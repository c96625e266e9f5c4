package org.incnewton.internal.curve;

import static org.incnewton.internal.vector.Vectors.copy;
import static org.incnewton.internal.vector.Vectors.dot;

import java.util.Arrays;
import org.incnewton.Status;
import org.incnewton.internal.solve.AccumulatedHessian;
import org.incnewton.internal.solve.IncrementalCycles;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Objective;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.solve.RowPartition;
import org.incnewton.internal.spi.CurveLoss.Weighting;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.RowRange;

/**
 * Incremental Gauss-Newton, the extended Kalman filter, on a square-root factor. It is {@link
 * IncrementalCycles} with a block of rows as the component and JᵀJ in place of its Hessian: EKF
 * with unit steps, and EKF-S with a variable rule.
 */
final class KalmanFilter implements AccumulatedHessian {
  private static final int BLOCK_SIZE = 128;

  /** The share of the data's curvature that stands for the paper's H = 0, which has no inverse. */
  private static final double NO_PRIOR = 1e-14;

  private final CurveTask task;
  private final Monitor monitor;
  private final Linearization whole;
  private final Linearization filter;
  private final RowRange all;
  private final RowPartition blocks;
  private final Weighting weighting;
  private double bound;
  private double savedBound;

  KalmanFilter(CurveTask task, Models models, Monitor monitor) {
    this.task = task;
    this.monitor = monitor;
    whole = models.current();
    filter = models.trial();
    all = RowRange.all(task.problem().rows());
    blocks = RowPartition.of(all.total(), monitor.settings(), BLOCK_SIZE);
    weighting = TrustRegion.firstWeighting(task);
  }

  Ending run() {
    setPrior();
    double[] point = task.start().clone();
    Outcome outcome = new IncrementalCycles(new Whole(), this, monitor, point).run();
    if (outcome.status() != Status.CONVERGED) {
      return new Ending(outcome.status(), outcome.message(), point, outcome.objective(), false);
    }
    // H may hold far more curvature from a poor start than there is here, and so hide a long way.
    whole.evaluate(all, point, weighting);
    Distance left = Distance.of(whole, all, task);
    double tolerance = monitor.settings().tolerance();
    return left.isFlat() || left.gap() <= tolerance * left.misfit()
        ? Ending.at(whole, Status.CONVERGED, outcome.message())
        : Ending.at(whole, Status.NOT_CONVERGED, "the filter has stalled");
  }

  @Override
  public int components() {
    return blocks.count();
  }

  @Override
  public boolean opensWithPenalty() {
    return false;
  }

  @Override
  public boolean absorb(int component, double[] point, double[] gradient) {
    boolean finite = filter.absorb(blocks.get(component), point, weighting);
    copy(filter.gradient, gradient);
    bound = Math.max(bound, dot(filter.norms, filter.norms));
    return finite;
  }

  @Override
  public void solve(double[] vector) {
    filter.factor.solve(vector);
  }

  @Override
  public void multiplyRoot(double[] vector, double[] product) {
    filter.factor.multiplyFactor(vector, product);
  }

  /** The largest trace of a block's JᵀJ so far. */
  @Override
  public double bound() {
    return bound;
  }

  @Override
  public void snapshot() {
    filter.factor.snapshot();
    savedBound = bound;
  }

  @Override
  public void restore() {
    filter.factor.restore();
    bound = savedBound;
  }

  @Override
  public void close() {}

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

  /** The pass that judges each cycle. */
  private final class Whole implements Objective {
    @Override
    public int dimension() {
      return whole.point.length;
    }

    @Override
    public int components() {
      return all.total();
    }

    @Override
    public Evaluation evaluate(RowRange rows, double[] point, double[] gradient) {
      whole.evaluate(rows, point, weighting);
      copy(whole.gradient, gradient);
      return new Evaluation(whole.objective(), whole.sums.squaredSlopes(), whole.sums.curvature());
    }

    @Override
    public double addPenalty(double[] point, double[] gradient) {
      return 0;
    }
  }
}
