package org.incnewton.internal.penalty;

import java.util.Arrays;
import org.incnewton.internal.Nullable;

/**
 * The constraints lowerⱼ ≤ βⱼ ≤ upperⱼ, by column and for every output. Null arrays bound nothing.
 */
public record Bounds(@Nullable double[] lowers, @Nullable double[] uppers) {
  public static final Bounds NONE = new Bounds(null, null);

  public boolean isEmpty() {
    return lowers == null;
  }

  public double lower(int column) {
    return lowers == null ? Double.NEGATIVE_INFINITY : lowers[column];
  }

  public double upper(int column) {
    return uppers == null ? Double.POSITIVE_INFINITY : uppers[column];
  }

  boolean holds(int column) {
    return Double.isFinite(lower(column)) || Double.isFinite(upper(column));
  }

  Bounds select(int[] chosen) {
    return Arrays.stream(chosen).anyMatch(this::holds)
        ? new Bounds(Penalty.select(lowers, chosen), Penalty.select(uppers, chosen))
        : NONE;
  }

  /** Moves a point to the nearest within them. */
  void clamp(double[] point) {
    for (int first = 1; lowers != null && first < point.length; first += lowers.length + 1) {
      for (int j = 0; j < lowers.length; j++) {
        point[first + j] = Math.max(lower(j), Math.min(upper(j), point[first + j]));
      }
    }
  }
}
