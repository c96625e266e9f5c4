package org.incnewton.internal.minimize;

import org.incnewton.internal.spi.AssembledHessian;
import org.incnewton.internal.spi.SumWorkspace;

/** A Hessian H in memory, with its Cholesky factor. */
interface FormedHessian extends AutoCloseable {
  /** H = that. */
  void set(AssembledHessian hessian);

  /** H += that of the workspace's block. */
  void add(SumWorkspace workspace);

  /** H = multiplier × H. */
  void scale(double multiplier);

  /**
   * Factors H + diag(shift), and says whether that is positive definite. An unknown whose shift is
   * infinite is left out.
   */
  boolean factor(double[] shift);

  /** Replaces a vector by the factored matrix's inverse × it. */
  void solve(double[] vector);

  /** The diagonal of that inverse. */
  double[] inverseDiagonal();

  /** Overwrites {@code product} with H × vector. */
  void multiply(double[] vector, double[] product);

  void diagonal(double[] diagonal);

  /** Keeps a copy of H, in place of any earlier one. */
  void snapshot();

  /** Returns H to that copy. It must be factored again. */
  void restore();

  @Override
  void close();
}
