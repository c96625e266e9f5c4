package org.incnewton.io.internal.cache;

import java.util.BitSet;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.incnewton.Dataset;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.SparseRows;
import org.incnewton.internal.data.SparseRows.Segment;
import org.incnewton.internal.data.SparseRowsBuilder;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Schema;

/**
 * Consecutive sparse rows, in the very arrays that a data set will use.
 *
 * @param labels NaN where a row to predict has none
 * @param incomplete the rows to predict that lack a value
 */
public record SparseRun(
    Segment entries, double[] labels, RowPlaces places, long rowsRead, BitSet incomplete)
    implements Piece {
  private static final int SHIFT = 10;

  /** Runs of this many rows are joined without a copy. */
  static final int ROWS = 1 << SHIFT;

  private static final int BYTES_PER_ENTRY = 12;
  private static final int BYTES_PER_ROW = 28;

  public static long fittedBytes(long rows, long entries) {
    return BYTES_PER_ENTRY * entries + BYTES_PER_ROW * rows;
  }

  @Override
  public int rows() {
    return labels.length;
  }

  @Override
  public long fittedBytes() {
    return fittedBytes(rows(), entries.values().length);
  }

  @Override
  public void pack(Packer out) {
    out.ints(entries.starts(), rows() + 1);
    out.ints(entries.indices(), entries.indices().length);
    out.doubles(entries.values(), entries.values().length);
    out.doubles(labels, rows());
    places.pack(out);
    out.number(rowsRead);
  }

  public static SparseRun unpack(Unpacker in) {
    Segment entries = new Segment(in.ints(), in.ints(), in.doubles());
    double[] labels = in.doubles();
    RowPlaces places = new RowPlaces();
    places.unpack(in);
    return new SparseRun(entries, labels, places, in.number(), new BitSet());
  }

  /** Turns the indices, in place, into columns, which must then rise within each row. */
  public void renumber(IntUnaryOperator column) {
    int[] indices = entries.indices();
    for (int k = 0; k < indices.length; k++) {
      indices[k] = column.applyAsInt(indices[k]);
    }
  }

  /** The runs, of which there is at least one, as one data set. */
  public static Batch join(List<SparseRun> runs, Schema schema, boolean predicting, Origin origin) {
    RowPlaces places = new RowPlaces();
    BitSet incomplete = new BitSet();
    double[] labels = new double[runs.stream().mapToInt(SparseRun::rows).sum()];
    long dropped = 0;
    for (SparseRun run : runs) {
      int first = places.size();
      System.arraycopy(run.labels, 0, labels, first, run.rows());
      run.incomplete.stream().forEach(row -> incomplete.set(first + row));
      places.addAll(run.places, 0);
      dropped += run.rowsRead - run.rows();
    }
    SparseRows rows = design(runs, labels.length, schema.columnNames().size());
    Dataset data = LabelledRows.of(rows, predicting ? new double[labels.length] : labels);
    return new Batch(origin.name(), schema, data, places, dropped, labels, null, incomplete);
  }

  private static SparseRows design(List<SparseRun> runs, int rows, int columns) {
    boolean even = runs.stream().limit(runs.size() - 1L).allMatch(run -> run.rows() == ROWS);
    SparseRowsBuilder copy = new SparseRowsBuilder();
    long entries = 0;
    int longestRow = 0;
    for (SparseRun run : runs) {
      int[] starts = run.entries.starts();
      entries += starts[run.rows()];
      for (int row = 0; row < run.rows(); row++) {
        longestRow = Math.max(longestRow, starts[row + 1] - starts[row]);
        if (!even) {
          copy.append(run.entries.indices(), run.entries.values(), starts[row], starts[row + 1]);
        }
      }
    }
    List<Segment> segments = runs.stream().map(SparseRun::entries).toList();
    int shift = runs.size() == 1 ? Integer.SIZE - 1 : SHIFT;
    return even
        ? new SparseRows(segments, shift, rows, columns, entries, longestRow)
        : copy.build(columns);
  }
}
