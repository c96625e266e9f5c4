package org.incnewton.internal.cuda.rows;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.spi.RowRange;

/**
 * Positions of row_state.cuh: some of one device's rows, in the order that a kernel meets them.
 *
 * @param range counts the device's own rows from 0, or the entries of the list if there is one
 * @param list the device's rows, where no range describes them
 * @param listAddress its copy on the device
 * @param firstRow where the device's rows begin among the problem's
 */
record Positions(RowRange range, @Nullable int[] list, long listAddress, int firstRow) {
  static Positions of(RowRange range, int firstRow) {
    return new Positions(range, null, Struct.NULL, firstRow);
  }

  int from() {
    return range.from();
  }

  int to() {
    return range.to();
  }

  int count() {
    return range.count();
  }

  /** The problem's row at a position. */
  int row(int position) {
    return firstRow + (list == null ? range.row(position) : list[position]);
  }

  /** Whether the rows follow one another as they are stored. */
  boolean isRun() {
    return list == null && range.stride() == 1;
  }

  /** At most {@code most} positions, from the given one on. */
  Positions part(int from, int most) {
    RowRange part =
        new RowRange(from, from + Math.min(most, to() - from), range.stride(), range.total());
    return new Positions(part, list, listAddress, firstRow);
  }

  Struct struct() {
    return Struct.of(
        (long) from(), (long) range.stride(), (long) range.total(), (long) count(), listAddress);
  }
}
