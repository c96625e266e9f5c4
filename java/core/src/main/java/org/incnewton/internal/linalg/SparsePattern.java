package org.incnewton.internal.linalg;

import java.util.Arrays;

/**
 * Where a symmetric matrix may be non-zero: its upper triangle by rows, with the whole diagonal.
 * The values are the caller's, in an array of {@link #entries} that {@link #slot} indexes.
 */
public final class SparsePattern {
  /** The most entries of a pattern or of its factor, so that an array holds twice as many. */
  public static final int MOST_ENTRIES = (1 << 30) - 64;

  /** Row i has the slots from starts[i] to starts[i + 1], by rising column. */
  final int[] starts;

  final int[] columns;

  private SparsePattern(int[] starts, int[] columns) {
    this.starts = starts;
    this.columns = columns;
  }

  /**
   * Shares the arrays.
   *
   * @param starts where each row starts among the columns, and then their number
   * @param columns each row's in rising order, from its diagonal on
   */
  public static SparsePattern of(int[] starts, int[] columns) {
    return new SparsePattern(starts, columns);
  }

  public int dimension() {
    return starts.length - 1;
  }

  public int entries() {
    return columns.length;
  }

  public int diagonalSlot(int i) {
    return starts[i];
  }

  /** The slot of entry (i, j), which is also that of (j, i). It is negative if there is none. */
  public int slot(int i, int j) {
    int row = Math.min(i, j);
    return Arrays.binarySearch(columns, starts[row], starts[row + 1], Math.max(i, j));
  }

  /** Overwrites {@code product} with the matrix × {@code vector}. */
  public void multiply(double[] values, double[] vector, double[] product) {
    multiplyBand(values, vector, product, 0, dimension());
  }

  /**
   * The same for some rows of the triangle alone. It overwrites the product from {@code from} on.
   */
  void multiplyBand(double[] values, double[] vector, double[] product, int from, int to) {
    Arrays.fill(product, to, dimension(), 0);
    for (int i = to - 1; i >= from; i--) {
      double own = vector[i];
      double sum = values[starts[i]] * own;
      for (int slot = starts[i] + 1; slot < starts[i + 1]; slot++) {
        sum += values[slot] * vector[columns[slot]];
        product[columns[slot]] += values[slot] * own;
      }
      product[i] = sum;
    }
  }

  /** For each unknown, the others that share an entry with it, in rising order. */
  int[][] neighbours() {
    int[] counts = new int[dimension()];
    for (int i = 0; i < counts.length; i++) {
      counts[i] += starts[i + 1] - starts[i] - 1;
      for (int slot = starts[i] + 1; slot < starts[i + 1]; slot++) {
        counts[columns[slot]]++;
      }
    }
    int[][] lists = new int[counts.length][];
    Arrays.setAll(lists, i -> new int[counts[i]]);
    Arrays.fill(counts, 0);
    for (int i = 0; i < counts.length; i++) {
      for (int slot = starts[i] + 1; slot < starts[i + 1]; slot++) {
        int j = columns[slot];
        lists[i][counts[i]++] = j;
        lists[j][counts[j]++] = i;
      }
    }
    return lists;
  }
}
