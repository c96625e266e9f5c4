package org.incnewton.internal.hessian;

import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurvatureBlocks;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.Vector;

/** Matrices on the device: the whole Hessian, or a block for each class. */
final class DenseHessian implements StoredHessian {
  private final RowWorkspace workspace;
  private final Monitor monitor;
  private final CurvatureBlocks matrix;

  /** Of so many diagonal blocks. One block is the whole matrix. */
  DenseHessian(GlmObjective objective, int blocks, Precision precision) {
    workspace = objective.rows().workspace();
    monitor = objective.monitor();
    matrix = objective.backend().blocks(blocks, objective.dimension() / blocks, precision);
  }

  @Override
  public void clear() {
    matrix.blocks().forEach(Curvature::clear);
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
