package org.incnewton.internal.leverage;

import java.util.Arrays;

/**
 * What leaving out each row in turn does to a fit. A row whose leverage is 1 alone decides some
 * combination of the coefficients, so without it there is no prediction, and it has NaN.
 *
 * @param margins each row's linear predictor under the fit without it, offset included
 * @param movements ΔᵀHΔ, for the change Δ in the coefficients and the Hessian H
 * @param pearson the sum of the squared Pearson residuals of the fit to all rows
 */
public record LeftOutRows(
    double[] leverages, double[] margins, double[] movements, double pearson) {
  /** A leverage counts as 1 if it is this near. */
  public static final double ROUNDING = 1e-11;

  /** The trace of the hat matrix: the effective number of parameters. */
  public double parameters() {
    return Arrays.stream(leverages).sum();
  }
}
