package org.incnewton.tests.paper;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Textbook linear algebra, which shares nothing with the solver. Every result is a new array. */
final class Dense {
  private Dense() {}

  static double dot(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(j -> a[j] * b[j]).sum();
  }

  static double norm(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  /** a + t b. */
  static double[] plus(double[] a, double t, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(j -> a[j] + t * b[j]).toArray();
  }

  static double[][] plus(double[][] a, double t, double[][] b) {
    return IntStream.range(0, a.length).mapToObj(i -> plus(a[i], t, b[i])).toArray(double[][]::new);
  }

  static double[] times(double t, double[] a) {
    return Arrays.stream(a).map(entry -> t * entry).toArray();
  }

  static double[] times(double[][] matrix, double[] vector) {
    return Arrays.stream(matrix).mapToDouble(row -> dot(row, vector)).toArray();
  }

  static double[][] identity(int n, double t) {
    double[][] matrix = new double[n][n];
    IntStream.range(0, n).forEach(j -> matrix[j][j] = t);
    return matrix;
  }

  /** t a aᵀ. */
  static double[][] outer(double t, double[] a) {
    return Arrays.stream(a).mapToObj(entry -> times(t * entry, a)).toArray(double[][]::new);
  }

  /** Gauss-Jordan elimination, for a definite matrix. */
  static double[] solve(double[][] matrix, double[] vector) {
    double[][] a = matrix.clone();
    double[] b = vector.clone();
    for (int p = 0; p < b.length; p++) {
      for (int i = 0; i < b.length; i++) {
        double share = i == p ? 0 : a[i][p] / a[p][p];
        a[i] = plus(a[i], -share, a[p]);
        b[i] -= share * b[p];
      }
    }
    return IntStream.range(0, b.length).mapToDouble(j -> b[j] / a[j][j]).toArray();
  }

  /** Whether every pivot of the elimination is positive. */
  static boolean isDefinite(double[][] matrix) {
    double[][] a = matrix.clone();
    for (int p = 0; p < a.length; p++) {
      if (!(a[p][p] > 0)) {
        return false;
      }
      for (int i = p + 1; i < a.length; i++) {
        a[i] = plus(a[i], -a[i][p] / a[p][p], a[p]);
      }
    }
    return true;
  }
}
