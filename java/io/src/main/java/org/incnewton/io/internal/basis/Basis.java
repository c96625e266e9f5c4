package org.incnewton.io.internal.basis;

/** Several functions of one number, each of which becomes a column. */
public sealed interface Basis permits Polynomials, Spline {
  int columns();

  /** Writes each function's value at x into its column, at the given row. */
  void evaluate(double x, double[][] columns, int row);
}
