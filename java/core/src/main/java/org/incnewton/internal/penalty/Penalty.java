package org.incnewton.internal.penalty;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.vector.Ridge;

/**
 * l1 Ω(β) + Σ l2ⱼ βⱼ² / 2 within some bounds, by column and in the user's units. Every output has
 * the same.
 *
 * @param ridgeFactors what each column multiplies l2 by; null where all are 1
 */
public record Penalty(
    int columns, double l1, Norm norm, double l2, @Nullable double[] ridgeFactors, Bounds bounds)
    implements Ridge {
  public static Penalty ridge(int columns, double l2) {
    return ridge(columns, l2, null);
  }

  public static Penalty ridge(int columns, double l2, @Nullable double[] factors) {
    return new Penalty(columns, 0, new L1Norm(columns, factors), l2, factors, Bounds.NONE);
  }

  public double l1(int column) {
    return l1 * norm.factor(column);
  }

  public double l2(int column) {
    return ridgeFactors == null ? l2 : l2 * ridgeFactors[column];
  }

  public double lower(int column) {
    return bounds.lower(column);
  }

  public double upper(int column) {
    return bounds.upper(column);
  }

  public boolean isBounded(int column) {
    return bounds.holds(column);
  }

  /** How fast a loss of this slope falls as a coefficient leaves 0; 0 where a bound blocks that. */
  public double steepness(int column, double slope) {
    boolean blocked = slope > 0 ? lower(column) >= 0 : upper(column) <= 0;
    return blocked ? 0 : Math.abs(slope);
  }

  /** Whether it has derivatives everywhere, so that no step need be proximal. */
  public boolean isSmooth() {
    return l1 == 0 && bounds.isEmpty();
  }

  /** Whether it is a sum with a term for each coefficient, so that each can be moved alone. */
  public boolean isSeparable() {
    return l1 == 0 || norm.isSeparable();
  }

  /** Whether nothing holds a column's coefficients back. */
  public boolean isFree(int column) {
    return !isPenalised(column) && !isBounded(column);
  }

  public boolean isPenalised(int column) {
    return l1(column) > 0 || l2(column) > 0;
  }

  public boolean penalisesAny() {
    return (l1 > 0 || l2 > 0) && (ridgeFactors == null || anyColumn(this::isPenalised));
  }

  /** Whether the optimum is sure to be finite. */
  public boolean penalisesAll() {
    return (l1 > 0 || l2 > 0) && (ridgeFactors == null || !anyColumn(j -> !isPenalised(j)));
  }

  private boolean anyColumn(IntPredicate test) {
    return IntStream.range(0, columns).anyMatch(test);
  }

  /** The columns that are {@link #isFree}. */
  public int[] freeColumns() {
    return penalisesAll() ? new int[0] : IntStream.range(0, columns).filter(this::isFree).toArray();
  }

  /** The same mix and bounds, at a multiple of the strength. */
  public Penalty times(double multiple) {
    return new Penalty(columns, multiple * l1, norm, multiple * l2, ridgeFactors, bounds);
  }

  public Penalty withL2(double strength) {
    return new Penalty(columns, l1, norm, strength, ridgeFactors, bounds);
  }

  /** The penalty of some of the columns. */
  public Penalty select(int[] chosen) {
    return new Penalty(
        chosen.length,
        l1,
        norm.select(chosen),
        l2,
        select(ridgeFactors, chosen),
        bounds.select(chosen));
  }

  static @Nullable double[] select(@Nullable double[] values, int[] chosen) {
    return values == null ? null : Arrays.stream(chosen).mapToDouble(j -> values[j]).toArray();
  }

  /** Adds the ridge's gradient at a point, and returns its value. */
  @Override
  public double addRidge(double[] point, double[] gradient) {
    double sum = 0;
    for (int first = 1; l2 > 0 && first < point.length; first += columns + 1) {
      for (int j = 0, at = first; j < columns; j++, at++) {
        double slope = l2(j) * point[at];
        gradient[at] += slope;
        sum += slope * point[at];
      }
    }
    return sum / 2;
  }

  /** Its value at a point within the bounds. */
  public double value(double[] point) {
    double squares = 0;
    for (int first = 1; l2 > 0 && first < point.length; first += columns + 1) {
      for (int j = 0, at = first; j < columns; j++, at++) {
        squares += l2(j) * point[at] * point[at];
      }
    }
    return (l1 > 0 ? l1 * norm.value(point) : 0) + squares / 2;
  }

  /** Moves a point to the nearest within the bounds. */
  public void clamp(double[] point) {
    bounds.clamp(point);
  }
}
