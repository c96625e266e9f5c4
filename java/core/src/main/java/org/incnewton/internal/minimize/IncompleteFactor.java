package org.incnewton.internal.minimize;

import java.util.Arrays;
import java.util.BitSet;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.vector.SparseLdl;

/**
 * A preconditioner for a Hessian that is too dear to factor: an incomplete Cholesky factor LDLᵀ
 * that keeps only the strong couplings and has no fill. It is exact along a chain, such as a
 * level's values from year to year, and is the diagonal where nothing is strong.
 */
final class IncompleteFactor {
  /** A coupling is strong if it is this share of the geometric mean of its diagonal entries. */
  private static final double STRONG = 0.15;

  /** A pivot that falls below this share of its diagonal entry has broken down, and is reset. */
  private static final double LEAST_PIVOT = 1e-3;

  private final double[] inversePivots;

  /** The entries of Lᵀ above the diagonal, row after row. */
  private int[] rows = {};

  private int[] columns = {};
  private double[] values = {};
  private int count;

  IncompleteFactor(int unknowns) {
    inversePivots = new double[unknowns];
  }

  /**
   * Factors a matrix with this positive diagonal, without the held unknowns. The last factor is
   * overwritten.
   *
   * @param pattern that of the entries; null where only the diagonal is known
   */
  SparseLdl factor(@Nullable SumPattern pattern, double[] entries, double[] diagonal, BitSet held) {
    double[] pivots = diagonal.clone();
    count = 0;
    for (int i = 0; i < pivots.length; i++) {
      inversePivots[i] = 1 / (pivots[i] > LEAST_PIVOT * diagonal[i] ? pivots[i] : diagonal[i]);
      if (pattern == null || held.get(i)) {
        continue;
      }
      double least = STRONG * STRONG * diagonal[i];
      for (int at = pattern.starts()[i] + 1; at < pattern.starts()[i + 1]; at++) {
        int j = pattern.columns()[at];
        double square = entries[at] * entries[at];
        if (square > least * diagonal[j] && !held.get(j)) {
          keep(i, j, entries[at] * inversePivots[i]);
          pivots[j] -= square * inversePivots[i];
        }
      }
    }
    return new SparseLdl(rows, columns, values, count, inversePivots);
  }

  private void keep(int row, int column, double value) {
    if (count == rows.length) {
      int room = Math.max(inversePivots.length, count + count / 2 + 1);
      rows = Arrays.copyOf(rows, room);
      columns = Arrays.copyOf(columns, room);
      values = Arrays.copyOf(values, room);
    }
    rows[count] = row;
    columns[count] = column;
    values[count++] = value;
  }
}
