package org.incnewton.internal.hessian;

/** A {@link Hessian} that holds its entries, and so can multiply as well as solve. */
interface StoredHessian extends Hessian {
  /** Overwrites {@code product} with the matrix × vector. */
  void multiply(double[] vector, double[] product);

  /** {@link #factor} with a shift that holds all but the {@code free} coordinates still. */
  default boolean factor(double[] shift, boolean[] free) {
    return factor(shift);
  }
}
