package org.incnewton;

import org.incnewton.internal.curve.CurveTasks;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.spi.CurveLoss;

/**
 * The loss ρ(r) of a residual in a curve fit. Each is r² / 2 for small residuals, and limits the
 * pull of those beyond its scale s, which is in the units of the residual.
 */
public final class RobustLoss {
  private final CurveLoss kind;
  private final double scale;

  private RobustLoss(CurveLoss kind, double scale) {
    this.kind = kind;
    this.scale = scale;
  }

  private static RobustLoss of(CurveLoss kind, double scale) {
    return new RobustLoss(kind, Checks.positive("the scale of a robust loss", scale));
  }

  /** Plain least squares: r² / 2. */
  public static RobustLoss none() {
    return new RobustLoss(CurveLoss.SQUARED, 1);
  }

  /**
   * r² / 2 where |r| ≤ s, and s(|r| − s / 2) beyond.
   *
   * @throws InvalidInputException unless the scale is finite and above 0
   */
  public static RobustLoss huber(double scale) {
    return of(CurveLoss.HUBER, scale);
  }

  /**
   * s²(√(1 + (r / s)²) − 1), a smooth form of {@link #huber}.
   *
   * @throws InvalidInputException unless the scale is finite and above 0
   */
  public static RobustLoss softL1(double scale) {
    return of(CurveLoss.SOFT_L1, scale);
  }

  /**
   * s² log(1 + (r / s)²) / 2. It all but ignores wild points, and can have several minima.
   *
   * @throws InvalidInputException unless the scale is finite and above 0
   */
  public static RobustLoss cauchy(double scale) {
    return of(CurveLoss.CAUCHY, scale);
  }

  /**
   * This loss with a scale that is estimated along with the curve, in place of the one given. As in
   * R's {@code MASS::rlm}, the noise is the median of |r| divided by 0.6745. The scale is that
   * times 1.345 for Huber's loss, 1.287 for soft L1 and 2.385 for Cauchy's, which keeps 95% of the
   * efficiency of least squares under normal noise. {@link CurveFit#scale} has the result.
   */
  public RobustLoss withEstimatedScale() {
    return kind == CurveLoss.SQUARED ? this : new RobustLoss(kind, Double.NaN);
  }

  CurveLoss kind() {
    return kind;
  }

  /** NaN if it is to be estimated. */
  double scale() {
    return scale;
  }

  CurveTasks tasks() {
    return new CurveTasks(kind, scale);
  }
}
