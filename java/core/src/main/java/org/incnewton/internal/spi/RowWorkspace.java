package org.incnewton.internal.spi;

import java.util.function.Supplier;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;

/**
 * A {@link GlmProblem} on a device, with each row's curvature weights from its last evaluation.
 *
 * <p>Coefficients and gradients are in the user's units, in float64. Curvature is in the
 * coordinates of {@link Scaling}, and goes to a {@link Curvature} of the same back end. With h = w
 * ℓ″ a row adds h z zᵀ; a multinomial row adds Σ w pₐ p_b (eₐ − e_b)(eₐ − e_b)ᵀ ⊗ z zᵀ over the
 * pairs a &lt; b, and each class's own h is w p(1 − p).
 */
public interface RowWorkspace extends AutoCloseable {
  /** One fused pass: overwrites the gradient with that of the rows, and keeps their weights. */
  Evaluation evaluate(RowRange rows, double[] coefficients, double[] gradient);

  /** Where vectors should lie to be near these rows. They last until this is closed. */
  default VectorSpace vectors() {
    return VectorSpace.HOST;
  }

  /** The same pass for such vectors. It may only be queued, until its sums are asked for. */
  default Supplier<Evaluation> evaluate(RowRange rows, Vector coefficients, Vector gradient) {
    Evaluation sums = evaluate(rows, coefficients.read(), gradient.edit());
    return () -> sums;
  }

  /**
   * Asks for the matrix products of later passes in this precision, and says whether they will be.
   * Float32 is granted only where it is much faster.
   */
  default boolean setProductPrecision(Precision wanted) {
    return wanted == Precision.FLOAT64;
  }

  /** Lets later products in float32 round their factors to TF32, and says whether they will. */
  default boolean allowTf32(boolean allowed) {
    return false;
  }

  /**
   * {@link #evaluate} over all rows of a gaussian problem, with the residuals and the gradient
   * carried in double-double arithmetic and rounded once, for iterative refinement.
   */
  Evaluation evaluateCompensated(double[] coefficients, double[] gradient);

  /** Adds the rows' Hessian to H, whose dimension is the problem's. */
  void accumulate(RowRange rows, ImportanceSampling sampling, Curvature hessian);

  /** Adds one class's diagonal block, Σ h z zᵀ, to an H whose dimension is the problem's width. */
  void accumulateClass(RowRange rows, ImportanceSampling sampling, int output, Curvature hessian);

  /** {@link #accumulateClass} for every class, each with the whole of the sampling's budget. */
  default void accumulateClasses(
      RowRange rows, ImportanceSampling sampling, CurvatureBlocks hessians) {
    for (int k = 0; k < hessians.blocks().size(); k++) {
      accumulateClass(rows, sampling, k, hessians.blocks().get(k));
    }
  }

  /** Adds the diagonal of the rows' Hessian to a vector. */
  void accumulateDiagonal(RowRange rows, double[] diagonal);

  /** Has {@link #drift} start from the weights now. It may overwrite the vector. */
  default void markCurvature(RowRange rows, Vector scratch) {
    accumulateDiagonal(rows, scratch.edit());
  }

  /**
   * Adds the rows' Hessian to UᵀU by a rank-k update of U. A row gives the vector √h z; a
   * multinomial row gives √(w pₐ) (eₐ − p) ⊗ z for each class a.
   */
  void updateFactor(RowRange rows, Curvature hessian);

  /** Gives back the memory that only a pass needs. The next one takes it again. */
  default void freeScratch() {}

  /** Compares the weights now with those that the methods above last saw. */
  Drift drift();

  @Override
  void close();
}
