package org.incnewton.internal.linalg;

import java.util.Arrays;

/**
 * The eigenvalues and eigenvectors of a small symmetric matrix, by Jacobi's rotations. They keep
 * their digits where the rows' units differ widely. The much faster {@link SymmetricEigen} loses
 * all of them once the units differ by about 1e8.
 */
public final class JacobiEigen {
  private static final int MOST_SWEEPS = 40;
  private static final double NEGLIGIBLE = 1e-15;

  /** Row i is a unit eigenvector, whose value the rotations leave at matrix[i][i]. */
  public final double[][] vectors;

  private final double[][] matrix;

  /** Reads both triangles. */
  public JacobiEigen(double[][] given) {
    matrix = Arrays.stream(given).map(double[]::clone).toArray(double[][]::new);
    vectors = new double[matrix.length][matrix.length];
    for (int i = 0; i < matrix.length; i++) {
      vectors[i][i] = 1;
    }
    int sweeps = 0;
    while (sweeps < MOST_SWEEPS && sweep()) {
      sweeps++;
    }
  }

  /** Vectors v such that adding each v vᵀ to the matrix raises its negative eigenvalues to 0. */
  public double[][] negativePart() {
    double[][] found = new double[matrix.length][];
    int count = 0;
    for (int i = 0; i < matrix.length; i++) {
      if (matrix[i][i] < 0) {
        double root = Math.sqrt(-matrix[i][i]);
        found[count++] = Arrays.stream(vectors[i]).map(entry -> root * entry).toArray();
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
