package org.incnewton.internal.stats;

import java.util.function.IntToDoubleFunction;
import org.incnewton.internal.special.LogGamma;
import org.incnewton.internal.special.Normal;

/** Student's t and the normal distribution, with tails that keep their digits however small. */
public final class Distributions {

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
      return 2 * Normal.upperTail(Math.abs(t));
    }
    // The incomplete beta function at x = freedom / (freedom + t²), with parameters a and 1/2.
    double a = freedom / 2;
    double x = freedom / (freedom + square);
    double rest = square / (freedom + square);
    double front =
        Math.sqrt(rest / Math.PI)
            * Math.exp(LogGamma.ratio(a, 0.5) - a * Math.log1p(square / freedom));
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
}
