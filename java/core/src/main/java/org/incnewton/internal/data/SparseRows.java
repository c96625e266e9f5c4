package org.incnewton.internal.data;

import java.util.List;

/**
 * Compressed sparse rows, in segments of 2^shift rows so that their total is not bound by 2³¹. A
 * row's indices rise strictly and lie below {@code columns}.
 */
public record SparseRows(
    List<Segment> segments, int shift, int rows, int columns, long entries, int longestRow)
    implements Design {

  /** Row r of a segment holds the entries from starts[r] to starts[r + 1]. */
  public record Segment(int[] starts, int[] indices, double[] values) {}

  public Segment segmentOf(int row) {
    return segments.get(row >>> shift);
  }

  /** A row's place in its segment. */
  public int placeOf(int row) {
    return row & ~(-1 << shift);
  }

  @Override
  public int readRow(int row, int[] indices, double[] values) {
    Segment segment = segmentOf(row);
    int start = segment.starts[placeOf(row)];
    int count = segment.starts[placeOf(row) + 1] - start;
    System.arraycopy(segment.indices, start, indices, 0, count);
    System.arraycopy(segment.values, start, values, 0, count);
    return count;
  }

  @Override
  public Design select(int[] rows) {
    SparseRowsBuilder builder = new SparseRowsBuilder();
    for (int row : rows) {
      Segment segment = segmentOf(row);
      int place = placeOf(row);
      builder.append(
          segment.indices, segment.values, segment.starts[place], segment.starts[place + 1]);
    }
    return builder.build(columns);
  }
}
