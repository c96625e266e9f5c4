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

/**
 * The Hessian's factor alone, built from the rows by orthogonal updates. It keeps each shift that
 * it is given, until it is cleared.
 */
final class SquareRootHessian implements Hessian {
  private final RowWorkspace workspace;
  private final Monitor monitor;
  private final CurvatureBlocks matrix;
  private final Curvature root;

  /** A factor has no matrix to read a diagonal from. */
  private final DiagonalHessian entries;

  SquareRootHessian(GlmObjective objective) {
    workspace = objective.rows().workspace();
    monitor = objective.monitor();
    matrix = objective.backend().blocks(1, objective.dimension(), Precision.FLOAT64);
    root = matrix.blocks().get(0);
    entries = new DiagonalHessian(objective);
  }

  @Override
  public void clear() {
    root.resetFactor(new double[root.dimension()]);
    entries.clear();
  }

  @Override
  public void add(RowRange rows, ImportanceSampling sampling) {
    workspace.updateFactor(rows, root);
    entries.add(rows, sampling);
  }

  @Override
  public void diagonal(double[] diagonal) {
    entries.diagonal(diagonal);
  }

  @Override
  public boolean factor(double[] shift) {
    monitor.countFactorization();
    root.updateFactorDiagonal(shift);
    return true;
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
  public void close() {
    matrix.close();
  }
}
