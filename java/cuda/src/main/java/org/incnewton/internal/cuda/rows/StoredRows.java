package org.incnewton.internal.cuda.rows;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.spi.Step;

/**
 * A copy of a run of a design's rows on one device. It is made only if there is room, and is given
 * up when something else needs that room.
 */
final class StoredRows implements AutoCloseable {
  /** Work on the copy, which is given its address and what {@link RowLayout#send} said of it. */
  interface Use {
    void accept(long address, Struct arrays);
  }

  private record Copy(DeviceBuffer buffer, Struct arrays) {}

  private final DeviceMemory memory;
  private final Runnable eviction = this::evict;
  private @Nullable Copy copy;
  private boolean kept;

  StoredRows(Device device, RowLayout layout, Positions run) {
    memory = device.memory();
    long bytes = RowLayout.PADDING + layout.bytes(run).sum();
    if (memory.hasRoomFor(bytes)) {
      DeviceBuffer buffer = memory.allocate(bytes);
      Struct arrays =
          Step.UPLOAD.time(() -> layout.send(run, false, buffer.address(), device::uploadTo));
      copy = new Copy(buffer, arrays);
      memory.offer(eviction);
    }
  }

  /** From now on it outlasts its users and their jobs. */
  void keep() {
    kept = true;
    if (copy != null) {
      memory.keep(copy.buffer, eviction);
    }
  }

  boolean isHeld() {
    return copy != null;
  }

  /** Says whether there is a copy, and if so queues work during which it is not given up. */
  boolean use(Use work) {
    if (copy == null) {
      return false;
    }
    memory.withdraw(eviction);
    try {
      work.accept(copy.buffer.address(), copy.arrays);
    } finally {
      memory.offer(eviction);
    }
    return true;
  }

  private void evict() {
    if (copy != null) {
      copy.buffer.close();
      copy = null;
    }
  }

  @Override
  public void close() {
    if (!kept) {
      memory.withdraw(eviction);
      evict();
    }
  }
}
