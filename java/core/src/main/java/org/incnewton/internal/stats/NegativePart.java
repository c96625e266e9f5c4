package org.incnewton.internal.stats;

import java.util.Arrays;

/**
 * The eigenvectors of a symmetric matrix whose eigenvalues are negative, by Jacobi's rotations,
 * which keep their digits where the rows' units differ widely.
 */
final class NegativePart {
  private static final int MOST_SWEEPS = 40;
  private static final double NEGLIGIBLE = 1e-15;

  private final double[][] matrix;
  private final double[][] vectors;

  private NegativePart(double[][] given) {
    matrix = Arrays.stream(given).map(double[]::clone).toArray(double[][]::new);
    vectors = new double[matrix.length][matrix.length];
    for (int i = 0; i < matrix.length; i++) {
      vectors[i][i] = 1;
    }
  }

  /** Vectors v such that adding each v vᵀ to the matrix raises its negative eigenvalues to 0. */
  static double[][] of(double[][] matrix) {
    NegativePart eigen = new NegativePart(matrix);
    int sweeps = 0;
    while (sweeps < MOST_SWEEPS && eigen.sweep()) {
      sweeps++;
    }
    double[][] found = new double[matrix.length][];
    int count = 0;
    for (int i = 0; i < matrix.length; i++) {
      if (eigen.matrix[i][i] < 0) {
        double root = Math.sqrt(-eigen.matrix[i][i]);
        found[count++] = Arrays.stream(eigen.vectors[i]).map(entry -> root * entry).toArray();
      }
    }
    return Arrays.copyOf(found, count);
  }

  /** Says whether it turned anything. */
  private boolean sweep() {
    boolean turned = false;
    for (int i = 0; i < matrix.length; i++) {
      for (int j = i + 1; j < matrix.length; j++) {
        double size = Math.sqrt(Math.abs(matrix[i][i])) * Math.sqrt(Math.abs(matrix[j][j]));
        if (Math.abs(matrix[i][j]) > NEGLIGIBLE * size) {
          rotate(i, j);
          turned = true;
        }
      }
    }
    return turned;
  }

  private void rotate(int i, int j) {
    double ratio = (matrix[j][j] - matrix[i][i]) / (2 * matrix[i][j]);
    double tangent = Math.copySign(1, ratio) / (Math.abs(ratio) + Math.hypot(1, ratio));
    double cosine = 1 / Math.hypot(1, tangent);
    double first = matrix[i][i] - tangent * matrix[i][j];
    double second = matrix[j][j] + tangent * matrix[i][j];
    turn(matrix[i], matrix[j], cosine, tangent * cosine);
    turn(vectors[i], vectors[j], cosine, tangent * cosine);
    matrix[i][i] = first;
    matrix[j][j] = second;
    matrix[i][j] = 0;
    matrix[j][i] = 0;
    for (int k = 0; k < matrix.length; k++) {
      matrix[k][i] = matrix[i][k];
      matrix[k][j] = matrix[j][k];
    }
  }

  private static void turn(double[] one, double[] other, double cosine, double sine) {
    for (int k = 0; k < one.length; k++) {
      double kept = one[k];
      one[k] = cosine * kept - sine * other[k];
      other[k] = sine * kept + cosine * other[k];
    }
  }
}
