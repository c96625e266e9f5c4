package org.incnewton.io.internal.cache;

import java.util.Arrays;
import java.util.BitSet;
import org.incnewton.internal.data.SparseRows.Segment;

/** Gathers sparse rows, entry by entry, into runs. Its own arrays are used again and again. */
public final class SparseCollector {
  /** Rows that are bound for a cache are not gathered beyond this. */
  private static final long STREAMED_BYTES = 2 << 20;

  private int[] starts = new int[SparseRun.ROWS + 1];
  private double[] labels = new double[SparseRun.ROWS];
  private int[] indices = new int[SparseRun.ROWS];
  private double[] values = new double[SparseRun.ROWS];
  private RowPlaces places = new RowPlaces();
  private BitSet incomplete = new BitSet();
  private int entries;
  private long dropped;

  /** Adds an entry to the row in hand, unless it is 0. */
  public void add(int index, double value) {
    if (entries == indices.length) {
      indices = Arrays.copyOf(indices, Math.multiplyExact(2, entries));
      values = Arrays.copyOf(values, indices.length);
    }
    indices[entries] = index;
    values[entries] = value;
    entries += value != 0 ? 1 : 0;
  }

  /** Ends the file's row {@code row}, which begins on {@code line}. */
  public void endRow(long row, long line, double label) {
    int index = places.size();
    if (index == labels.length) {
      labels = Arrays.copyOf(labels, 2 * index);
      starts = Arrays.copyOf(starts, 2 * index + 1);
    }
    labels[index] = label;
    starts[index + 1] = entries;
    places.add(row, line);
  }

  /** Empties the row in hand and marks it, for a prediction. It is then ended as usual. */
  public void markIncomplete() {
    entries = starts[places.size()];
    incomplete.set(places.size());
  }

  /** Leaves out the row in hand. */
  public void drop() {
    entries = starts[places.size()];
    dropped++;
  }

  /** Whether there is enough for a block in bounded memory. */
  public boolean isLarge() {
    return SparseRun.fittedBytes(places.size(), entries) >= STREAMED_BYTES;
  }

  /** Hands the rows to the store if they make a whole run, or cannot wait for one. */
  public void offerTo(PieceStore store) {
    if (places.size() == SparseRun.ROWS
        || (isLarge() && !store.hasRoomFor(SparseRun.fittedBytes(places.size(), entries)))) {
      store.add(take());
    }
  }

  /** The rows so far; the collector starts afresh. */
  public SparseRun take() {
    int rows = places.size();
    Segment segment =
        new Segment(
            Arrays.copyOf(starts, rows + 1),
            Arrays.copyOf(indices, entries),
            Arrays.copyOf(values, entries));
    SparseRun run =
        new SparseRun(segment, Arrays.copyOf(labels, rows), places, rows + dropped, incomplete);
    places = new RowPlaces();
    incomplete = new BitSet();
    entries = 0;
    dropped = 0;
    return run;
  }
}
