package org.incnewton.spark.internal;

import java.io.Serializable;
import java.util.Iterator;

/**
 * What the job that fills the cache learns of some partitions and of the executors that hold them.
 *
 * @param partition the first that has rows; −1 if none has
 * @param taskBytes the least heap that an executor has for one task
 */
record PartitionFacts(int partition, int columns, double largestLabel, long taskBytes)
    implements Serializable {
  static PartitionFacts of(Iterator<CachedBlock> blocks, long taskBytes) {
    PartitionFacts facts = new PartitionFacts(-1, 0, 0, taskBytes);
    while (blocks.hasNext()) {
      CachedBlock block = blocks.next();
      facts =
          facts.plus(
              new PartitionFacts(block.partition, block.columns, block.largestLabel(), taskBytes));
    }
    return facts;
  }

  boolean hasRows() {
    return partition >= 0;
  }

  PartitionFacts plus(PartitionFacts later) {
    if (hasRows() && later.hasRows() && later.columns != columns) {
      throw BlockCutter.fault(
          later.partition,
          0,
          "there are " + later.columns + " features, but " + columns + " in the rows before");
    }
    PartitionFacts first = hasRows() ? this : later;
    return new PartitionFacts(
        first.partition,
        first.columns,
        Math.max(largestLabel, later.largestLabel),
        Math.min(taskBytes, later.taskBytes));
  }
}
