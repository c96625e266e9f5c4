package org.incnewton.internal.groups;

import org.incnewton.internal.spi.DesignOperator;

/** A Cholesky factor that solves with the Hessian of a face, as that was when it was made. */
interface FaceFactor extends AutoCloseable {
  /**
   * Solves in place. The vector is by place in the set that the factor was made for.
   *
   * @param design the rows' products with such vectors
   */
  void solve(double[] vector, DesignOperator design);

  @Override
  void close();
}
