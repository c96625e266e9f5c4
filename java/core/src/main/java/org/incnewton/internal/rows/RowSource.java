package org.incnewton.internal.rows;

import java.io.Serializable;
import java.util.List;
import org.incnewton.DataBlocks;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.spi.Backend;

/** Data on which a pass is the cost: a file larger than memory, or the partitions of a cluster. */
public interface RowSource extends DataBlocks {
  static RowSource of(DataBlocks data) {
    if (data instanceof RowSource blocks) {
      return blocks;
    }
    throw new InvalidInputException("this needs blocks from DataBlocks.of, or from a reader");
  }

  /**
   * Gives every block to the pass once, in one run or in many that are then merged.
   *
   * @param local the fit's own back end, for blocks that are summed in this process
   */
  <R extends Serializable> R run(Pass<R> pass, Backend local);

  /** The bytes that a run may use, and the fit's own back end too. */
  default long memory(Backend local) {
    return Math.min(local.memory(), Runtime.getRuntime().maxMemory());
  }

  /** For messages; empty where the columns are only numbered. */
  default List<String> columnNames() {
    return List.of();
  }
}
