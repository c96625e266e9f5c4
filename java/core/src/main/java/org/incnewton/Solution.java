package org.incnewton;

import java.util.Arrays;
import java.util.Optional;
import org.incnewton.internal.sum.SumResult;

/** The result of {@link IncrementalNewton#minimize}. It is immutable. */
public final class Solution {
  private final SumResult result;

  Solution(SumResult result) {
    this.result = result;
  }

  /** The optimum if the run converged, and otherwise the last usable point. */
  public double[] point() {
    return result.point().clone();
  }

  public Summary summary() {
    return result.summary();
  }

  public Status status() {
    return summary().status();
  }

  /** The objective at the point. */
  public double objective() {
    return summary().objective();
  }

  /**
   * The roots of the inverse Hessian's diagonal, if {@link FiniteSum#withStandardErrors} asked for
   * them. They are standard errors where the sum is minus a log likelihood. An unknown that is
   * fixed, at a bound or {@link #undetermined} has NaN, as all have unless the run converged.
   */
  public Optional<double[]> standardErrors() {
    return Optional.ofNullable(result.standardErrors()).map(double[]::clone);
  }

  /**
   * The unknowns that can change without changing the objective, such as scores of which only the
   * differences count. They are looked for in a sum that has components made by {@link
   * Component#over}, fixed unknowns, bounds or standard errors.
   */
  public int[] undetermined() {
    return result.undetermined().clone();
  }

  /**
   * H / k, which tends to the Hessian at the optimum. The incremental method gives it after whole
   * cycles, if {@link IncrementalNewton#withDiagnostics} asked for it.
   */
  public Optional<double[][]> averageHessian() {
    return Optional.ofNullable(result.averageHessian())
        .map(rows -> Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new));
  }

  /** What a component threw, if that is why the status is {@link Status#FAILED}. */
  public Optional<Throwable> cause() {
    return Optional.ofNullable(result.cause());
  }

  @Override
  public String toString() {
    return status() + ": " + summary().message();
  }
}
