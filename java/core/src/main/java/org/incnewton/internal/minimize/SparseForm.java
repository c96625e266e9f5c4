package org.incnewton.internal.minimize;

import java.util.Arrays;
import org.incnewton.internal.linalg.SparseCholesky;
import org.incnewton.internal.linalg.SparsePattern;
import org.incnewton.internal.spi.AssembledHessian;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.SumWorkspace;
import org.incnewton.internal.vector.Vectors;

/** A sparse Hessian and its factor in a fill-reducing order, both on the host. */
final class SparseForm implements FormedHessian {
  private final SumPattern pattern;
  private final SparsePattern matrix;
  private final SparseCholesky factor;
  private final double[] entries;
  private double[] saved = {};
  private double[] block = {};

  SparseForm(SumPattern pattern, SparseCholesky factor) {
    this.pattern = pattern;
    this.factor = factor;
    matrix = SparsePattern.of(pattern.starts(), pattern.columns());
    entries = new double[pattern.entries()];
  }

  @Override
  public void set(AssembledHessian hessian) {
    Vectors.copy(hessian.entries(), entries);
  }

  @Override
  public void add(SumWorkspace workspace) {
    if (block.length == 0) {
      block = new double[entries.length];
    }
    workspace.assemble(pattern, 1, block);
    Vectors.combine(entries, 1, block, entries);
  }

  @Override
  public void scale(double multiplier) {
    Vectors.scale(entries, multiplier);
  }

  @Override
  public boolean factor(double[] shift) {
    return factor.factor(entries, shift) == SparseCholesky.FACTORED;
  }

  @Override
  public void solve(double[] vector) {
    factor.solve(vector);
  }

  @Override
  public double[] inverseDiagonal() {
    return factor.inverseDiagonal();
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    matrix.multiply(entries, vector, product);
  }

  @Override
  public void diagonal(double[] diagonal) {
    Arrays.setAll(diagonal, j -> entries[matrix.diagonalSlot(j)]);
  }

  @Override
  public void snapshot() {
    saved = entries.clone();
  }

  @Override
  public void restore() {
    Vectors.copy(saved, entries);
  }

  @Override
  public void close() {}
}
