package org.incnewton.internal.penalty;

/**
 * A {@link CoordinatePenalty} with logarithmic barriers of weight μ in place of its kinks. A bound
 * at a distance d adds −μ log d, and l1 |x| becomes the least of l1 u − μ log(u² − x²) over u.
 *
 * <p>A ridge of μ / radius² keeps a coordinate that nothing else holds from running away from its
 * bound.
 *
 * <p>The barriers' own curvature changes so fast that Newton steps overshoot one kink after
 * another. So it is taken from estimates of their multipliers, which lag behind the point, as in
 * any primal-dual method.
 */
public final class SmoothedPenalty {
  /** A coordinate whose distance from a kink falls to this share at μ = 0 is bound for it. */
  private static final double ARRIVING = 0.25;

  /** The least share of a multiplier that one step leaves. */
  private static final double KEPT = 0.01;

  private final CoordinatePenalty exact;
  private final double[] lower;
  private final double[] upper;
  private final double radius;

  /** The estimates: of the L1 term's slope, and of each bound's Lagrange multiplier. */
  private final double[] l1Slopes;

  private final double[] lowerMultipliers;
  private final double[] upperMultipliers;

  /** The radius is well above any coordinate of the optimum. */
  public SmoothedPenalty(CoordinatePenalty exact, double radius) {
    this.exact = exact;
    this.radius = radius;
    lower = exact.lower();
    upper = exact.upper();
    l1Slopes = new double[lower.length];
    lowerMultipliers = new double[lower.length];
    upperMultipliers = new double[lower.length];
  }

  /** Whether a coordinate's bounds meet. */
  public boolean isFixed(int j) {
    return lower[j] == upper[j];
  }

  /** The number of logarithms. The smoothed optimum is at most μ for each above the true one. */
  public int barriers() {
    int count = 0;
    for (int j = 0; j < lower.length; j++) {
      int bounds = (Double.isFinite(lower[j]) ? 1 : 0) + (Double.isFinite(upper[j]) ? 1 : 0);
      count += isFixed(j) ? 0 : bounds + (exact.l1()[j] > 0 ? 2 : 0);
    }
    return count;
  }

  /** Moves a point at least so far within its bounds, where they leave room for that. */
  public void moveInside(double[] point, double distance) {
    for (int j = 0; j < point.length; j++) {
      double inset = Math.min(distance, (upper[j] - lower[j]) / 4);
      point[j] = Math.max(lower[j] + inset, Math.min(upper[j] - inset, point[j]));
    }
  }

  /** The multiple of a move at which it first meets a bound. */
  public double room(double[] point, double[] move) {
    double room = Double.POSITIVE_INFINITY;
    for (int j = 0; j < point.length; j++) {
      if (move[j] != 0) {
        room = Math.min(room, ((move[j] > 0 ? upper[j] : lower[j]) - point[j]) / move[j]);
      }
    }
    return room;
  }

  /** Its value, up to a constant. It is not finite on a bound or beyond one. */
  public double value(double[] point, double mu) {
    double sum = 0;
    for (int j = 0; j < point.length; j++) {
      double x = point[j];
      double excess = Math.hypot(mu, exact.l1()[j] * x) - mu;
      sum += excess - mu * Math.log1p(excess / mu / 2) + ridge(j, mu) * x * x / 2;
      sum -= isFixed(j) ? 0 : mu * (logOf(x - lower[j]) + logOf(upper[j] - x));
    }
    return sum;
  }

  private static double logOf(double distance) {
    return distance == Double.POSITIVE_INFINITY ? 0 : Math.log(distance);
  }

  private double ridge(int j, double mu) {
    return exact.l2()[j] + addedRidge(mu);
  }

  public double addedRidge(double mu) {
    return mu / radius / radius;
  }

  /** For a coordinate that is not on a bound, like the methods below. */
  public double slope(int j, double x, double mu) {
    return slopeOfL1(j, x, mu) + ridge(j, mu) * x + slopeOfBounds(j, x, mu);
  }

  private double slopeOfL1(int j, double x, double mu) {
    double l1 = exact.l1()[j];
    return l1 * (l1 * x / (mu + Math.hypot(mu, l1 * x)));
  }

  private double slopeOfBounds(int j, double x, double mu) {
    return mu / (upper[j] - x) - mu / (x - lower[j]);
  }

  /** The derivative of the slope by log μ. */
  public double slopeByLogMu(int j, double x, double mu) {
    return (addedRidge(mu) - curvatureOfL1(j, x, slopeOfL1(j, x, mu), mu)) * x
        + slopeOfBounds(j, x, mu);
  }

  /** By the estimates, which is the true curvature once a point is the smoothed optimum. */
  public double curvature(int j, double x, double mu) {
    double below = x - lower[j];
    double above = upper[j] - x;
    return curvatureOfL1(j, x, l1Slopes[j], mu)
        + ridge(j, mu)
        + Math.max(lowerMultipliers[j], KEPT * mu / below) / below
        + Math.max(upperMultipliers[j], KEPT * mu / above) / above;
  }

  private double curvatureOfL1(int j, double x, double slope, double mu) {
    double l1 = exact.l1()[j];
    double root = Math.hypot(mu, l1 * x);
    return l1 / (mu + root) * l1 * (Math.max(root - slope * x, mu) / root);
  }

  /** Moves the estimates by the Newton step that moves x, from the weight μ to the next. */
  public void estimate(int j, double x, double move, double mu, double nextMu) {
    double l1 = exact.l1()[j];
    double slope = slopeOfL1(j, x, mu);
    double change =
        curvatureOfL1(j, x, l1Slopes[j], mu) * move
            + (1 - nextMu / mu) * curvatureOfL1(j, x, slope, mu) * x;
    l1Slopes[j] = Math.max(-l1, Math.min(l1, slope + change));
    lowerMultipliers[j] = nextMultiplier(lowerMultipliers[j], x - lower[j], move, nextMu);
    upperMultipliers[j] = nextMultiplier(upperMultipliers[j], upper[j] - x, -move, nextMu);
  }

  private static double nextMultiplier(double multiplier, double distance, double move, double mu) {
    return Math.max(KEPT * multiplier, (mu - multiplier * move) / distance);
  }

  /** Where a move from x ends, or the kink that it nearly reaches. */
  public double land(int j, double x, double move) {
    double kink = move < 0 ? exact.kinkBelow(j, x) : exact.kinkAbove(j, x);
    return Math.abs(move) >= (1 - ARRIVING) * Math.abs(kink - x) ? kink : x + move;
  }
}
