package org.incnewton;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.curve.CurveSolver;

/** The result of a {@link Curve} or {@link LeastSquares} fit. It is immutable. */
public final class CurveFit {
  private final CurveSolver.Result result;

  CurveFit(CurveSolver.Result result) {
    this.result = result;
  }

  /** The parameters' names, in the order that every result has. */
  public List<String> parameterNames() {
    return result.names();
  }

  /** The estimates. */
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
   * for fixed parameters, {@link #undeterminedParameters} and {@link #parametersAtBounds}, after a
   * fit that failed or was cancelled, and where a robust loss's scale is below a twentieth of the
   * noise.
   */
  public double[][] covariance() {
    double[][] covariance = result.uncertainty().covariance();
    return Arrays.stream(covariance).map(double[]::clone).toArray(double[][]::new);
  }

  /** The square roots of the {@link #covariance}'s diagonal. */
  public double[] standardErrors() {
    return result.uncertainty().errors().clone();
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

  /**
   * The parameters that ended at a bound. They have no standard error, and the others' errors treat
   * them as fixed.
   */
  public int[] parametersAtBounds() {
    return result.uncertainty().atBounds().clone();
  }

  /** The robust loss's scale, whether given or estimated; NaN for plain least squares. */
  public double scale() {
    return result.scale();
  }

  @Override
  public String toString() {
    return status() + ": " + summary().message();
  }
}
