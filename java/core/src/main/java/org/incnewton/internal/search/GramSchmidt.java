package org.incnewton.internal.search;

/**
 * Linear least squares on a few long columns, by modified Gram-Schmidt. A column that depends on
 * earlier ones gets the coefficient 0.
 */
final class GramSchmidt {
  /** A column is dependent when this share of its norm, or less, is outside the earlier ones. */
  private static final double DEPENDENT = 1e-11;

  /** A column beyond this or its inverse is scaled, so that its squares stay in range. */
  private static final double EXTREME = 1e100;

  /** Below this, a column's entries have lost digits to underflow. */
  private static final double LEAST_NORM = 1e-300;

  /** The caller fills these, and {@link #factor} makes them orthonormal or zero. */
  final double[][] columns;

  /** R, by column. */
  final double[][] triangle;

  /** The length of each column as it was given. */
  final double[] norms;

  GramSchmidt(int width, int height) {
    columns = new double[width][height];
    triangle = new double[width][width];
    norms = new double[width];
  }

  /** Returns whether every column is finite. */
  boolean factor() {
    for (int j = 0; j < columns.length; j++) {
      double[] column = columns[j];
      double norm = Math.sqrt(product(column, column));
      double unit = 1;
      if (!(norm > 1 / EXTREME && norm < EXTREME)) {
        unit = Math.scalb(1.0, Math.getExponent(largest(column)));
        multiply(column, 1 / unit);
        norm = Math.sqrt(product(column, column));
      }
      norms[j] = norm * unit;
      if (!Double.isFinite(norms[j])) {
        return false;
      }
      remove(column, j, triangle[j]);
      double rest = j == 0 ? norm : Math.sqrt(product(column, column));
      boolean independent = rest > DEPENDENT * norm && norms[j] > LEAST_NORM;
      triangle[j][j] = independent ? rest : 0;
      multiply(triangle[j], unit);
      multiply(column, independent ? 1 / rest : 0);
    }
    return true;
  }

  /** Takes the columns' part out of a vector, and returns that part's coordinates. */
  double[] remove(double[] vector) {
    double[] coordinates = new double[columns.length];
    remove(vector, columns.length, coordinates);
    return coordinates;
  }

  /** The multiples of the given columns that cancel a part with these coordinates. */
  double[] cancel(double[] coordinates) {
    double[] multiples = new double[columns.length];
    for (int j = columns.length - 1; j >= 0; j--) {
      double sum = coordinates[j];
      for (int k = j + 1; k < columns.length; k++) {
        sum += triangle[k][j] * multiples[k];
      }
      multiples[j] = triangle[j][j] > 0 ? -sum / triangle[j][j] : 0;
    }
    return multiples;
  }

  /** Replaces {@code vector} by (RᵀR)⁻¹ × it. */
  void solve(double[] vector) {
    double[] half = new double[vector.length];
    for (int j = 0; j < vector.length; j++) {
      half[j] = triangle[j][j] > 0 ? -(vector[j] + product(triangle[j], half)) / triangle[j][j] : 0;
    }
    System.arraycopy(cancel(half), 0, vector, 0, vector.length);
  }

  private void remove(double[] vector, int width, double[] coordinates) {
    for (int k = 0; k < width; k++) {
      coordinates[k] = product(columns[k], vector);
      subtract(coordinates[k], columns[k], vector);
    }
  }

  static double product(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * b[i];
    }
    return sum;
  }

  private static double largest(double[] vector) {
    double largest = 0;
    for (double value : vector) {
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  }

  private static void subtract(double multiple, double[] source, double[] target) {
    for (int i = 0; i < target.length; i++) {
      target[i] -= multiple * source[i];
    }
  }

  private static void multiply(double[] vector, double factor) {
    for (int i = 0; i < vector.length; i++) {
      vector[i] *= factor;
    }
  }
}
