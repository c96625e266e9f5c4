package org.incnewton.internal.glm;

import java.util.function.Supplier;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.OpenRows;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Objective;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;

/** A generalised linear model's loss and ridge, open on a back end. */
public final class GlmObjective implements Objective, AutoCloseable {
  public final GlmTask task;
  public final GlmSpec spec;
  public final RowModel model;
  public final Costs costs;
  public final Coordinates coordinates;
  public final Backend backend;
  public final OpenRows rows;
  public final RowWorkspace workspace;
  public final Monitor monitor;

  /** The rows' mean weight: the unit of the objective. */
  public final double meanWeight;

  private boolean compensated;

  public GlmObjective(GlmTask task, Backend backend, Monitor monitor) {
    this.task = task;
    this.backend = backend;
    this.monitor = monitor;
    spec = task.spec();
    model = task.model();
    costs = task.costs().on(backend);
    if (backend.devices().isEmpty()) {
      HeapCheck.onCpu(task);
    }
    coordinates = new Coordinates(model, spec.intercept(), task.penalty());
    meanWeight = task.rows().counts().meanWeight();
    rows = task.rows().open(model, backend, () -> monitor.countPasses(1));
    workspace = rows.workspace();
  }

  /** It starts as the task's, and changes along a path. */
  public Penalty penalty() {
    return coordinates.penalty();
  }

  /** The bytes that the rows, if they are resident, and all matrices share. */
  public long memory() {
    return task.rows().memory(backend);
  }

  /** From now on a gaussian problem's passes are in double-double arithmetic, and over all rows. */
  public void compensate() {
    compensated = true;
  }

  @Override
  public int dimension() {
    return model.dimension();
  }

  @Override
  public int components() {
    return task.rows().counts().rows();
  }

  @Override
  public Evaluation evaluate(RowRange range, double[] point, double[] gradient) {
    monitor.countPasses((double) range.count() / components());
    return compensated
        ? workspace.evaluateCompensated(point, gradient)
        : workspace.evaluate(range, point, gradient);
  }

  @Override
  public Supplier<Evaluation> evaluate(Vector point, Vector gradient) {
    if (compensated) {
      return Objective.super.evaluate(point, gradient);
    }
    monitor.countPasses(1);
    return workspace.evaluate(RowRange.all(components()), point, gradient);
  }

  @Override
  public VectorSpace vectors() {
    return workspace.vectors();
  }

  @Override
  public boolean setProductPrecision(Precision wanted) {
    return workspace.setProductPrecision(wanted);
  }

  @Override
  public Scalar addPenalty(Vector point, Vector gradient) {
    return gradient.addRidge(penalty(), point);
  }

  @Override
  public double addPenalty(double[] point, double[] gradient) {
    return penalty().addRidge(point, gradient);
  }

  /** How far the rows' curvature has moved since a Hessian took it. */
  public Drift drift() {
    return spec.loss().isQuadratic() ? Drift.NONE : workspace.drift();
  }

  @Override
  public void close() {
    workspace.close();
  }
}
