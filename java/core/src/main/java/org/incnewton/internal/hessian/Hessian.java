package org.incnewton.internal.hessian;


import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.Thinning;

/** The rows' curvature in one {@link HessianForm}, in scaled coordinates. */
public interface Hessian extends AutoCloseable {

  void clear();

  void add(RowRange rows, Thinning thinning);

  void scale(double multiplier);

  /** Overwrites {@code diagonal} with the matrix's. */
  void diagonal(double[] diagonal);

  /** Overwrites {@code product} with the matrix × vector. The square-root form has no matrix. */
  void multiply(double[] vector, double[] product);

  /** Factors the matrix plus diag(shift), and says whether that is positive definite. */
  boolean factor(double[] shift);

  void solve(double[] vector);

  @Override
  void close();
}
