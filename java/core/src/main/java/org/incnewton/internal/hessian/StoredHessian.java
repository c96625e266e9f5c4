package org.incnewton.internal.hessian;

/** A {@link Hessian} that holds its entries, and so can multiply as well as solve. */
interface StoredHessian extends Hessian {
  /** Overwrites {@code product} with the matrix × vector. */
  void multiply(double[] vector, double[] product);
}
