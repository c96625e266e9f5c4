package org.incnewton.internal.spi;

/**
 * The loss of some rows as a function of all their linear predictors together, so the rows need not
 * be independent. It holds their labels, weights and offsets. Arrays are by output and row.
 */
public interface PredictorLoss {
  /**
   * Sums the loss, and overwrites {@code slopes} with its gradient in the margins.
   *
   * @param margins without the offsets; it may be the same array as {@code slopes}
   */
  Evaluation evaluate(double[][] margins, double[][] slopes);

  /** The curvature at the last evaluation. Later evaluations leave it as it is. */
  LossCurvature curvature();

  /**
   * Moves from the loss's own slopes at some margins to another dual point. It replaces a step in
   * the margins by a change in the slopes: the product of {@code curvature} and the step, cut to
   * what the loss's conjugate allows.
   *
   * @param curvature one that this loss gave, at these margins or at any others
   * @return at least what that change adds to the duality gap
   */
  double correctSlopes(double[][] margins, LossCurvature curvature, double[][] step);
}
