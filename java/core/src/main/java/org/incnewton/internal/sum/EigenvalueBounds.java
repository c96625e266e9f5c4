package org.incnewton.internal.sum;

import java.util.List;
import org.incnewton.internal.linalg.JacobiEigen;
import org.incnewton.internal.vector.Vectors;

/** The range of an estimated Hessian's eigenvalues. */
public record EigenvalueBounds(double least, double most) {
  public static final EigenvalueBounds WIDE = new EigenvalueBounds(1e-30, 1e30);

  /** Below this share of the trace, the least eigenvalue is simply added to all of them. */
  private static final double SLIGHT = 1e-9;

  /** The bounds for a sum of so many estimates. */
  EigenvalueBounds times(int count) {
    return new EigenvalueBounds(least * count, most * count);
  }

  double clamp(double eigenvalue) {
    return eigenvalue > least ? Math.min(eigenvalue, most) : least;
  }

  /** Changes the rows so that least × I + Σ z zᵀ is their matrix with its eigenvalues clamped. */
  void clampAboveLeast(List<double[]> rows) {
    double trace = rows.stream().mapToDouble(row -> Vectors.dot(row, row)).sum();
    if (least <= SLIGHT * trace && least + trace <= most) {
      return;
    }
    orthogonalize(rows);
    for (double[] row : rows) {
      double eigenvalue = Vectors.dot(row, row);
      Vectors.scale(row, eigenvalue > 0 ? Math.sqrt((clamp(eigenvalue) - least) / eigenvalue) : 0);
    }
  }

  /** Mixing the rows by their Gram matrix's eigenvectors keeps Σ z zᵀ, and makes them its own. */
  private static void orthogonalize(List<double[]> rows) {
    double[][] given = rows.toArray(double[][]::new);
    double[][] gram = new double[given.length][given.length];
    for (int i = 0; i < given.length; i++) {
      for (int k = 0; k <= i; k++) {
        gram[i][k] = Vectors.dot(given[i], given[k]);
        gram[k][i] = gram[i][k];
      }
    }
    double[][] vectors = new JacobiEigen(gram).vectors;
    for (int i = 0; i < given.length; i++) {
      double[] mixed = new double[given[i].length];
      for (int k = 0; k < given.length; k++) {
        Vectors.combine(mixed, vectors[i][k], given[k], mixed);
      }
      rows.set(i, mixed);
    }
  }
}
