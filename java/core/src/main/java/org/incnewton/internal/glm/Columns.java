package org.incnewton.internal.glm;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.ColumnDeviations;
import org.incnewton.internal.spi.Scaling;

/**
 * The centre and scale of each column, which bring its largest entry near 1. Scales are powers of
 * two, so they round nothing.
 *
 * @param redundant the columns that are zero, or constant beside an intercept
 */
public record Columns(Scaling scaling, boolean[] redundant) {

  /** Caps the scale so that a tiny column's penalty, l2 × scale², fits float32. */
  private static final double LARGEST_ROOT_PENALTY = 0x1p20;

  public static Columns of(ColumnSums moments, long rows, boolean intercept, Penalty penalty) {
    int count = moments.origin.length;
    Scaling scaling = new Scaling(new double[count], new double[count], new double[count]);
    boolean[] redundant = new boolean[count];
    for (int j = 0; j < count; j++) {
      double smallestSize = Math.max(0x1p-1000, Math.sqrt(penalty.l2(j)) / LARGEST_ROOT_PENALTY);
      double origin = moments.origin[j];
      double size = Math.abs(origin) + moments.extents[j];
      double squares =
          moments.squares[j] + origin * (2 * moments.sums[j] + origin * moments.counts[j]);
      redundant[j] = size == 0;
      if (intercept && moments.counts[j] == rows) {
        double shift = Double.isFinite(moments.sums[j]) ? moments.sums[j] / rows : 0;
        scaling.centers()[j] = origin + shift;
        squares = moments.squares[j] - shift * moments.sums[j];
        redundant[j] = moments.extents[j] <= ColumnDeviations.ROUNDING * size;
        size = redundant[j] ? size : moments.extents[j];
      }
      double scale =
          size == 0 ? 1 : Math.scalb(1.0, -Math.getExponent(Math.max(size, smallestSize)));
      // The squares of extreme entries overflow or vanish; a guess does no harm to sampling.
      boolean extreme = size > 1e140 || size < 1e-140;
      double scaledSquares =
          Math.max(1, extreme ? moments.counts[j] / 8.0 : squares * scale * scale);
      scaling.scales()[j] = scale;
      if (intercept && moments.counts[j] < rows && !extreme) {
        scaling.means()[j] = (moments.sums[j] + origin * moments.counts[j]) / rows * scale;
      }
      scaling.normWeights()[j] = rows / (scaledSquares + penalty.l2(j) * scale * scale);
    }
    return new Columns(scaling, redundant);
  }

  Columns select(int[] chosen) {
    UnaryOperator<double[]> pick = all -> Arrays.stream(chosen).mapToDouble(j -> all[j]).toArray();
    boolean[] flags = new boolean[chosen.length];
    for (int k = 0; k < chosen.length; k++) {
      flags[k] = redundant[chosen[k]];
    }
    return new Columns(
        new Scaling(
            pick.apply(scaling.centers()),
            pick.apply(scaling.scales()),
            pick.apply(scaling.normWeights()),
            pick.apply(scaling.means())),
        flags);
  }
}
