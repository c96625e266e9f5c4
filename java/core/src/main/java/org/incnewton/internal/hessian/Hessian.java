package org.incnewton.internal.hessian;

import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vector;

/** The rows' curvature in one {@link HessianForm}, in scaled coordinates. */
public interface Hessian extends AutoCloseable {

  void clear();

  void add(RowRange rows, ImportanceSampling sampling);

  /** Only a form that sweeps is scaled. */
  default void scale(double multiplier) {
    throw new UnsupportedOperationException("this form takes all rows at once");
  }

  /** Overwrites {@code diagonal} with the matrix's. */
  void diagonal(double[] diagonal);

  /** Overwrites {@code product} with the matrix × vector. Some forms have no matrix. */
  default void multiply(double[] vector, double[] product) {
    throw new UnsupportedOperationException("this form only solves");
  }

  /** Factors the matrix plus diag(shift), and says whether that is positive definite. */
  boolean factor(double[] shift);

  void solve(double[] vector);

  /** The same, where the vector lies if this form can. */
  default void solve(Vector vector) {
    solve(vector.edit());
  }

  @Override
  void close();
}
