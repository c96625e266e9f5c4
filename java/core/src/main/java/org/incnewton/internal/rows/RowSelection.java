package org.incnewton.internal.rows;

import org.incnewton.internal.data.LabelledRows;

/** Picks some of a block's rows, and leaves them as they are. */
public interface RowSelection extends BlockMap {
  /** Their places in the block, in rising order. */
  int[] rowsOf(Block block);

  @Override
  default LabelledRows apply(Block block) {
    return block.rows().select(rowsOf(block));
  }
}
