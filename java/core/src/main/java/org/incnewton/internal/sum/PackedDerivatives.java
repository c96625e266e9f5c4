package org.incnewton.internal.sum;

import org.incnewton.Derivatives;
import org.incnewton.internal.data.Checks;

/** Takes the derivatives of a component of a few unknowns, and adds up its Hessian's parts. */
final class PackedDerivatives implements Derivatives {
  /** The Hessian's upper triangle, row after row. It is made when first wanted. */
  double[] upper = {};

  boolean hasHessian;

  private final double[] gradient;
  private final int size;
  private boolean wantsHessian;

  PackedDerivatives(int size) {
    this.size = size;
    gradient = new double[size];
  }

  /** Prepares for a call. */
  void clear(boolean withHessian) {
    wantsHessian = withHessian;
    hasHessian = false;
    for (int v = 0; v < size; v++) {
      gradient[v] = 0;
    }
    if (withHessian && upper.length == 0) {
      upper = new double[size * (size + 1) / 2];
    }
    for (int at = 0; withHessian && at < upper.length; at++) {
      upper[at] = 0;
    }
  }

  /** Where entry (a, b) lies, for a at most b. */
  int slot(int a, int b) {
    return a * (2 * size - a - 1) / 2 + b;
  }

  @Override
  public double[] gradient() {
    return gradient;
  }

  @Override
  public boolean wantsHessian() {
    return wantsHessian;
  }

  @Override
  public void addDense(double[][] matrix) {
    if (wantsHessian) {
      Checks.sameCount("rows in the Hessian", matrix.length, "unknowns", size);
      hasHessian = true;
      for (int a = 0, at = 0; a < size; a++) {
        Checks.sameCount("columns in the Hessian", matrix[a].length, "unknowns", size);
        for (int b = a; b < size; b++) {
          upper[at++] += matrix[a][b];
        }
      }
    }
  }

  @Override
  public void addRankOne(double weight, double[] vector) {
    if (wantsHessian) {
      Checks.sameCount("entries in the vector", vector.length, "unknowns", size);
      hasHessian = true;
      for (int a = 0, at = 0; a < size; a++) {
        double multiplier = weight * vector[a];
        for (int b = a; b < size; b++) {
          upper[at++] += multiplier * vector[b];
        }
      }
    }
  }

  @Override
  public void addDiagonal(double[] diagonal) {
    if (wantsHessian) {
      Checks.sameCount("entries in the diagonal", diagonal.length, "unknowns", size);
      hasHessian = true;
      for (int a = 0; a < size; a++) {
        upper[slot(a, a)] += diagonal[a];
      }
    }
  }
}
