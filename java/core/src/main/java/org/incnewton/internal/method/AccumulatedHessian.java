package org.incnewton.internal.method;

import org.incnewton.internal.spi.Rows;

/** The paper's H: the sum of every Hessian met so far, in the objective's own coordinates. */
public interface AccumulatedHessian extends AutoCloseable {
  /** H += the penalty's Hessian. */
  void addPenalty();

  /** H += the block's Hessian at the point where it was last evaluated. */
  void add(Rows block);

  /** Replaces {@code vector} by H⁻¹ × vector; by NaN if H is not positive definite. */
  void solve(double[] vector);

  @Override
  void close();
}
