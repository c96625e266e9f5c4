package org.incnewton.testing;

import java.util.Arrays;

/** Weighted ridge regression by its normal equations, solved again without each row. */
public final class RidgeRefits {
  private RidgeRefits() {}

  /** Each row's prediction by the others. There is an intercept, and a ridge for each column. */
  public static double[] predictions(Synthetic data, double[] weights, double[] ridges) {
    int width = 1 + ridges.length;
    double[][] rows = new double[weights.length][width];
    for (int i = 0; i < rows.length; i++) {
      rows[i][0] = 1;
      System.arraycopy(data.rows()[i], 0, rows[i], 1, ridges.length);
    }
    double[] predictions = new double[rows.length];
    for (int out = 0; out < rows.length; out++) {
      double[][] matrix = new double[width][width];
      double[] vector = new double[width];
      for (int j = 1; j < width; j++) {
        matrix[j][j] = ridges[j - 1];
      }
      for (int i = 0; i < rows.length; i++) {
        for (int j = 0; j < width && i != out; j++) {
          double weighted = weights[i] * rows[i][j];
          vector[j] += weighted * data.labels()[i];
          for (int k = 0; k < width; k++) {
            matrix[j][k] += weighted * rows[i][k];
          }
        }
      }
      double[] point = Textbook.solve(matrix, vector);
      for (int j = 0; j < width; j++) {
        predictions[out] += point[j] * rows[out][j];
      }
    }
    return predictions;
  }

  /** The same with weights of 1, and one ridge for all the columns. */
  public static double[] predictions(Synthetic data, double ridge) {
    return predictions(data, filled(data.labels().length, 1), filled(data.rows()[0].length, ridge));
  }

  public static double[] filled(int length, double value) {
    double[] values = new double[length];
    Arrays.fill(values, value);
    return values;
  }
}
