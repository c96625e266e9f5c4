package org.incnewton.internal.cpu.batch;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.spi.RowRange;

/**
 * A block's rows in rising order. A spread block visited in its own order would miss the cache at
 * every row, and in a table stored by column at every entry.
 *
 * @param sorted null for consecutive rows
 */
public record RowList(RowRange rows, @Nullable int[] sorted) {
  public static RowList of(RowRange rows) {
    if (rows.stride() == 1) {
      return new RowList(rows, null);
    }
    long[] marks = new long[(rows.total() - 1) / Long.SIZE + 1];
    int back = rows.total() - rows.stride();
    for (int i = 0, row = rows.row(rows.from()); i < rows.count(); i++) {
      marks[row / Long.SIZE] |= 1L << row;
      row += rows.stride() - ((back - 1 - row) >> 31 & rows.total());
    }
    int[] sorted = new int[rows.count()];
    for (int word = 0, count = 0; word < marks.length; word++) {
      for (long bits = marks[word]; bits != 0; bits &= bits - 1) {
        sorted[count++] = word * Long.SIZE + Long.numberOfTrailingZeros(bits);
      }
    }
    return new RowList(rows, sorted);
  }

  boolean isConsecutive() {
    return sorted == null;
  }

  /** The row at one of the block's positions. */
  public int row(int position) {
    return sorted == null ? position : sorted[position - rows.from()];
  }
}
