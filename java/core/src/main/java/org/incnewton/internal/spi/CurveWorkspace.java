package org.incnewton.internal.spi;

/** A {@link CurveProblem} on a device. J is a row's vector of derivatives ∂r/∂x. */
public interface CurveWorkspace extends AutoCloseable {
  /**
   * One fused pass over a block. It folds the rows √(w h) J into U by orthogonal transformations,
   * so that UᵀU += Σ w h J Jᵀ. If a result is not finite, U is undefined until it is reset.
   *
   * @param weighting chooses h
   * @param gradient overwritten with Σ w ρ′ J
   * @param diagonal overwritten with that of Σ w h J Jᵀ
   * @param factor in float64, from the same back end
   * @return Σ w ρ, Σ w ρ′² and Σ w ρ″
   */
  Sums linearize(
      RowRange rows,
      double[] parameters,
      CurveLoss.Weighting weighting,
      double[] gradient,
      double[] diagonal,
      Curvature factor);

  /** The scalar results of a pass. */
  record Sums(double loss, double squaredSlopes, double curvature) {}

  @Override
  void close();
}
