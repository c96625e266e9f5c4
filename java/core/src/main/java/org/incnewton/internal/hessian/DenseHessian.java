package org.incnewton.internal.hessian;

import java.util.Arrays;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.Vectors;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Thinning;

/** Matrices on the device: the whole Hessian, its factor alone, or a block for each class. */
final class DenseHessian implements Hessian {
  private final MatrixForm form;
  private final RowWorkspace workspace;
  private final Curvature[] blocks;
  private final int side;

  /** The square-root form has no matrix to read a diagonal from. */
  private final DiagonalHessian diagonalOfRoot;

  DenseHessian(MatrixForm form, GlmObjective objective) {
    this.form = form;
    workspace = objective.workspace;
    blocks = new Curvature[form == MatrixForm.BLOCKS ? objective.model.outputs() : 1];
    side = objective.dimension() / blocks.length;

    Arrays.setAll(blocks, k -> objective.backend.curvature(side, form.precision));
    diagonalOfRoot = new DiagonalHessian(objective);
  }

  @Override
  public void clear() {
    if (form == MatrixForm.SQUARE_ROOT) {
      blocks[0].resetFactor(new double[side]);
      diagonalOfRoot.clear();
    } else {
      Arrays.stream(blocks).forEach(Curvature::clear);
    }
  }

  @Override
  public void add(RowRange rows, Thinning thinning) {
    if (form == MatrixForm.SQUARE_ROOT) {
      workspace.updateFactor(rows, blocks[0]);
      diagonalOfRoot.add(rows, thinning);
    } else if (form == MatrixForm.BLOCKS) {
      Thinning each = new Thinning(thinning.budget() / blocks.length, thinning.seed());
      for (int k = 0; k < blocks.length; k++) {
        workspace.accumulateClass(rows, each, k, blocks[k]);
      }
    } else {
      workspace.accumulate(rows, thinning, blocks[0]);
    }
  }

  @Override
  public void scale(double multiplier) {
    for (Curvature block : blocks) {
      block.scale(multiplier);
    }
  }

  @Override
  public void diagonal(double[] diagonal) {
    if (form == MatrixForm.SQUARE_ROOT) {
      diagonalOfRoot.diagonal(diagonal);
      return;
    }
    double[] part = new double[side];
    for (int k = 0; k < blocks.length; k++) {
      blocks[k].diagonal(part);
      System.arraycopy(part, 0, diagonal, k * side, side);
    }
  }

  /** The square-root form keeps each shift that it is given, until it is cleared. */
  @Override
  public boolean factor(double[] shift) {
    if (form == MatrixForm.SQUARE_ROOT) {
      blocks[0].updateFactorDiagonal(shift);
      return true;
    }
    for (int k = 0; k < blocks.length; k++) {
      if (blocks[k].factor(partOf(shift, k)) != Curvature.FACTORED) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void solve(double[] vector) {
    // A power of two brings the vector into float32's range and rounds nothing.
    double unit = Math.scalb(1.0, Math.max(-1000, Math.getExponent(Vectors.largest(vector))));
    for (int k = 0; k < blocks.length; k++) {
      double[] part = partOf(vector, k);
      Vectors.scale(part, 1 / unit);
      blocks[k].solve(part);
      Vectors.scale(part, unit);
      System.arraycopy(part, 0, vector, k * side, side);
    }
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    double[] part = new double[side];
    for (int k = 0; k < blocks.length; k++) {
      blocks[k].multiply(partOf(vector, k), part);
      System.arraycopy(part, 0, product, k * side, side);
    }
  }

  private double[] partOf(double[] vector, int block) {
    return Arrays.copyOfRange(vector, block * side, (block + 1) * side);
  }

  @Override
  public void close() {
    Arrays.stream(blocks).forEach(Curvature::close);
  }
}
