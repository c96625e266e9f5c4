package org.incnewton.internal.penalty;

/**
 * The penalty Σ l1ⱼ |xⱼ| + l2ⱼ xⱼ² / 2 with lowerⱼ ≤ xⱼ ≤ upperⱼ, in a method's own coordinates.
 *
 * <p>Apart from the ridge it is linear in pieces. A kink is where two pieces meet: at a bound, and
 * at 0 under an L1 penalty. Optima like to rest on kinks, and steps land on them exactly.
 */
public record CoordinatePenalty(double[] l1, double[] l2, double[] lower, double[] upper) {
  /** No penalty, with every coordinate held at 0 until its bounds are set. */
  public static CoordinatePenalty blank(int size) {
    return new CoordinatePenalty(
        new double[size], new double[size], new double[size], new double[size]);
  }

  public double value(double[] point) {
    double sum = 0;
    for (int j = 0; j < point.length; j++) {
      sum += point[j] == 0 ? 0 : Math.abs(point[j]) * (l1[j] + l2[j] * Math.abs(point[j]) / 2);
    }
    return sum;
  }

  /** The first-order change from one point to another: exact in the L1 term, linear in the rest. */
  public double change(double[] gradient, double[] from, double[] to) {
    double sum = 0;
    for (int j = 0; j < from.length; j++) {
      if (to[j] != from[j]) {
        sum += gradient[j] * (to[j] - from[j]) + l1[j] * (Math.abs(to[j]) - Math.abs(from[j]));
      }
    }
    return sum;
  }

  public boolean isKink(int j, double x) {
    return (x == 0 && l1[j] > 0) || x <= lower[j] || x >= upper[j];
  }

  /** The slope of the piece just above x; infinite at the upper bound. */
  public double slopeAbove(int j, double x) {
    return x >= upper[j] ? Double.POSITIVE_INFINITY : x >= 0 ? l1[j] : -l1[j];
  }

  public double slopeBelow(int j, double x) {
    return x <= lower[j] ? Double.NEGATIVE_INFINITY : x > 0 ? l1[j] : -l1[j];
  }

  /** Where the piece just above x ends. */
  public double kinkAbove(int j, double x) {
    return x < 0 && l1[j] > 0 ? Math.min(0, upper[j]) : upper[j];
  }

  public double kinkBelow(int j, double x) {
    return x > 0 && l1[j] > 0 ? Math.max(0, lower[j]) : lower[j];
  }

  public double clamp(int j, double x) {
    return Math.max(lower[j], Math.min(upper[j], x));
  }

  /** The z that minimises (z − x)² / 2 + reach × l1ⱼ |z| within the bounds. */
  public double proximal(int j, double x, double reach) {
    double shrunk = x - reach * l1[j];
    return clamp(j, shrunk > 0 ? shrunk : Math.min(x + reach * l1[j], 0));
  }

  /** The least slope of the penalty plus a loss of this slope; 0 where x is their optimum. */
  public double excess(int j, double x, double slope) {
    double smooth = slope + l2[j] * x;
    double above = smooth + slopeAbove(j, x);
    return above < 0 ? above : Math.max(0, smooth + slopeBelow(j, x));
  }

  /**
   * R(x) + R*(−slope) + slope × x for one coordinate's penalty R: how far R plus a line of that
   * slope can fall from x. It goes down piece by piece, so nothing cancels.
   */
  public double conjugateGap(int j, double x, double slope) {
    double excess = excess(j, x, slope);
    if (excess == 0 || Double.isNaN(excess)) {
      return excess;
    }
    double kink = excess < 0 ? kinkAbove(j, x) : kinkBelow(j, x);
    double length = Math.abs(kink - x);
    double steepness = Math.abs(excess);
    if (l2[j] > 0 && l2[j] * length >= steepness) {
      return steepness / l2[j] * steepness / 2;
    } else if (Double.isInfinite(length)) {
      return length;
    }
    boolean goesOn = excess(j, kink, slope) * excess > 0;
    return length * (steepness - l2[j] * length / 2) + (goesOn ? conjugateGap(j, kink, slope) : 0);
  }
}
