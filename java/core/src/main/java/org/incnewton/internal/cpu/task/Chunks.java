package org.incnewton.internal.cpu.task;

import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.SparseRows;
import org.incnewton.internal.spi.RowRange;

/** A block of rows cut into tasks. The cut depends on the data alone, never on the threads. */
public record Chunks(RowRange rows, int count) {
  public static final int MOST = 256;

  /** From so many outputs on, an entry of a sparse row takes them all at once. */
  public static final int MANY_OUTPUTS = 5;

  private static final int LEAST_ROWS = 256;

  /** Rows that are few but long still make up to {@link #FEW} tasks, of at least this many. */
  private static final int LEAST_LONG_ROWS = 32;

  private static final int FEW = 8;
  private static final int LEAST_ENTRIES = 32_768;

  /** What a row costs apart from its entries, in entries. */
  private static final int ROW_OVERHEAD = 16;

  /** For work whose every task keeps a vector as long as a row, which must not outweigh it. */
  public static Chunks of(RowRange rows, Design design) {
    return of(rows, design, 1);
  }

  /** The same, where a task keeps such a vector for each of several outputs. */
  public static Chunks of(RowRange rows, Design design, int outputs) {
    double entries = (double) design.entries() / design.rows() * rows.count();
    double bySize = (entries + (double) ROW_OVERHEAD * rows.count()) / LEAST_ENTRIES;
    // Many outputs make a sparse entry cheap beside a column, which each task transposes twice.
    double perColumn = outputs >= MANY_OUTPUTS && design instanceof SparseRows ? 16 : 4;
    double byOutput = entries / (perColumn * design.columns() + 1);
    double byRows =
        Math.max(rows.count() / LEAST_ROWS, Math.min(FEW, rows.count() / LEAST_LONG_ROWS));
    double byMemory = Math.max(FEW, rows.count() / (4.0 * outputs));
    return cut(rows, Math.min(Math.min(bySize, byOutput), Math.min(byRows, byMemory)));
  }

  /** For work that reads a few numbers per row. */
  public static Chunks light(RowRange rows) {
    return atMost(rows, rows.count() / 8192.0);
  }

  /** A power of two, which shares out evenly among the usual numbers of cores. */
  public static Chunks atMost(RowRange rows, double limit) {
    return cut(rows, Math.min((double) rows.count() / LEAST_ROWS, limit));
  }

  private static Chunks cut(RowRange rows, double limit) {
    int count = (int) Math.min(MOST, limit);
    return new Chunks(rows, Integer.highestOneBit(Math.max(1, count)));
  }

  /** The first position of a chunk. */
  public int from(int chunk) {
    return rows.from() + Workers.boundary(rows.count(), count, chunk);
  }

  public int to(int chunk) {
    return from(chunk + 1);
  }
}
