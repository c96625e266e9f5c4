package org.incnewton.internal.solve;

import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.spi.RowRange;

/** Rows cut into consecutive blocks, each of which is one component of the incremental method. */
public record RowPartition(int rows, int size) {
  /** Blocks of the size that the caller set, or else of the usual one. */
  public static RowPartition of(int rows, SolverSettings settings, int usualSize) {
    return new RowPartition(rows, settings.blockSize() > 0 ? settings.blockSize() : usualSize);
  }

  public int count() {
    return (rows - 1) / size + 1;
  }

  public RowRange get(int block) {
    int from = block * size;
    return RowRange.range(from, from + Math.min(size, rows - from), rows);
  }
}
