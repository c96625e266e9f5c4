package org.incnewton.internal.glm;

import java.util.Arrays;
import org.incnewton.internal.method.Vectors;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Rows;
import org.incnewton.internal.spi.Thinning;

/** The diagonal alone, on the host, for problems too large for a matrix. It is never thinned. */
final class DiagonalHessian implements Hessian {
  private final RowWorkspace workspace;
  private final double[] entries;
  private final double[] inverses;

  DiagonalHessian(GlmObjective objective) {
    workspace = objective.workspace;
    entries = new double[objective.dimension()];
    inverses = new double[entries.length];
  }

  @Override
  public void clear() {
    Arrays.fill(entries, 0);
  }

  @Override
  public void add(Rows rows, Thinning thinning) {
    workspace.accumulateDiagonal(rows, entries);
  }

  @Override
  public void scale(double multiplier) {
    Vectors.scale(entries, multiplier);
  }

  @Override
  public void diagonal(double[] diagonal) {
    Vectors.copy(entries, diagonal);
  }

  @Override
  public boolean factor(double[] shift) {
    boolean definite = true;
    for (int j = 0; j < entries.length; j++) {
      inverses[j] = 1 / (entries[j] + shift[j]);
      definite &= inverses[j] > 0 && inverses[j] < Double.POSITIVE_INFINITY;
    }
    return definite;
  }

  @Override
  public void solve(double[] vector) {
    for (int j = 0; j < vector.length; j++) {
      vector[j] *= inverses[j];
    }
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    Arrays.setAll(product, j -> entries[j] * vector[j]);
  }

  @Override
  public void close() {}
}
