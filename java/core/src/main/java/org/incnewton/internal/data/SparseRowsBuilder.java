package org.incnewton.internal.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.SparseRows.Segment;

/** Collects sparse rows, checking their indices and putting them in order. */
public final class SparseRowsBuilder {
  private static final int SHIFT = 10;
  private static final int SEGMENT_ROWS = 1 << SHIFT;
  private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

  private final List<Segment> segments = new ArrayList<>();
  private final int[] starts = new int[SEGMENT_ROWS + 1];
  private int[] indices = new int[SEGMENT_ROWS];
  private double[] values = new double[SEGMENT_ROWS];
  private int rows;
  private long entries;
  private int longestRow;
  private int largestIndex = -1;
  private int rowOfLargestIndex;

  /** Uses the arrays as they are where every row is in order; otherwise makes an ordered copy. */
  public static SparseRows wrap(int columns, int[] starts, int[] indices, double[] values) {
    int rows = starts.length - 1;
    int limit = Math.min(indices.length, values.length);
    int longestRow = 0;
    boolean ordered = true;
    for (int row = 0; row < rows; row++) {
      int from = starts[row];
      int to = starts[row + 1];
      if (from < 0 || to < from || to > limit) {
        throw InvalidInputException.inRow(
            row, "its entries run from " + from + " to " + to + ", but there are " + limit);
      }
      longestRow = Math.max(longestRow, to - from);
      ordered &= rises(indices, from, to) && (to == from || indices[to - 1] < columns);
    }
    if (ordered) {
      List<Segment> whole = List.of(new Segment(starts, indices, values));
      return new SparseRows(whole, 31, rows, columns, starts[rows] - starts[0], longestRow);
    }
    SparseRowsBuilder builder = new SparseRowsBuilder();
    for (int row = 0; row < rows; row++) {
      builder.append(indices, values, starts[row], starts[row + 1]);
    }
    return builder.build(columns);
  }

  /** Copies the entries from {@code from} to {@code to} as the next row. */
  public void append(int[] rowIndices, double[] rowValues, int from, int to) {
    int place = rows % SEGMENT_ROWS;
    int start = starts[place];
    int count = to - from;
    reserve((long) start + count);
    System.arraycopy(rowIndices, from, indices, start, count);
    System.arraycopy(rowValues, from, values, start, count);
    if (!rises(indices, start, start + count)) {
      sort(start, count);
    }
    if (count > 0 && indices[start + count - 1] > largestIndex) {
      largestIndex = indices[start + count - 1];
      rowOfLargestIndex = rows;
    }
    starts[place + 1] = start + count;
    entries += count;
    longestRow = Math.max(longestRow, count);
    if (++rows % SEGMENT_ROWS == 0) {
      segments.add(copySegment(SEGMENT_ROWS));
    }
  }

  public int rows() {
    return rows;
  }

  public SparseRows build(int columns) {
    if (largestIndex >= columns) {
      throw InvalidInputException.inRow(
          rowOfLargestIndex, "index " + largestIndex + " is beyond the " + columns + " columns");
    }
    List<Segment> all = new ArrayList<>(segments);
    all.add(copySegment(rows % SEGMENT_ROWS));
    return new SparseRows(List.copyOf(all), SHIFT, rows, columns, entries, longestRow);
  }

  private Segment copySegment(int count) {
    return new Segment(
        Arrays.copyOf(starts, count + 1),
        Arrays.copyOf(indices, starts[count]),
        Arrays.copyOf(values, starts[count]));
  }

  private void reserve(long needed) {
    if (needed > LONGEST_ARRAY) {
      throw InvalidInputException.inRow(
          rows, SEGMENT_ROWS + " consecutive sparse rows may hold at most 2^31 entries");
    }
    if (needed > indices.length) {
      int capacity = (int) Math.min(LONGEST_ARRAY, 2 * needed);
      indices = Arrays.copyOf(indices, capacity);
      values = Arrays.copyOf(values, capacity);
    }
  }

  private void sort(int start, int count) {
    long[] order = new long[count];
    for (int k = 0; k < count; k++) {
      order[k] = (long) indices[start + k] << 32 | k;
    }
    Arrays.sort(order);
    double[] unsorted = Arrays.copyOfRange(values, start, start + count);
    for (int k = 0; k < count; k++) {
      int index = (int) (order[k] >> 32);
      if (index < 0) {
        throw InvalidInputException.inRow(rows, "index " + index + " is negative");
      }
      if (k > 0 && index == indices[start + k - 1]) {
        throw InvalidInputException.inRow(rows, "index " + index + " appears twice");
      }
      indices[start + k] = index;
      values[start + k] = unsorted[(int) order[k]];
    }
  }

  private static boolean rises(int[] indices, int from, int to) {
    int previous = -1;
    for (int k = from; k < to; k++) {
      if (indices[k] <= previous) {
        return false;
      }
      previous = indices[k];
    }
    return true;
  }
}
