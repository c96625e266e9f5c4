package org.incnewton.internal.rows;

import java.util.Iterator;
import java.util.function.Consumer;
import org.incnewton.internal.spi.Backend;

/** A pass that hands each block to a caller in this process, and so cannot be sent to a cluster. */
record Visit(Consumer<Block> action) implements Pass<Boolean> {
  @Override
  public Boolean over(Iterator<Block> blocks, Backend backend) {
    blocks.forEachRemaining(action);
    return true;
  }

  @Override
  public Boolean merge(Boolean earlier, Boolean later) {
    return true;
  }

  @Override
  public long bytes() {
    return 0;
  }
}
