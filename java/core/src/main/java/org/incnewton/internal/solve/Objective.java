package org.incnewton.internal.solve;

import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.RowRange;

/** F(x) = penalty(x) + Σ fᵢ(x), as the methods see it. */
public interface Objective {
  int dimension();

  /** m, the number of terms fᵢ. */
  int components();

  /**
   * Sums a block of terms, and overwrites {@code gradient} with their gradient. Their curvature at
   * this point is what a Hessian that is next given these rows takes.
   */
  Evaluation evaluate(RowRange rows, double[] point, double[] gradient);

  /** Adds the penalty's gradient to {@code gradient}, and returns its value. */
  double addPenalty(double[] point, double[] gradient);
}
