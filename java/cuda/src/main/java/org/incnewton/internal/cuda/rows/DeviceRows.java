package org.incnewton.internal.cuda.rows;

import java.util.function.Consumer;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.DoubleBuffering;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.loading.KernelSource;

/**
 * One device's share of a design's features, as kernels see them. They are uploaded once if there
 * is room. Otherwise, or once a matrix has needed their room, every pass streams them through two
 * buffers.
 */
final class DeviceRows implements AutoCloseable {
  /**
   * The most multiplications or atomic additions in one launch, since a card that drives a display
   * stops a launch after two seconds.
   */
  static final double MOST_LAUNCH_WORK = 0x1p30;

  /**
   * Rows that are on the device while one visit's work runs.
   *
   * @param design Design of rows.cuh
   * @param matrix dense floats or doubles that follow one another, and otherwise null
   */
  record Chunk(Positions rows, Struct design, @Nullable DeviceMatrix matrix) {
    Struct positions() {
      return rows.struct();
    }
  }

  final RowLayout layout;
  final Positions all;
  private final Device device;
  private final DeviceMemory memory;
  private final long largestRow;
  private final StoredRows stored;

  /** Where each row lies in a copy that others share; null if the copy is of just these rows. */
  private final @Nullable DeviceBuffer slots;

  private @Nullable DoubleBuffering buffers;

  DeviceRows(Device device, RowLayout layout, Positions all) {
    this(device, layout, all, new StoredRows(device, layout, all), null);
  }

  DeviceRows(
      Device device, RowLayout layout, Positions all, StoredRows stored, @Nullable int[] slots) {
    this.device = device;
    this.layout = layout;
    this.all = all;
    this.stored = stored;
    memory = device.memory();
    this.slots = slots == null ? null : memory.copyOf(slots);
    largestRow = layout.bytes(all).max().orElse(0);
  }

  KernelModule kernels(KernelSource source) {
    return device.kernels(layout.specialise(source));
  }

  /** The blocks that give each of this many rows a team of lanes. */
  int blocksFor(int rows) {
    return device.blocksFor(rows, KernelModule.BLOCK / layout.team());
  }

  /** The most rows for a launch that does this much work for each entry. */
  int rowsPerLaunch(double workPerEntry) {
    return (int) Math.max(1, MOST_LAUNCH_WORK / (workPerEntry * (layout.meanLength() + 1)));
  }

  /** Has {@code visit} queue its work for chunks of 1 to {@code most} of the rows. */
  void forEachChunk(Positions rows, int most, Consumer<Chunk> visit) {
    // Chunks of one size leave no small one at the end, which would not occupy the device.
    int size = (int) Math.ceil(rows.count() / Math.ceil((double) rows.count() / most));
    StoredRows.Use inPlace =
        (address, arrays) -> {
          Struct design = Struct.of(arrays, slots == null ? Struct.NULL : slots.address());
          for (int from = rows.from(); from < rows.to(); ) {
            Positions part = rows.part(from, size);
            boolean run = part.isRun() && slots == null;
            visit.accept(new Chunk(part, design, run ? matrixAt(address, from) : null));
            from = part.to();
          }
        };
    if (!stored.use(inPlace)) {
      stream(rows, most, visit);
    }
  }

  private @Nullable DeviceMatrix matrixAt(long address, int row) {
    return layout
        .precision()
        .map(type -> new DeviceMatrix(address, layout.design.columns(), type).from(row, 0))
        .orElse(null);
  }

  private void stream(Positions rows, int most, Consumer<Chunk> visit) {
    memory.noteShortage();
    long capacity = Math.max(largestRow, memory.portion() / 2);
    for (int from = rows.from(); from < rows.to(); ) {
      if (buffers == null) {
        buffers = new DoubleBuffering(device, capacity + RowLayout.PADDING);
      }
      Positions part = fitting(rows.part(from, most), capacity);
      buffers.next(
          (address, uploads) ->
              new Chunk(
                  part,
                  Struct.of(layout.send(part, true, address, uploads), Struct.NULL),
                  matrixAt(address, 0)),
          visit);
      from = part.to();
    }
  }

  /** As many of the first rows as fit. */
  private Positions fitting(Positions rows, long capacity) {
    int to = rows.from();
    for (long left = capacity; to < rows.to(); to++) {
      left -= layout.bytes(rows.row(to));
      if (left < 0) {
        break;
      }
    }
    return rows.part(rows.from(), to - rows.from());
  }

  @Override
  public void close() {
    stored.close();
    if (slots != null) {
      slots.close();
    }
    if (buffers != null) {
      buffers.close();
    }
  }
}
