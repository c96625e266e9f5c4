package org.incnewton;

import org.incnewton.internal.data.Checks;

/**
 * The constants in the paper's proof of linear convergence. They hold for m components whose
 * Hessians lie between cI and CI, and whose gradients obey ‖∇fᵢ‖ ≤ M ‖∇f‖. They are very cautious:
 * {@link StepRule#adaptive()} finds far longer steps.
 *
 * <p>No constant step is offered as proven, because the paper's argument for γ &lt; 1 / (12MQ²)
 * bounds a sum of m(m − 1) / 2 terms by m of them.
 */
public final class ConvergenceConstants {
  private final int components;
  private final double least;
  private final double most;
  private final double growth;

  private ConvergenceConstants(int components, double least, double most, double growth) {
    this.components = components;
    this.least = least;
    this.most = most;
    this.growth = growth;
  }

  /**
   * From m, c, C and M.
   *
   * @throws InvalidInputException for fewer than two components, or constants that contradict each
   *     other or are out of range
   */
  public static ConvergenceConstants of(
      int components, double leastCurvature, double hessianBound, double gradientGrowth) {
    Checks.atLeast("the number of components", components, 2);
    if (Checks.positive("C", hessianBound) < Checks.positive("c", leastCurvature)) {
      throw new InvalidInputException("C, " + hessianBound + ", is below c, " + leastCurvature);
    }
    return new ConvergenceConstants(
        components, leastCurvature, hessianBound, Checks.positive("M", gradientGrowth));
  }

  /** Q = C / c. */
  public double conditionNumber() {
    return most / least;
  }

  /**
   * φ = 2(1 − η)Q, which α* / k never exceeds.
   *
   * @throws InvalidInputException unless eta is between 0 and 1
   */
  public double phi(double eta) {
    return 2 * (1 - Checks.fraction("eta", eta)) * conditionNumber();
  }

  /**
   * B(φ): in the long run, Σ ‖xᵢ − x₁‖ ≤ γ B(φ) ‖∇f(x₁)‖ within a cycle.
   *
   * @throws InvalidInputException if phi is negative or not finite
   */
  public double distanceBound(double phi) {
    double stretch = 1 + 2 * conditionNumber() * Checks.notNegative("phi", phi) / components;
    double term = 0;
    double sum = 0;
    for (int j = 1; j < components; j++) {
      term = stretch * term + 2 * growth / (least * components);
      sum += term;
    }
    return sum;
  }

  /**
   * κ = φ / Q² / (2BC / (1 − BCφ) + 1), which α* / k stays above in the long run.
   *
   * @throws InvalidInputException unless φ B(φ) C &lt; 1
   */
  public double kappa(double phi) {
    double product = distanceBound(phi) * most;
    if (!(phi * product < 1)) {
      throw new InvalidInputException(
          "kappa needs phi B(phi) C below 1, but at phi = " + phi + " it is " + phi * product);
    }
    return phi / (conditionNumber() * conditionNumber()) / (2 * product / (1 - product * phi) + 1);
  }

  /**
   * r_ν(φ) = 1 − νκ / Q + φ²QBC, the proven rate of linear growth for φ below φ̄_ν.
   *
   * @throws InvalidInputException unless nu is between 0 and 1 and phi is not negative
   */
  public double rate(double nu, double phi) {
    return 1 - contraction(nu, phi, conditionNumber());
  }

  /**
   * r̂_ν(φ) = 1 − νκ + φ²BC, the rate where the Hessians are exact and Hölder continuous.
   *
   * @throws InvalidInputException unless nu is between 0 and 1 and phi is not negative
   */
  public double refinedRate(double nu, double phi) {
    return 1 - contraction(nu, phi, 1);
  }

  /**
   * φ̄_ν: the rate is below 1 for every φ between 0 and this.
   *
   * @throws InvalidInputException unless nu is between 0 and 1
   */
  public double largestPhi(double nu) {
    Checks.fraction("nu", nu);
    // Positive doubles are ordered as their bits are, so this ends on neighbours.
    long low = 0;
    long high = Double.doubleToLongBits(1 / conditionNumber());
    while (high - low > 1) {
      long middle = low + (high - low) / 2;
      if (contracts(nu, Double.longBitsToDouble(middle))) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return Double.longBitsToDouble(high);
  }

  /**
   * 1 − φ̄_ν / 2Q: linear convergence is proven for every η between this and 1.
   *
   * @throws InvalidInputException unless nu is between 0 and 1
   */
  public double leastEta(double nu) {
    return 1 - largestPhi(nu) / (2 * conditionNumber());
  }

  private double contraction(double nu, double phi, double spread) {
    return Checks.fraction("nu", nu) * kappa(phi) / spread
        - phi * phi * spread * distanceBound(phi) * most;
  }

  /** r_ν(φ) &lt; 1, with φ divided out so that nothing underflows. */
  private boolean contracts(double nu, double phi) {
    double product = distanceBound(phi) * most;
    double room = 1 - product * phi;
    return room > 0
        && product * phi * (2 * product / room + 1) < nu / Math.pow(conditionNumber(), 4);
  }
}
