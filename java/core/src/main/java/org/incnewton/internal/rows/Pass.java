package org.incnewton.internal.rows;

import java.io.Serializable;
import java.util.Iterator;
import org.incnewton.internal.spi.Backend;

/**
 * One reading of the rows, which can be split among machines. It has no side effects, so a part
 * that fails can be run again.
 *
 * @param <R> what a run of blocks sums to
 */
public interface Pass<R extends Serializable> extends Serializable {
  /**
   * Sums a run of blocks, which may be empty. It keeps no block and leaves the back end open. A
   * fault that names a row counts it within the block that was taken last.
   */
  R over(Iterator<Block> blocks, Backend backend);

  /** Sums two runs. It may overwrite and return either. Their order changes rounding alone. */
  R merge(R earlier, R later);

  /** Roughly the size of a run's sum. */
  long bytes();
}
