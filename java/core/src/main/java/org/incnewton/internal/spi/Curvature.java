package org.incnewton.internal.spi;

import java.util.function.BiConsumer;

/**
 * A symmetric n × n matrix H and an upper triangular factor U, both held on the device.
 *
 * <p>There are two ways to keep U. Add to H and call {@link #factor}, for Bn² + n³/3 a block of B
 * rows; or update U itself by orthogonal transformations, for 2Bn², which leaves H alone and does
 * not square the condition number. The second way exists in {@link Precision#FLOAT64} only.
 */
public interface Curvature extends AutoCloseable {
  int dimension();

  /** H = 0. */
  void clear();

  /** H = multiplier × H. */
  void scale(double multiplier);

  /** H += diag(diagonal). */
  void addDiagonal(double[] diagonal);

  /** H += Σ z zᵀ over the first {@code count} rows, each of length n. */
  void addRows(double[][] rows, int count);

  /** H += matrix, which is symmetric. Only the entries [i][j] with j ≥ i are read. */
  void addMatrix(double[][] matrix);

  /** H += the H of another, which is of the same back end. */
  default void add(Curvature other) {
    addMatrix(other.readHessian());
  }

  /** Overwrites {@code diagonal} with that of H. */
  void diagonal(double[] diagonal);

  /** Overwrites {@code product} with H × vector. */
  void multiply(double[] vector, double[] product);

  /**
   * Sets U so that UᵀU = H + diag(shift). H is unchanged.
   *
   * @return {@link #FACTORED}, or the first column whose pivot is not positive and finite, in which
   *     case U is undefined
   */
  int factor(double[] shift);

  /** What {@link #factor} returns when it succeeds. */
  int FACTORED = -1;

  /** Sets U so that UᵀU = diag(diagonal). Zeros are allowed. */
  void resetFactor(double[] diagonal);

  /** UᵀU += Σ z zᵀ over the first {@code count} rows. The diagonal of U stays at or above zero. */
  void updateFactor(double[][] rows, int count);

  /** UᵀU += that of another, which is of the same back end. */
  default void updateFactor(Curvature other) {
    updateFactor(other.readFactor(), dimension());
  }

  /** UᵀU += diag(diagonal). */
  void updateFactorDiagonal(double[] diagonal);

  /** Overwrites {@code diagonal} with that of U. */
  void factorDiagonal(double[] diagonal);

  /** Overwrites {@code product} with U × vector. */
  void multiplyFactor(double[] vector, double[] product);

  /**
   * Replaces {@code vector} by (UᵀU)⁻¹ × vector. In float32 the caller scales the vector to a
   * largest entry near 1.
   */
  void solve(double[] vector);

  /** A copy of H on the host, for another machine or a file. It is zero below the diagonal. */
  default double[][] readHessian() {
    return upperTriangle(dimension(), this::multiply);
  }

  /** A copy of U on the host. */
  default double[][] readFactor() {
    return upperTriangle(dimension(), this::multiplyFactor);
  }

  /** Sets U, in float64, from what {@link #readFactor} gave. */
  default void writeFactor(double[][] upper) {
    resetFactor(new double[dimension()]);
    updateFactor(upper, upper.length);
  }

  private static double[][] upperTriangle(int n, BiConsumer<double[], double[]> multiply) {
    double[][] upper = new double[n][n];
    double[] unit = new double[n];
    double[] column = new double[n];
    for (int j = 0; j < n; j++) {
      unit[j] = 1;
      multiply.accept(unit, column);
      unit[j] = 0;
      for (int i = 0; i <= j; i++) {
        upper[i][j] = column[i];
      }
    }
    return upper;
  }

  /** Keeps a copy of H and U, in place of any earlier one. */
  void snapshot();

  /** Returns H and U to the last snapshot, which stays. */
  void restore();

  @Override
  void close();
}
