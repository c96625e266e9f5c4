package org.incnewton.internal.method;

import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.spi.Rows;

/** Rows cut into consecutive blocks, each of which is one component of the incremental method. */
public record Blocks(int rows, int size) {
  /** Blocks of the size that the caller set, or else of the usual one. */
  public static Blocks of(int rows, SolverSettings settings, int usualSize) {
    return new Blocks(rows, settings.blockSize() > 0 ? settings.blockSize() : usualSize);
  }

  public int count() {
    return (rows - 1) / size + 1;
  }

  public Rows get(int block) {
    int from = block * size;
    return Rows.range(from, from + Math.min(size, rows - from), rows);
  }
}
