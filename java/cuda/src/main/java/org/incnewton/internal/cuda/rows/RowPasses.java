package org.incnewton.internal.cuda.rows;

import org.incnewton.internal.spi.Precision;

/** The passes over one device's rows that give a vector. They queue work, and give its address. */
interface RowPasses {
  /** The sums of an {@link Evaluation}, which follow the gradient. */
  int SUMS = 3;

  /**
   * The gradient and the sums.
   *
   * @param products the precision that will do for matrix products, if the pass has any
   */
  long evaluate(Positions rows, long coefficients, Precision products);

  /** The Hessian's diagonal. */
  long diagonal(Positions rows);
}
