package org.incnewton.internal.spi;

/**
 * The rows as a linear map X from coefficients to linear predictors, wherever the rows lie. It
 * knows no labels, weights or offsets. The intercept counts as a column of ones, and arrays with an
 * entry for each row are by output and row.
 */
public interface DesignOperator {
  /** Overwrites {@code margins} with X β. */
  void multiply(double[] coefficients, double[][] margins);

  /** Overwrites {@code product} with Xᵀ r. */
  void multiplyTransposed(double[][] slopes, double[] product);
}
