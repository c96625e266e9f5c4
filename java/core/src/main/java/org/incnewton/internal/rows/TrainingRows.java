package org.incnewton.internal.rows;

import java.util.Optional;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.Backend;

/**
 * The rows that a fit sees, wherever they lie: each has a positive weight, and a label as the loss
 * reads it. They are {@link ResidentRows} in memory, or {@link StreamedRows} from a file or a
 * cluster.
 */
public interface TrainingRows {
  RowCounts counts();

  /** The rows as blocks, for a pass of one's own. */
  RowSource source();

  /** The rows, for work that needs them all at hand; empty unless they are in memory. */
  Optional<LabelledRows> resident();

  /** The rows if they are in memory, and otherwise a uniform sample of them. */
  LabelledRows sample();

  /** Other rows made from these. */
  TrainingRows map(BlockMap map);

  /** The bytes that a fit's matrices, and the rows if they are resident, may share. */
  long memory(Backend device);

  /**
   * Readies the rows for passes on a device.
   *
   * @param extraPass is told of each pass that is not an evaluation
   */
  OpenRows open(RowModel model, Backend device, Runnable extraPass);
}
