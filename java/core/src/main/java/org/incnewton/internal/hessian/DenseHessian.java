package org.incnewton.internal.hessian;

import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurvatureBlocks;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.Vector;

/** Matrices on the device: the whole Hessian, its factor alone, or a block for each class. */
final class DenseHessian implements Hessian {
  private final MatrixForm form;
  private final RowWorkspace workspace;
  private final CurvatureBlocks matrix;

  /** The only block, in the forms that have one. */
  private final Curvature whole;

  /** The square-root form has no matrix to read a diagonal from. */
  private final DiagonalHessian diagonalOfRoot;

  DenseHessian(MatrixForm form, GlmObjective objective) {
    this.form = form;
    workspace = objective.workspace;
    int count = form == MatrixForm.BLOCKS ? objective.model.outputs() : 1;
    matrix = objective.backend.blocks(count, objective.dimension() / count, form.precision);
    whole = matrix.blocks().get(0);
    diagonalOfRoot = new DiagonalHessian(objective);
  }

  @Override
  public void clear() {
    if (form == MatrixForm.SQUARE_ROOT) {
      whole.resetFactor(new double[whole.dimension()]);
      diagonalOfRoot.clear();
    } else {
      matrix.blocks().forEach(Curvature::clear);
    }
  }

  @Override
  public void add(RowRange rows, ImportanceSampling sampling) {
    if (form == MatrixForm.SQUARE_ROOT) {
      workspace.updateFactor(rows, whole);
      diagonalOfRoot.add(rows, sampling);
    } else if (form == MatrixForm.BLOCKS) {
      ImportanceSampling each =
          new ImportanceSampling(sampling.budget() / matrix.blocks().size(), sampling.seed());
      workspace.accumulateClasses(rows, each, matrix);
    } else {
      workspace.accumulate(rows, sampling, whole);
    }
  }

  @Override
  public void scale(double multiplier) {
    matrix.blocks().forEach(block -> block.scale(multiplier));
  }

  @Override
  public void diagonal(double[] diagonal) {
    if (form == MatrixForm.SQUARE_ROOT) {
      diagonalOfRoot.diagonal(diagonal);
    } else {
      matrix.diagonal(diagonal);
    }
  }

  /** The square-root form keeps each shift that it is given, until it is cleared. */
  @Override
  public boolean factor(double[] shift) {
    if (form == MatrixForm.SQUARE_ROOT) {
      whole.updateFactorDiagonal(shift);
      return true;
    }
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
