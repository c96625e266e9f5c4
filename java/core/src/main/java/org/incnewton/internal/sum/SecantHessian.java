package org.incnewton.internal.sum;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.incnewton.internal.linalg.PivotedCholesky;
import org.incnewton.internal.vector.Vectors;

/**
 * The paper's quasi-Newton extension: a Hessian made from changes of the gradient, with bounded
 * eigenvalues. A short step along each coordinate gives n secant pairs, and each pair a symmetric
 * rank-one update. Pairs from a component's earlier visits would cost mn numbers to keep, and be a
 * whole cycle old.
 */
final class SecantHessian {
  private static final double EPSILON = Math.ulp(1.0);
  private static final double PROBE = Math.sqrt(EPSILON);

  /** A pivot below this share of its diagonal entry may be the differences' own error. */
  private static final double RESOLUTION = 1e-7;

  private SecantHessian() {}

  /** For n + 1 calls of {@code gradientAt}, which returns a new array each time. */
  static Semidefinite estimate(
      UnaryOperator<double[]> gradientAt, double[] point, EigenvalueBounds bounds) {
    int n = point.length;
    double[] gradient = gradientAt.apply(point);
    double[][] matrix = new double[n][];
    double[] noise = new double[n];
    double[] diagonal = new double[n];
    for (int j = 0; j < n; j++) {
      double length = PROBE * Math.max(1, Math.abs(point[j]));
      double[] step = new double[n];
      step[j] = (point[j] + length) - point[j];
      matrix[j] = secant(gradientAt, point, gradient, step);
      double rounding = 4 * EPSILON * Math.abs(gradient[j]) / length;
      noise[j] = RESOLUTION * Math.abs(matrix[j][j]) + rounding;
      // Curvature too slight to measure is taken to be the least that could have been.
      diagonal[j] = Math.abs(matrix[j][j]) > noise[j] ? 0 : rounding;
    }
    for (int i = 0; i < n; i++) {
      for (int j = 0; j < i; j++) {
        matrix[i][j] = diagonal[i] + diagonal[j] > 0 ? 0 : (matrix[i][j] + matrix[j][i]) / 2;
        matrix[j][i] = matrix[i][j];
      }
    }
    List<double[]> rows = new PivotedCholesky(matrix, noise, true).columns();
    bounds.clampAboveLeast(rows);
    Arrays.setAll(diagonal, j -> bounds.clamp(diagonal[j]));
    return new Semidefinite(diagonal, rows);
  }

  /** One number for the whole Hessian, from one step along the gradient. */
  static double scale(UnaryOperator<double[]> gradientAt, double[] point, EigenvalueBounds bounds) {
    double[] gradient = gradientAt.apply(point);
    double size = Vectors.largest(gradient);
    if (size == 0) {
      return bounds.clamp(1);
    }
    double length = PROBE * Math.max(1, Vectors.largest(point));
    double[] step = gradient.clone();
    Vectors.scale(step, -length / size);
    double measured = Vectors.largest(secant(gradientAt, point, gradient, step));
    return bounds.clamp(Math.max(measured, 4 * EPSILON * size / length));
  }

  /** The change of gradient over the step's largest entry; backwards at the domain's edge. */
  private static double[] secant(
      UnaryOperator<double[]> gradientAt, double[] point, double[] gradient, double[] step) {
    double[] probe = new double[point.length];
    for (int sign = 1; sign >= -1; sign -= 2) {
      Vectors.combine(point, sign, step, probe);
      double[] change = gradientAt.apply(probe);
      Vectors.combine(change, -1, gradient, change);
      Vectors.scale(change, sign / Vectors.largest(step));
      if (Double.isFinite(Vectors.largest(change))) {
        return change;
      }
    }
    return new double[point.length];
  }
}
