package org.incnewton.internal.rows;

import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;
import org.incnewton.DataBlocks;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.spi.Backend;

/** Rows that come a block at a time: from memory, from a file, or from a cluster's partitions. */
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

  /** Runs a pass that needs no device. */
  default <R extends Serializable> R runOnHost(Pass<R> pass) {
    try (CpuBackend host = CpuBackend.open(1)) {
      return run(pass, host);
    }
  }

  /** Hands over each block in turn. The blocks must lie in this process. */
  default void forEach(Consumer<Block> action) {
    runOnHost(new Visit(action));
  }

  default RowSource map(BlockMap map) {
    return new MappedSource(this, map);
  }

  /** The bytes that a run may use, and the fit's own back end too. */
  default long memory(Backend local) {
    return Math.min(local.memory(), Runtime.getRuntime().maxMemory());
  }

  /** For messages; empty where the columns are only numbered. */
  default List<String> columnNames() {
    return List.of();
  }
}
