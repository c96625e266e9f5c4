package org.incnewton.internal.penalty;

import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.incnewton.Groups;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;

/**
 * The penalty and the bounds as the user gave them, before the columns are known.
 *
 * @param factors by the name of a column or of a category, as are both kinds of bound
 * @param groups null unless l1 is that of a group lasso
 */
public record PenaltySpec(
    double l1,
    double l2,
    boolean standardized,
    boolean nonNegative,
    Map<String, Double> factors,
    Map<String, Double> lower,
    Map<String, Double> upper,
    @Nullable Groups groups)
    implements Serializable {
  public static final PenaltySpec NONE =
      new PenaltySpec(0, 0, false, false, Map.of(), Map.of(), Map.of(), null);

  public PenaltySpec withStrengths(double newL1, double newL2) {
    return new PenaltySpec(newL1, newL2, standardized, nonNegative, factors, lower, upper, groups);
  }

  public PenaltySpec withStandardized(boolean wanted) {
    return new PenaltySpec(l1, l2, wanted, nonNegative, factors, lower, upper, groups);
  }

  public PenaltySpec withNonNegative(boolean wanted) {
    return new PenaltySpec(l1, l2, standardized, wanted, factors, lower, upper, groups);
  }

  public PenaltySpec withGroups(Groups wanted) {
    return new PenaltySpec(l1, l2, standardized, nonNegative, factors, lower, upper, wanted);
  }

  public PenaltySpec withFactor(String name, double factor) {
    Checks.notNegative("the penalty factor of " + Checks.quoted(name), factor);
    return new PenaltySpec(
        l1, l2, standardized, nonNegative, plus(factors, name, factor), lower, upper, groups);
  }

  public PenaltySpec withLower(String name, double bound) {
    checkBound("lower", name, bound, Double.POSITIVE_INFINITY);
    return new PenaltySpec(
        l1, l2, standardized, nonNegative, factors, plus(lower, name, bound), upper, groups);
  }

  public PenaltySpec withUpper(String name, double bound) {
    checkBound("upper", name, bound, Double.NEGATIVE_INFINITY);
    return new PenaltySpec(
        l1, l2, standardized, nonNegative, factors, lower, plus(upper, name, bound), groups);
  }

  private static void checkBound(String side, String name, double bound, double impossible) {
    if (Double.isNaN(bound) || bound == impossible) {
      throw new InvalidInputException(
          "the " + side + " bound of " + Checks.quoted(name) + " is " + bound);
    }
  }

  private static Map<String, Double> plus(Map<String, Double> values, String name, double value) {
    Map<String, Double> more = new LinkedHashMap<>(values);
    more.put(name, value);
    return Collections.unmodifiableMap(more);
  }

  public boolean isPenalised() {
    return l1 > 0 || l2 > 0;
  }

  public boolean hasBounds() {
    return nonNegative || !lower.isEmpty() || !upper.isEmpty();
  }

  /** Refuses bounds that cross, as far as that shows without the columns. */
  public void checkBounds() {
    upper.forEach(
        (name, most) ->
            checkOrder(name, floor(lower.getOrDefault(name, Double.NEGATIVE_INFINITY)), most));
  }

  private double floor(double least) {
    return nonNegative ? Math.max(least, 0) : least;
  }

  private void checkOrder(String name, double least, double most) {
    if (least > most) {
      throw new InvalidInputException(
          "the bounds of "
              + Checks.quoted(name)
              + " cross: "
              + (nonNegative && least == 0 ? "withNonNegative" : "withLowerBound")
              + " keeps it at or above "
              + Checks.plain(least)
              + ", and withUpperBound at or below "
              + Checks.plain(most));
    }
  }

  /**
   * The penalty of each column.
   *
   * @param deviations gives the columns' standard deviations, and is asked only if they are needed
   */
  public Penalty resolve(NamedColumns columns, int outputs, Supplier<double[]> deviations) {
    double[] lasso = null;
    double[] ridge = null;
    if (standardized || !factors.isEmpty()) {
      lasso = columns.spread(factors, 1, "a value by withPenaltyFactor");
      ridge = lasso.clone();
      double[] sizes = standardized ? deviations.get() : new double[0];
      for (int j = 0; j < sizes.length; j++) {
        lasso[j] *= sizes[j];
        ridge[j] *= sizes[j] * sizes[j];
      }
    }
    L1Norm each = new L1Norm(columns.count(), lasso);
    Norm norm =
        groups == null ? each : GroupNorm.of(groups.ofColumns(columns.count()), outputs, each);
    return new Penalty(columns.count(), l1, norm, l2, ridge, boundsOf(columns));
  }

  private Bounds boundsOf(NamedColumns columns) {
    if (!hasBounds()) {
      return Bounds.NONE;
    }
    double[] least = columns.spread(lower, Double.NEGATIVE_INFINITY, "a value by withLowerBound");
    double[] most = columns.spread(upper, Double.POSITIVE_INFINITY, "a value by withUpperBound");
    for (int j = 0; j < least.length; j++) {
      least[j] = floor(least[j]);
      if (least[j] > most[j]) {
        checkOrder(columns.name(j), least[j], most[j]);
      }
    }
    return new Bounds(least, most);
  }
}
