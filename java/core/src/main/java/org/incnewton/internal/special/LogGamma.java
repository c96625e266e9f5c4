package org.incnewton.internal.special;

/** The logarithm of the gamma function. */
public final class LogGamma {
  /** From here on Stirling's series is right to rounding. */
  private static final double STIRLING = 20;

  private LogGamma() {}

  /** log Γ(x), for x above 0. */
  public static double of(double x) {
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
  public static double ratio(double x, double step) {
    if (x < STIRLING) {
      return of(x + step) - of(x);
    }
    return (x - 0.5) * Math.log1p(step / x)
        + step * (Math.log(x + step) - 1)
        + (series(x + step) - series(x));
  }

  /** ψ(x + step) − ψ(x), where ψ is the slope of log Γ, without the cancellation at large x. */
  public static double slopeChange(double x, double step) {
    double sum = 0;
    if (step < STIRLING && step == Math.rint(step)) {
      for (int i = 0; i < step; i++) {
        sum += 1 / (x + i);
      }
      return sum;
    }
    double z = x;
    for (; z < STIRLING; z++) {
      sum += step / (z * (z + step));
    }
    return sum + Math.log1p(step / z) + (slopeSeries(z) - slopeSeries(z + step));
  }

  /** The digamma function ψ(x), for x above 0. */
  public static double slope(double x) {
    double sum = 0;
    double z = x;
    for (; z < STIRLING && z > 0; z++) {
      sum += 1 / z;
    }
    return Math.log(z) - slopeSeries(z) - sum;
  }

  /** The trigamma function ψ′(x), for x above 0. */
  public static double curvature(double x) {
    double sum = 0;
    double z = x;
    for (; z < STIRLING && z > 0; z++) {
      sum += 1 / (z * z);
    }
    double w = 1 / (z * z);
    double tail = 1.0 / 6 - w * (1.0 / 30 - w * (1.0 / 42 - w * (1.0 / 30 - w * 5 / 66)));
    return sum + w / 2 + (1 + w * tail) / z;
  }

  /** log z − ψ(z). */
  private static double slopeSeries(double z) {
    double w = 1 / (z * z);
    return 0.5 / z + w * (1.0 / 12 - w * (1.0 / 120 - w * (1.0 / 252 - w * (1.0 / 240 - w / 132))));
  }

  private static double series(double z) {
    double w = 1 / (z * z);
    return (1.0 / 12 - w * (1.0 / 360 - w * (1.0 / 1260 - w * (1.0 / 1680 - w / 1188)))) / z;
  }
}
