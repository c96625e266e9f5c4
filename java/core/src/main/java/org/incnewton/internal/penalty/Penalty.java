package org.incnewton.internal.penalty;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.vector.Ridge;

/**
 * Σ l1ⱼ |βⱼ| + l2ⱼ βⱼ² / 2 with lowerⱼ ≤ βⱼ ≤ upperⱼ, by column and in the user's units. Every
 * class has the same. An array is null where all columns are alike, so a million of them cost
 * nothing.
 *
 * @param lassoFactors what each column multiplies l1 by
 */
public record Penalty(
    int columns,
    double l1,
    double l2,
    @Nullable double[] lassoFactors,
    @Nullable double[] ridgeFactors,
    @Nullable double[] lowers,
    @Nullable double[] uppers)
    implements Ridge {
  public static Penalty ridge(int columns, double l2) {
    return new Penalty(columns, 0, l2, null, null, null, null);
  }

  public double l1(int column) {
    return lassoFactors == null ? l1 : l1 * lassoFactors[column];
  }

  public double l2(int column) {
    return ridgeFactors == null ? l2 : l2 * ridgeFactors[column];
  }

  public double lower(int column) {
    return lowers == null ? Double.NEGATIVE_INFINITY : lowers[column];
  }

  public double upper(int column) {
    return uppers == null ? Double.POSITIVE_INFINITY : uppers[column];
  }

  public boolean isBounded(int column) {
    return Double.isFinite(lower(column)) || Double.isFinite(upper(column));
  }

  /** How fast a loss of this slope falls as a coefficient leaves 0; 0 where a bound blocks that. */
  public double steepness(int column, double slope) {
    boolean blocked = slope > 0 ? lower(column) >= 0 : upper(column) <= 0;
    return blocked ? 0 : Math.abs(slope);
  }

  /** Whether it has derivatives everywhere, so that no step need be proximal. */
  public boolean isSmooth() {
    return l1 == 0 && lowers == null;
  }

  /** Whether nothing holds a column's coefficients back. */
  public boolean isFree(int column) {
    return !isPenalised(column) && !isBounded(column);
  }

  public boolean isPenalised(int column) {
    return l1(column) > 0 || l2(column) > 0;
  }

  public boolean penalisesAny() {
    return (l1 > 0 || l2 > 0) && (lassoFactors == null || anyColumn(this::isPenalised));
  }

  /** Whether the optimum is sure to be finite. */
  public boolean penalisesAll() {
    return (l1 > 0 || l2 > 0) && (lassoFactors == null || !anyColumn(j -> !isPenalised(j)));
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
    return new Penalty(
        columns, multiple * l1, multiple * l2, lassoFactors, ridgeFactors, lowers, uppers);
  }

  public Penalty withL2(double strength) {
    return new Penalty(columns, l1, strength, lassoFactors, ridgeFactors, lowers, uppers);
  }

  /** The penalty of some of the columns. */
  public Penalty select(int[] chosen) {
    return new Penalty(
        chosen.length,
        l1,
        l2,
        select(lassoFactors, chosen),
        select(ridgeFactors, chosen),
        select(lowers, chosen),
        select(uppers, chosen));
  }

  private static @Nullable double[] select(@Nullable double[] values, int[] chosen) {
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
    double sum = 0;
    for (int first = 1; first < point.length; first += columns + 1) {
      for (int j = 0, at = first; j < columns; j++, at++) {
        if (point[at] != 0) {
          double size = Math.abs(point[at]);
          sum += size * (l1(j) + l2(j) * size / 2);
        }
      }
    }
    return sum;
  }

  /** Moves a point to the nearest within the bounds. */
  public void clamp(double[] point) {
    for (int first = 1; lowers != null && first < point.length; first += columns + 1) {
      for (int j = 0, at = first; j < columns; j++, at++) {
        point[at] = Math.max(lower(j), Math.min(upper(j), point[at]));
      }
    }
  }
}
