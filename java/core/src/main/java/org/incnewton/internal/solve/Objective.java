package org.incnewton.internal.solve;

import java.util.function.Supplier;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;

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

  /** Where the vectors of the methods below lie. */
  default VectorSpace vectors() {
    return VectorSpace.HOST;
  }

  /** Sums all the terms. The pass may only be queued, until its sums are asked for. */
  default Supplier<Evaluation> evaluate(Vector point, Vector gradient) {
    Evaluation sums = evaluate(RowRange.all(components()), point.read(), gradient.edit());
    return () -> sums;
  }

  default Scalar addPenalty(Vector point, Vector gradient) {
    return Scalar.of(addPenalty(point.read(), gradient.edit()));
  }

  /** Asks for later passes' matrix products in this precision, and says whether they will be. */
  default boolean setProductPrecision(Precision wanted) {
    return wanted == Precision.FLOAT64;
  }

  /** Lets later products in float32 round their factors to TF32, and says whether they will. */
  default boolean allowTf32(boolean allowed) {
    return false;
  }
}
