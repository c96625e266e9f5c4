package org.incnewton.internal.glm;

import java.util.function.Supplier;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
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
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Layout;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;

/** A generalised linear model's loss and ridge, open on a back end. */
public final class GlmObjective implements Objective, AutoCloseable {
  private final GlmTask task;

  private final RowModel model;
  private final Costs costs;
  private final Coordinates coordinates;
  private final Backend backend;
  private final OpenRows rows;
  private final RowWorkspace workspace;
  private final Monitor monitor;

  private boolean compensated;

  public GlmObjective(GlmTask task, Backend backend, Monitor monitor) {
    this.task = task;
    this.backend = backend;
    this.monitor = monitor;

    model = task.model();
    costs = task.costs().on(backend);
    if (backend.devices().isEmpty()) {
      HeapCheck.onCpu(task);
    }
    coordinates = new Coordinates(model, hasIntercept(), task.penalty());

    rows = task.rows().open(model, backend, () -> monitor.countPasses(1));
    workspace = rows.workspace();
  }

  public GlmTask task() {
    return task;
  }

  public GlmLoss loss() {
    return task.spec().loss();
  }

  public boolean hasIntercept() {
    return task.spec().intercept();
  }

  public Layout layout() {
    return model.layout();
  }

  /** The centres and scales of the columns in which curvature is held. */
  public Scaling scaling() {
    return model.scaling();
  }

  public Coordinates coordinates() {
    return coordinates;
  }

  /** What a pass of one's own over the rows needs. */
  public RowModel model() {
    return model;
  }

  /** The rows as the back end holds them. */
  public OpenRows rows() {
    return rows;
  }

  /** The rows on the host: all of them if they are in memory, and otherwise a sample. */
  public LabelledRows heldRows() {
    return task.rows().sample();
  }

  /** The rows' mean weight: the unit of the objective. */
  public double meanWeight() {
    return task.rows().counts().meanWeight();
  }

  public Backend backend() {
    return backend;
  }

  /** What work costs on that back end. */
  public Costs costs() {
    return costs;
  }

  public Monitor monitor() {
    return monitor;
  }

  /** For work on the host. */
  public int threads() {
    return monitor.settings().threads();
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
  public boolean allowTf32(boolean allowed) {
    return workspace.allowTf32(allowed);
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
    return loss().isQuadratic() ? Drift.NONE : workspace.drift();
  }

  @Override
  public void close() {
    workspace.close();
  }
}
