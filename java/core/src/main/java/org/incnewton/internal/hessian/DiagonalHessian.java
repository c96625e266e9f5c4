package org.incnewton.internal.hessian;

import java.util.Arrays;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.vector.CentredDiagonal;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.Vectors;

/**
 * The diagonal alone, for problems too large for a matrix. It is never sampled.
 *
 * <p>Sparse columns are stored uncentred, so together they mimic the intercept, which a diagonal
 * cannot see. The solve therefore centres them, on its vector alone.
 */
final class DiagonalHessian implements StoredHessian {
  /** Centring by unweighted means is approximate, so it leaves a column this much curvature. */
  private static final double LEAST_SHARE = 0.05;

  private final RowWorkspace workspace;
  private final double[] means;
  private final double[] entries;
  private final double[] inverses;
  private CentredDiagonal factored;

  DiagonalHessian(GlmObjective objective) {
    workspace = objective.rows().workspace();
    means = objective.scaling().means();
    entries = new double[objective.dimension()];
    inverses = new double[entries.length];
    factored = new CentredDiagonal(means, inverses);
  }

  @Override
  public void clear() {
    Arrays.fill(entries, 0);
  }

  @Override
  public void add(RowRange rows, ImportanceSampling sampling) {
    workspace.accumulateDiagonal(rows, entries);
  }

  @Override
  public void diagonal(double[] diagonal) {
    Vectors.copy(entries, diagonal);
  }

  @Override
  public boolean factor(double[] shift) {
    boolean definite = true;
    for (int first = 0; first < entries.length; first += means.length + 1) {
      for (int j = -1, at = first; j < means.length; j++, at++) {
        double centred = entries[at] - (j < 0 ? 0 : entries[first] * means[j] * means[j]);
        inverses[at] = 1 / (Math.max(centred, LEAST_SHARE * entries[at]) + shift[at]);
        definite &= inverses[at] > 0 && inverses[at] < Double.POSITIVE_INFINITY;
      }
    }
    factored = new CentredDiagonal(means, inverses);
    return definite;
  }

  @Override
  public void solve(double[] vector) {
    factored.solve(vector);
  }

  @Override
  public void solve(Vector vector) {
    vector.divide(factored);
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    Arrays.setAll(product, j -> entries[j] * vector[j]);
  }

  @Override
  public void close() {}
}
