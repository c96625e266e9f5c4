package org.incnewton.internal.stats;

import java.util.function.IntToDoubleFunction;

/** Student's t and the normal distribution, with tails that keep their digits however small. */
public final class Distributions {
  /** From here on Stirling's series is right to rounding. */
  private static final double STIRLING = 20;

  /** Beyond these degrees of freedom the continued fraction loses more than the normal would. */
  private static final double NEARLY_NORMAL = 1e9;

  private static final int MOST_TERMS = 100_000;

  private Distributions() {}

  /** P(|T| ≥ |t|). Infinitely many degrees of freedom give the normal distribution. */
  public static double twoSided(double t, double freedom) {
    double square = t * t;
    if (!(square > 0 && square < Double.POSITIVE_INFINITY && freedom > 0)) {
      return Double.isNaN(t) || !(freedom > 0) ? Double.NaN : square == 0 ? 1 : 0;
    } else if (freedom > NEARLY_NORMAL) {
      return complementaryError(Math.sqrt(square / 2));
    }
    // The incomplete beta function at x = freedom / (freedom + t²), with parameters a and 1/2.
    double a = freedom / 2;
    double x = freedom / (freedom + square);
    double rest = square / (freedom + square);
    double front =
        Math.sqrt(rest / Math.PI)
            * Math.exp(logGammaRatio(a, 0.5) - a * Math.log1p(square / freedom));
    return rest > 1.5 / (a + 2.5)
        ? front / a / betaFraction(a, 0.5, x)
        : 1 - 2 * front / betaFraction(0.5, a, rest);
  }

  /** The t at which P(|T| ≤ t) is {@code level}, by bisection of its logarithm. */
  public static double critical(double level, double freedom) {
    if (!(freedom > 0)) {
      return Double.NaN;
    }
    double low = -40;
    double high = 300;
    for (int halving = 0; halving < 60; halving++) {
      double middle = (low + high) / 2;
      if (twoSided(Math.exp(middle), freedom) > 1 - level) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return Math.exp(high);
  }

  private static double betaFraction(double a, double b, double x) {
    return continuedFraction(
        1,
        k -> {
          int m = k / 2;
          double top = k % 2 == 0 ? m * (b - m) : -(a + m) * (a + b + m);
          return x * top / ((a + k - 1) * (a + k));
        });
  }

  private static double complementaryError(double x) {
    double front = Math.exp(-x * x) / Math.sqrt(Math.PI);
    if (x > 1) {
      return front / continuedFraction(x, k -> k / 2.0);
    }
    double term = x;
    double sum = x;
    for (int k = 1; term > 1e-17 * sum; k++) {
      term *= 2 * x * x / (2 * k + 1);
      sum += term;
    }
    return 1 - 2 * front * sum;
  }

  /** b + a₁ / (b + a₂ / (b + …)), by Lentz's method. */
  private static double continuedFraction(double b, IntToDoubleFunction numerator) {
    double value = b;
    double above = b;
    double below = 0;
    for (int k = 1; k < MOST_TERMS; k++) {
      double a = numerator.applyAsDouble(k);
      above = b + a / above;
      below = 1 / (b + a * below);
      value *= above * below;
      if (k % 2 == 1 && Math.abs(above * below - 1) < 1e-15) {
        break;
      }
    }
    return value;
  }

  /** log Γ(x), for x above 0. */
  static double logGamma(double x) {
    if (x == 1 || x == 2) {
      return 0;
    }
    double product = 1;
    double z = x;
    for (; z < STIRLING && z > 0; z++) {
      product *= z;
    }
    return (z - 0.5) * Math.log(z) - z + Math.log(2 * Math.PI) / 2 + series(z) - Math.log(product);
  }

  /** log Γ(x + step) − log Γ(x), without the cancellation where x is large. */
  static double logGammaRatio(double x, double step) {
    if (x < STIRLING) {
      return logGamma(x + step) - logGamma(x);
    }
    return (x - 0.5) * Math.log1p(step / x)
        + step * (Math.log(x + step) - 1)
        + (series(x + step) - series(x));
  }

  private static double series(double z) {
    double w = 1 / (z * z);
    return (1.0 / 12 - w * (1.0 / 360 - w * (1.0 / 1260 - w * (1.0 / 1680 - w / 1188)))) / z;
  }
}
