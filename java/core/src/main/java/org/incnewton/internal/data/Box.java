package org.incnewton.internal.data;

import java.util.Arrays;

/** The points with lower[j] ≤ x[j] ≤ upper[j]. An unknown whose bounds are equal is fixed. */
public record Box(double[] lower, double[] upper) {
  public static Box unbounded(int dimension) {
    Box box = new Box(new double[dimension], new double[dimension]);
    Arrays.fill(box.lower, Double.NEGATIVE_INFINITY);
    Arrays.fill(box.upper, Double.POSITIVE_INFINITY);
    return box;
  }

  /** Whether any unknown that is not fixed has a bound. */
  public boolean hasInequalities() {
    for (int j = 0; j < lower.length; j++) {
      if (!isFixed(j) && (Double.isFinite(lower[j]) || Double.isFinite(upper[j]))) {
        return true;
      }
    }
    return false;
  }

  public boolean isFixed(int j) {
    return lower[j] == upper[j];
  }

  public boolean excludes(int j, double value) {
    return value < lower[j] || value > upper[j];
  }

  /** Whether an unknown of this value is at a bound, and a move of this sign goes no way inside. */
  public boolean blocks(int j, double value, double move) {
    return (value == lower[j] && move <= 0) || (value == upper[j] && move >= 0);
  }

  /** The nearest value within an unknown's bounds. NaN stays. */
  public double clamp(int j, double value) {
    return value < lower[j] ? lower[j] : value > upper[j] ? upper[j] : value;
  }

  /** The nearest point within the box, as a new array. */
  public double[] clamp(double[] point) {
    double[] nearest = new double[point.length];
    for (int j = 0; j < point.length; j++) {
      nearest[j] = clamp(j, point[j]);
    }
    return nearest;
  }
}
