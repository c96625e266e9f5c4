package org.incnewton.internal.data;

import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;

/**
 * The bounds and fixed values that a user has given, before they are checked against the unknowns.
 *
 * @param fixed values by unknown
 */
public record Constraints(@Nullable Box bounds, Map<Integer, Double> fixed) {
  public static final Constraints NONE = new Constraints(null, Map.of());

  public Constraints withBounds(double[] lower, double[] upper) {
    Checks.sameCount("lower bounds", lower.length, "upper bounds", upper.length);
    return new Constraints(new Box(lower.clone(), upper.clone()), fixed);
  }

  public Constraints withFixed(int unknown, double value) {
    Map<Integer, Double> more = new HashMap<>(fixed);
    more.put(unknown, value);
    return new Constraints(bounds, more);
  }

  /**
   * Checks them, and makes them one box.
   *
   * @param names what a message calls each unknown
   */
  public Box on(int dimension, IntFunction<String> names) {
    Box box = Box.unbounded(dimension);
    if (bounds != null) {
      Checks.sameCount("bounds", bounds.lower().length, "unknowns", dimension);
      box = new Box(bounds.lower().clone(), bounds.upper().clone());
    }
    double[] lower = box.lower();
    double[] upper = box.upper();
    for (int j = 0; j < dimension; j++) {
      if (!(lower[j] <= upper[j]) || (lower[j] == upper[j] && Double.isInfinite(lower[j]))) {
        throw new InvalidInputException("no value of " + names.apply(j) + " lies " + range(box, j));
      }
    }
    for (Map.Entry<Integer, Double> entry : fixed.entrySet()) {
      int j = entry.getKey();
      double value = entry.getValue();
      if (j < 0 || j >= dimension) {
        throw new InvalidInputException(
            names.apply(j) + " cannot be fixed: the numbers run from 0 to " + (dimension - 1));
      }
      if (!Double.isFinite(value)) {
        throw new InvalidInputException(names.apply(j) + " is fixed at " + value);
      }
      if (box.excludes(j, value)) {
        throw new InvalidInputException(
            names.apply(j) + " is fixed at " + value + ", which is not " + range(box, j));
      }
      lower[j] = value;
      upper[j] = value;
    }
    return box;
  }

  private static String range(Box box, int j) {
    return "between its bounds, " + box.lower()[j] + " and " + box.upper()[j];
  }
}
