package org.incnewton.internal.cuda;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import jcuda.driver.CUevent;
import jcuda.driver.CUstream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.spi.RowRange;

/**
 * A design's features, as kernels see them. They are uploaded once if there is room. Otherwise, or
 * once a matrix has needed their room, every pass streams them through two buffers.
 */
public final class DeviceRows implements AutoCloseable {
  /** Rows that are on the device while one visit's work runs, with Design of rows.cuh. */
  public record Block(RowRange rows, Struct design) {
    /** Positions of row_state.cuh. */
    public Struct positions() {
      return positionsOf(rows);
    }
  }

  private record Resident(DeviceBuffer buffer, Struct design) {}

  private record Slot(DeviceBuffer buffer, CUevent filled, CUevent used) {}

  private final Device device;
  private final DeviceMemory memory;
  final RowLayout layout;
  private final Runnable eviction = this::evict;
  private final List<Slot> slots = new ArrayList<>();
  private final long largestRow;
  private @Nullable Resident resident;

  public DeviceRows(Device device, Design design) {
    this.device = device;
    memory = device.memory();
    layout = RowLayout.of(design);
    long bytes = RowLayout.PADDING;
    long largest = 0;
    for (int row = 0; row < design.rows(); row++) {
      bytes += layout.bytes(row);
      largest = Math.max(largest, layout.bytes(row));
    }
    largestRow = largest;
    if (memory.hasRoomFor(bytes)) {
      DeviceBuffer buffer = memory.allocate(bytes);
      resident =
          new Resident(buffer, send(RowRange.all(design.rows()), false, buffer, device.work));
      memory.offer(eviction);
    }
  }

  static Struct positionsOf(RowRange rows) {
    return Struct.of(
        (long) rows.from(), (long) rows.stride(), (long) rows.total(), (long) rows.count());
  }

  /** A source that includes rows.cuh, compiled for these rows. */
  public Kernels kernels(KernelSource source) {
    return device.kernels(source.define("ROW_LAYOUT", layout.rowType()));
  }

  /** The lanes that share a row: enough to read it in about four steps. */
  public int team() {
    return PassPlan.powerOfTwoFor(layout.meanLength() / 4, 1, Kernels.WARP);
  }

  /** The blocks that give each of this many rows a {@link #team}. */
  public int blocksFor(int rows) {
    return device.blocksFor(rows, Kernels.BLOCK / team());
  }

  /** Has {@code visit} queue its work for each block of the rows. No block is empty. */
  public void forEachBlock(RowRange rows, Consumer<Block> visit) {
    if (rows.count() == 0) {
      return;
    }
    if (resident == null) {
      stream(rows, visit);
      return;
    }
    memory.withdraw(eviction);
    try {
      visit.accept(new Block(rows, resident.design));
    } finally {
      memory.offer(eviction);
    }
  }

  private void stream(RowRange rows, Consumer<Block> visit) {
    long capacity = Math.max(largestRow, memory.portion() / 2);
    while (slots.size() < 2) {
      slots.add(
          new Slot(memory.allocate(capacity + RowLayout.PADDING), device.event(), device.event()));
    }
    for (int from = rows.from(), turn = 0; from < rows.to(); turn = 1 - turn) {
      Slot slot = slots.get(turn);
      Block block = fill(slot, rows, from, capacity);
      device.await(slot.filled, device.work);
      visit.accept(block);
      device.record(slot.used, device.work);
      from = block.rows.to();
    }
  }

  private Block fill(Slot slot, RowRange rows, int from, long capacity) {
    int to = from;
    for (long left = capacity; to < rows.to(); to++) {
      left -= layout.bytes(rows.row(to));
      if (left < 0) {
        break;
      }
    }
    RowRange part = new RowRange(from, to, rows.stride(), rows.total());
    device.await(slot.used, device.copies);
    Struct design = send(part, true, slot.buffer, device.copies);
    device.record(slot.filled, device.copies);
    return new Block(part, design);
  }

  private Struct send(RowRange rows, boolean streamed, DeviceBuffer buffer, CUstream stream) {
    return layout.send(
        rows, streamed, buffer.address(), address -> device.staging().new Upload(address, stream));
  }

  private void evict() {
    if (resident != null) {
      resident.buffer.close();
      resident = null;
    }
  }

  @Override
  public void close() {
    memory.withdraw(eviction);
    evict();
    slots.forEach(slot -> slot.buffer.close());
    slots.clear();
  }
}
