package org.incnewton.internal.glm;

import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Objective;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;

/** A generalised linear model's objective, open on a back end. */
public final class GlmObjective implements Objective, AutoCloseable {
  public final GlmSpec spec;
  public final GlmProblem problem;
  public final Coordinates coordinates;
  public final Backend backend;
  public final RowWorkspace workspace;
  public final Monitor monitor;

  /** The rows' mean weight: the unit of the objective. */
  public final double meanWeight;

  private boolean compensated;

  public GlmObjective(GlmSpec spec, GlmProblem problem, Backend backend, Monitor monitor) {
    this.spec = spec;
    this.problem = problem;
    this.backend = backend;
    this.monitor = monitor;
    coordinates = new Coordinates(problem, spec);
    double[] weights = problem.weights();
    double total = 0;
    for (int row = 0; weights != null && row < weights.length; row++) {
      total += weights[row];
    }
    meanWeight = weights == null ? 1 : total / weights.length;
    workspace = backend.open(problem);
  }

  /** From now on a gaussian problem's passes are in double-double arithmetic, and over all rows. */
  void compensate() {
    compensated = true;
  }

  @Override
  public int dimension() {
    return problem.dimension();
  }

  @Override
  public int components() {
    return problem.rows();
  }

  @Override
  public Evaluation evaluate(RowRange rows, double[] point, double[] gradient) {
    monitor.countPasses((double) rows.count() / problem.rows());
    return compensated
        ? workspace.evaluateCompensated(point, gradient)
        : workspace.evaluate(rows, point, gradient);
  }

  @Override
  public double addPenalty(double[] point, double[] gradient) {
    return spec.addPenalty(point, problem.width(), gradient);
  }

  @Override
  public void close() {
    workspace.close();
  }
}
