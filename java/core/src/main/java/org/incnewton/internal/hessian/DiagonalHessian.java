package org.incnewton.internal.hessian;

import java.util.Arrays;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.Vectors;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Thinning;

/**
 * The diagonal alone, on the host, for problems too large for a matrix. It is never thinned.
 *
 * <p>Sparse columns are stored uncentred, so together they mimic the intercept, which a diagonal
 * cannot see. The solve therefore centres them, on its vector alone.
 */
final class DiagonalHessian implements Hessian {
  /** Centring by unweighted means is approximate, so it leaves a column this much curvature. */
  private static final double LEAST_SHARE = 0.05;

  private final RowWorkspace workspace;
  private final double[] means;
  private final double[] entries;
  private final double[] inverses;

  DiagonalHessian(GlmObjective objective) {
    workspace = objective.workspace;
    means = objective.model.scaling().means();
    entries = new double[objective.dimension()];
    inverses = new double[entries.length];
  }

  @Override
  public void clear() {
    Arrays.fill(entries, 0);
  }

  @Override
  public void add(RowRange rows, Thinning thinning) {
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
    for (int first = 0; first < entries.length; first += means.length + 1) {
      for (int j = -1, at = first; j < means.length; j++, at++) {
        double centred = entries[at] - (j < 0 ? 0 : entries[first] * means[j] * means[j]);
        inverses[at] = 1 / (Math.max(centred, LEAST_SHARE * entries[at]) + shift[at]);
        definite &= inverses[at] > 0 && inverses[at] < Double.POSITIVE_INFINITY;
      }
    }
    return definite;
  }

  @Override
  public void solve(double[] vector) {
    for (int first = 0; first < vector.length; first += means.length + 1) {
      double intercept = vector[first];
      double shift = 0;
      for (int j = 0, at = first + 1; j < means.length; j++, at++) {
        vector[at] = (vector[at] - means[j] * intercept) * inverses[at];
        shift += means[j] * vector[at];
      }
      vector[first] = intercept * inverses[first] - shift;
    }
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    Arrays.setAll(product, j -> entries[j] * vector[j]);
  }

  @Override
  public void close() {}
}
