package org.incnewton.internal.sum;

import org.incnewton.Summary;
import org.incnewton.internal.Nullable;

/** What {@link org.incnewton.Solution} holds. */
public record SumResult(
    double[] point,
    Summary summary,
    @Nullable double[][] averageHessian,
    @Nullable Throwable cause,
    @Nullable double[] standardErrors,
    int[] undetermined) {

  SumResult(
      double[] point,
      Summary summary,
      @Nullable double[][] averageHessian,
      @Nullable Throwable cause) {
    this(point, summary, averageHessian, cause, null, new int[0]);
  }
}
