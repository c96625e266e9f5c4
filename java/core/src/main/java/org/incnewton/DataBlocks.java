package org.incnewton;

import java.util.Objects;
import org.incnewton.internal.rows.LocalBlocks;

/**
 * Rows that need not fit in memory, seen a block at a time. Only this library implements the
 * interface.
 */
public interface DataBlocks {
  /**
   * Blocks that all have the same columns. A fit goes through them several times, and must get the
   * same ones each time. A few megabytes is a good size. A fault's row is counted from 0 over all
   * the blocks.
   */
  static DataBlocks of(Iterable<? extends Dataset> blocks) {
    return new LocalBlocks(Objects.requireNonNull(blocks));
  }
}
