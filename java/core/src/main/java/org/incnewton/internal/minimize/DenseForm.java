package org.incnewton.internal.minimize;

import java.util.Arrays;
import org.incnewton.internal.spi.AssembledHessian;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.SumWorkspace;

/** A dense Hessian and its factor, both on the back end. */
final class DenseForm implements FormedHessian {
  /** Stands for an infinite shift: the unknown's row of the factor vanishes beside it. */
  private static final double HUGE = 1e200;

  private final SumPattern pattern;
  private final Curvature matrix;

  DenseForm(SumPattern pattern, int unknowns, Backend backend) {
    this.pattern = pattern;
    matrix = backend.curvature(unknowns, Precision.FLOAT64);
  }

  @Override
  public void set(AssembledHessian hessian) {
    matrix.clear();
    hessian.addTo(matrix);
  }

  @Override
  public void add(SumWorkspace workspace) {
    workspace.addTo(pattern, matrix);
  }

  @Override
  public void scale(double multiplier) {
    matrix.scale(multiplier);
  }

  @Override
  public boolean factor(double[] shift) {
    double[] finite = Arrays.stream(shift).map(entry -> Math.min(entry, HUGE)).toArray();
    return matrix.factor(finite) == Curvature.FACTORED;
  }

  @Override
  public void solve(double[] vector) {
    matrix.solve(vector);
  }

  @Override
  public double[] inverseDiagonal() {
    double[] diagonal = new double[matrix.dimension()];
    double[] column = new double[diagonal.length];
    for (int j = 0; j < diagonal.length; j++) {
      Arrays.fill(column, 0);
      column[j] = 1;
      matrix.solve(column);
      diagonal[j] = column[j];
    }
    return diagonal;
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    matrix.multiply(vector, product);
  }

  @Override
  public void diagonal(double[] diagonal) {
    matrix.diagonal(diagonal);
  }

  @Override
  public void snapshot() {
    matrix.snapshot();
  }

  @Override
  public void restore() {
    matrix.restore();
  }

  @Override
  public void close() {
    matrix.close();
  }
}
