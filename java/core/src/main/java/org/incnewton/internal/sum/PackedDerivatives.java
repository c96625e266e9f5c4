package org.incnewton.internal.sum;

import java.util.Arrays;
import org.incnewton.Derivatives;
import org.incnewton.internal.data.Checks;

/** Takes the derivatives of a component of a few unknowns, and adds up its Hessian's parts. */
final class PackedDerivatives implements Derivatives {
  /** The Hessian's upper triangle, row after row. It is made when first wanted. */
  double[] upper = {};

  boolean hasHessian;

  private final double[] gradient;
  private final int size;

  /** The row and the column of each entry. One loop over them is quicker than two short ones. */
  private int[] rows = {};

  private int[] columns = {};
  private boolean wantsHessian;

  PackedDerivatives(int size) {
    this.size = size;
    gradient = new double[size];
  }

  /** Prepares for a call. */
  void clear(boolean withHessian) {
    wantsHessian = withHessian;
    hasHessian = false;
    Arrays.fill(gradient, 0);
    if (withHessian && upper.length == 0) {
      upper = new double[size * (size + 1) / 2];
      rows = new int[upper.length];
      columns = new int[upper.length];
      for (int a = 0; a < size; a++) {
        for (int b = a; b < size; b++) {
          rows[slot(a, b)] = a;
          columns[slot(a, b)] = b;
        }
      }
    }
    Arrays.fill(upper, 0);
  }

  /**
   * Moves the gradient and then the Hessian into entry i of the outputs from 1 on, which prepares
   * for the next call. It returns the gradient's sum.
   */
  double moveTo(double[][] outputs, int i) {
    hasHessian = false;
    double sum = 0;
    for (int v = 0; v < size; v++) {
      outputs[1 + v][i] = gradient[v];
      sum += gradient[v];
      gradient[v] = 0;
    }
    for (int at = 0; at < upper.length; at++) {
      outputs[1 + size + at][i] = upper[at];
      upper[at] = 0;
    }
    return sum;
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
      for (int at = 0; at < upper.length; at++) {
        upper[at] += weight * vector[rows[at]] * vector[columns[at]];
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
