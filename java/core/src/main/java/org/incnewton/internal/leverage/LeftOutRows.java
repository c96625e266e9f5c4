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
  /** Above this leverage, one step of a loss that is not quadratic can miss by far. */
  public static final double UNSAFE = 0.99;

  /** The trace of the hat matrix: the effective number of parameters. */
  public double parameters() {
    return Arrays.stream(leverages).sum();
  }

  /** How many rows have no prediction. */
  public int undetermined() {
    int count = 0;
    for (double margin : margins) {
      count += Double.isNaN(margin) ? 1 : 0;
    }
    return count;
  }

  /** How many rows have a prediction, and a leverage above {@link #UNSAFE}. */
  public int unsafe() {
    int count = 0;
    for (int row = 0; row < margins.length; row++) {
      count += leverages[row] > UNSAFE && !Double.isNaN(margins[row]) ? 1 : 0;
    }
    return count;
  }
}
