package org.incnewton.internal.hessian;

import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurvatureBlocks;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.Vector;

/** Matrices on the device: the whole Hessian, or a block for each class. */
final class DenseHessian implements StoredHessian {
  /** The mean block's share for each unit of a step's length, beyond a length that is safe. */
  private static final double DAMPING_PER_MOVE = 0.2;

  private static final double SAFE_MOVE = 0.2;

  private final Backend backend;
  private final Precision precision;
  private final RowWorkspace workspace;
  private final Monitor monitor;
  private final CurvatureBlocks matrix;

  /** Of so many diagonal blocks. One block is the whole matrix. */
  DenseHessian(GlmObjective objective, int blocks, Precision precision) {
    this.precision = precision;
    backend = objective.backend();
    workspace = objective.rows().workspace();
    monitor = objective.monitor();
    matrix = objective.backend().blocks(blocks, objective.dimension() / blocks, precision);
  }

  @Override
  public void clear() {
    matrix.clear();
  }

  @Override
  public void add(RowRange rows, ImportanceSampling sampling) {
    int blocks = matrix.blocks().size();
    if (blocks == 1) {
      workspace.accumulate(rows, sampling, matrix.blocks().get(0));
    } else {
      ImportanceSampling each = new ImportanceSampling(sampling.budget() / blocks, sampling.seed());
      workspace.accumulateClasses(rows, each, matrix);
    }
  }

  /**
   * A class that is unlikely has almost no curvature, so that Newton's step would raise it far too
   * much. While steps are long, each block therefore gains a share of their mean, which bounds the
   * move of its linear predictor however the columns are correlated.
   */
  @Override
  public boolean dampAfter(double move) {
    double share = Math.min(1, DAMPING_PER_MOVE * (move - SAFE_MOVE));
    if (matrix.blocks().size() == 1 || !(share > 0)) {
      return false;
    }
    try (Curvature mean = backend.curvature(matrix.blocks().get(0).dimension(), precision)) {
      matrix.addMean(share, mean);
    }
    return true;
  }

  @Override
  public void diagonal(double[] diagonal) {
    matrix.diagonal(diagonal);
  }

  @Override
  public boolean factor(double[] shift) {
    monitor.countFactorization();
    return matrix.factor(shift);
  }

  @Override
  public boolean factor(double[] shift, boolean[] free) {
    monitor.countFactorization();
    return matrix.factor(shift, free);
  }

  @Override
  public void solve(double[] vector) {
    solve(Vector.of(vector));
  }

  @Override
  public void solve(Vector vector) {
    matrix.solve(vector);
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    matrix.multiply(vector, product);
  }

  @Override
  public void close() {
    matrix.close();
  }
}
