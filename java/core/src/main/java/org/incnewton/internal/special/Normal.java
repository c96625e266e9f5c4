package org.incnewton.internal.special;

/**
 * The standard normal distribution, with a tail that keeps its digits however small. It works with
 * Mills' ratio M(x), the tail over the density, which obeys M′ = xM − 1.
 */
public final class Normal {
  /** From here on the continued fraction needs no more than {@link #TERMS}. */
  private static final int FAR = 8;

  private static final int TERMS = 18;
  private static final int KNOTS_PER_UNIT = 16;
  private static final double[] RATIOS = ratiosAtKnots();

  private Normal() {}

  public static double density(double x) {
    return Math.exp(-x * x / 2) / Math.sqrt(2 * Math.PI);
  }

  /** P(Z ≥ x), for x at least 0. */
  public static double upperTail(double x) {
    if (!(x < FAR)) {
      return density(x) * continuedFraction(x);
    }
    int knot = (int) (x * KNOTS_PER_UNIT) + 1;
    double at = (double) knot / KNOTS_PER_UNIT;
    return density(x) * taylor(at, RATIOS[knot], x - at);
  }

  /** P(Z ≤ x). */
  public static double distribution(double x) {
    return x < 0 ? upperTail(-x) : 1 - upperTail(x);
  }

  /** log P(Z ≤ x), which stays finite where the probability underflows. */
  public static double logDistribution(double x) {
    if (x <= -FAR) {
      return Math.log(continuedFraction(-x) / Math.sqrt(2 * Math.PI)) - x * x / 2;
    }
    return x < 0 ? Math.log(upperTail(-x)) : Math.log1p(-upperTail(x));
  }

  /** The x with P(Z ≤ x) = p, by bisection. */
  public static double quantile(double p) {
    if (!(p > 0 && p < 1)) {
      return Double.NaN;
    }
    double low = 0;
    double high = 40;
    for (int halving = 0; halving < 64; halving++) {
      double middle = (low + high) / 2;
      if (upperTail(middle) > Math.min(p, 1 - p)) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return p < 0.5 ? -low : low;
  }

  /** Steps toward 0, the direction in which the equation forgets its errors. */
  private static double[] ratiosAtKnots() {
    double[] ratios = new double[FAR * KNOTS_PER_UNIT + 1];
    ratios[ratios.length - 1] = continuedFraction(FAR);
    for (int knot = ratios.length - 1; knot > 0; knot--) {
      ratios[knot - 1] =
          taylor((double) knot / KNOTS_PER_UNIT, ratios[knot], -1.0 / KNOTS_PER_UNIT);
    }
    return ratios;
  }

  private static double continuedFraction(double x) {
    double denominator = x;
    for (int k = TERMS; k > 0; k--) {
      denominator = x + k / denominator;
    }
    return 1 / denominator;
  }

  /** M(x + step) from M(x). */
  private static double taylor(double x, double ratio, double step) {
    double earlier = ratio;
    double term = (x * ratio - 1) * step;
    double change = term;
    for (int k = 2; k < TERMS; k++) {
      double next = (x * term + earlier * step) * (step / k);
      earlier = term;
      term = next;
      change += term;
    }
    return ratio + change;
  }
}
