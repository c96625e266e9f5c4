package org.incnewton.internal.sum;

import java.util.List;
import org.incnewton.internal.vector.Vectors;

/** The range of an estimated Hessian's eigenvalues. */
public record EigenvalueBounds(double least, double most) {
  public static final EigenvalueBounds WIDE = new EigenvalueBounds(1e-30, 1e30);

  private static final int MOST_SWEEPS = 30;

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

  /** Jacobi rotations keep Σ z zᵀ, and turn the rows into its eigenvectors. */
  private static void orthogonalize(List<double[]> rows) {
    boolean rotated = true;
    for (int sweep = 0; rotated && sweep < MOST_SWEEPS; sweep++) {
      rotated = false;
      for (int i = 0; i < rows.size(); i++) {
        for (int k = 0; k < i; k++) {
          rotated |= rotate(rows.get(k), rows.get(i));
        }
      }
    }
  }

  private static boolean rotate(double[] a, double[] b) {
    double aa = Vectors.dot(a, a);
    double bb = Vectors.dot(b, b);
    double ab = Vectors.dot(a, b);
    if (!(Math.abs(ab) > 1e-14 * Math.sqrt(aa) * Math.sqrt(bb))) {
      return false;
    }
    double cotangent = (bb - aa) / (2 * ab);
    double tangent = Math.copySign(1, cotangent) / (Math.abs(cotangent) + Math.hypot(1, cotangent));
    double cosine = 1 / Math.sqrt(1 + tangent * tangent);
    for (int j = 0; j < a.length; j++) {
      double first = a[j];
      a[j] = cosine * (first - tangent * b[j]);
      b[j] = cosine * (b[j] + tangent * first);
    }
    return true;
  }
}
