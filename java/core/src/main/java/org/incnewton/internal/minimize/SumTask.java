package org.incnewton.internal.minimize;

import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.spi.SumProblem;

/**
 * A sum to minimise, with l2 ‖x‖² / 2 added. The arrays are left unchanged.
 *
 * @param start is moved inside the bounds
 * @param lower −∞ for none. An unknown whose two bounds are equal is fixed
 * @param names gives an unknown's name for messages
 * @param squares whether the components' {@link Order#GAUSS_NEWTON} differs from their exact one
 * @param variances the Hessian whose inverse is wanted at the answer; null for none
 */
public record SumTask(
    SumProblem problem,
    double l2,
    double[] start,
    double[] lower,
    double[] upper,
    IntFunction<String> names,
    boolean squares,
    @Nullable Order variances) {
  private static final int NAMES_SHOWN = 5;

  int unknowns() {
    return start.length;
  }

  boolean isFixed(int unknown) {
    return lower[unknown] == upper[unknown];
  }

  /** Whether any unknown that is not fixed has a bound. */
  boolean hasBounds() {
    return IntStream.range(0, unknowns())
        .anyMatch(j -> !isFixed(j) && (Double.isFinite(lower[j]) || Double.isFinite(upper[j])));
  }

  /** The nearest value within an unknown's bounds. */
  double clamp(int unknown, double value) {
    return value < lower[unknown]
        ? lower[unknown]
        : value > upper[unknown] ? upper[unknown] : value;
  }

  /** The first few names, and a count of the others. */
  String list(int[] unknowns) {
    String shown =
        Arrays.stream(unknowns)
            .limit(NAMES_SHOWN)
            .mapToObj(names)
            .collect(Collectors.joining(", "));
    return shown
        + (unknowns.length > NAMES_SHOWN
            ? " and " + (unknowns.length - NAMES_SHOWN) + " more"
            : "");
  }
}
