package org.incnewton;

import java.util.Arrays;
import org.incnewton.internal.curve.CurveSolver;

/** The result of a {@link Curve} or {@link LeastSquares} fit. It is immutable. */
public final class CurveFit {
  private final CurveSolver.Result result;

  CurveFit(CurveSolver.Result result) {
    this.result = result;
  }

  /** The estimates, in the order of the start. */
  public double[] parameters() {
    return result.point().clone();
  }

  public Status status() {
    return summary().status();
  }

  /** Σ w ρ(r): without a robust loss, half of the weighted sum of squares. */
  public double objective() {
    return summary().objective();
  }

  public Summary summary() {
    return result.summary();
  }

  /**
   * s² (JᵀWJ)⁻¹, for the Jacobian J and the {@link #residualStandardError} s. Weights therefore
   * count only relative to each other; if they are exactly 1 / variance, divide by s². It is NaN
   * for {@link #undeterminedParameters}, and after a fit that failed or was cancelled.
   */
  public double[][] covariance() {
    double[][] covariance = result.uncertainty().covariance();
    return Arrays.stream(covariance).map(double[]::clone).toArray(double[][]::new);
  }

  /** The square roots of the {@link #covariance}'s diagonal. */
  public double[] standardErrors() {
    double[][] covariance = result.uncertainty().covariance();
    double[] errors = new double[covariance.length];
    Arrays.setAll(errors, j -> Math.sqrt(covariance[j][j]));
    return errors;
  }

  /**
   * √(Σ w r² / {@link #residualDegreesOfFreedom}), or NaN if there are none. Under a robust loss, r
   * gives way to ρ′(r) divided by the mean of ρ″, which is Huber's estimate.
   */
  public double residualStandardError() {
    return result.uncertainty().scatter();
  }

  /** The rows of positive weight, less the rank of the Jacobian. */
  public int residualDegreesOfFreedom() {
    return result.uncertainty().degreesOfFreedom();
  }

  /** The parameters that can change without changing the fit, as a and b can in a·b·x. */
  public int[] undeterminedParameters() {
    return result.uncertainty().undetermined().clone();
  }

  @Override
  public String toString() {
    return status() + ": " + summary().message();
  }
}
