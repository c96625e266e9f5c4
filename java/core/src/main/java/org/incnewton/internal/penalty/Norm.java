package org.incnewton.internal.penalty;

/**
 * The norm Ω(β) that l1 multiplies, which is what sets coefficients to exactly 0. Vectors have a
 * run for each output, and are in the user's units.
 */
public interface Norm {
  /** What a column's coefficients are multiplied by inside the norm; 0 leaves them free. */
  double factor(int column);

  /** Ω at a point. */
  double value(double[] point);

  /** The dual norm of some slopes: the least l1 that holds every penalised coefficient at 0. */
  double dualNorm(double[] slopes);

  /** Whether it is a sum with a term for each coefficient. */
  boolean isSeparable();

  /** The norm of some of the columns, with the others at 0. */
  Norm select(int[] chosen);
}
