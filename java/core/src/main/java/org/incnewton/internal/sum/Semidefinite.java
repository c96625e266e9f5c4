package org.incnewton.internal.sum;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.vector.Vectors;

/** The matrix diag(diagonal) + Σ z zᵀ: the form in which every Hessian goes to the back end. */
record Semidefinite(@Nullable double[] diagonal, List<double[]> rows) {
  private static final int POWER_ITERATIONS = 8;

  static Semidefinite identity(int dimension, double multiplier) {
    double[] diagonal = new double[dimension];
    Arrays.fill(diagonal, multiplier);
    return new Semidefinite(diagonal, List.of());
  }

  /** The largest diagonal entry, plus an estimate of the rows' largest eigenvalue. */
  double norm() {
    double[] vector = null;
    double eigenvalue = 0;
    for (double[] row : rows) {
      double squares = Vectors.dot(row, row);
      if (squares > eigenvalue) {
        eigenvalue = squares;
        vector = row;
      }
    }
    for (int i = 0; vector != null && rows.size() > 1 && i < POWER_ITERATIONS; i++) {
      double length = Math.sqrt(Vectors.dot(vector, vector));
      double[] product = new double[vector.length];
      for (double[] row : rows) {
        Vectors.combine(product, Vectors.dot(row, vector) / length, row, product);
      }
      eigenvalue = Math.sqrt(Vectors.dot(product, product));
      vector = product;
    }
    return eigenvalue + (diagonal == null ? 0 : Vectors.largest(diagonal));
  }
}
