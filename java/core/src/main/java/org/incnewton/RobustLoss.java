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
    this.scale = Checks.positive("the scale of a robust loss", scale);
  }

  /** Plain least squares: r² / 2. */
  public static RobustLoss none() {
    return new RobustLoss(CurveLoss.SQUARED, 1);
  }

  /** r² / 2 where |r| ≤ s, and s(|r| − s / 2) beyond. */
  public static RobustLoss huber(double scale) {
    return new RobustLoss(CurveLoss.HUBER, scale);
  }

  /** s²(√(1 + (r / s)²) − 1), a smooth form of {@link #huber}. */
  public static RobustLoss softL1(double scale) {
    return new RobustLoss(CurveLoss.SOFT_L1, scale);
  }

  /** s² log(1 + (r / s)²) / 2. It all but ignores wild points, and can have several minima. */
  public static RobustLoss cauchy(double scale) {
    return new RobustLoss(CurveLoss.CAUCHY, scale);
  }

  CurveTasks tasks() {
    return new CurveTasks(kind, scale);
  }
}
