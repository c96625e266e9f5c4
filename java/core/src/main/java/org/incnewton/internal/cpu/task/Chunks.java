package org.incnewton.internal.cpu.task;

import org.incnewton.internal.data.Design;
import org.incnewton.internal.spi.RowRange;

/** A block of rows cut into tasks. The cut depends on the data alone, never on the threads. */
public record Chunks(RowRange rows, int count) {
  public static final int MOST = 256;
  private static final int LEAST_ROWS = 256;
  private static final int LEAST_ENTRIES = 32_768;

  /** What a row costs apart from its entries, in entries. */
  private static final int ROW_OVERHEAD = 16;

  /** For work whose every task keeps a vector as long as a row, which must not outweigh it. */
  public static Chunks of(RowRange rows, Design design) {
    double entries = (double) design.entries() / design.rows() * rows.count();
    double bySize = (entries + (double) ROW_OVERHEAD * rows.count()) / LEAST_ENTRIES;
    double byOutput = entries / (4.0 * design.columns() + 1);
    return atMost(rows, Math.min(bySize, byOutput));
  }

  /** For work that reads a few numbers per row. */
  public static Chunks light(RowRange rows) {
    return atMost(rows, rows.count() / 8192.0);
  }

  /** A power of two, which shares out evenly among the usual numbers of cores. */
  public static Chunks atMost(RowRange rows, double limit) {
    int count = (int) Math.min(Math.min(MOST, rows.count() / LEAST_ROWS), limit);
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
