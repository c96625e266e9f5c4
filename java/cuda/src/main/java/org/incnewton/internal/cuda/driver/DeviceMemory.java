package org.incnewton.internal.cuda.driver;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import jcuda.driver.JCudaDriver;
import org.incnewton.DeviceException;
import org.incnewton.internal.spi.Precision;

/**
 * A device's allocations, and the scratch space that all its users share. Small buffers that are
 * freed are kept for the next request, since streamed rows ask for the same ones block after block,
 * and freeing makes the host wait.
 */
public final class DeviceMemory {
  private static final long LARGEST_PORTION = 256 << 20;
  private static final long LEAST_PORTION = 4 << 10;
  private static final int PORTIONS = 32;

  /** The portions kept free for scratch space and for what cuBLAS and cuSOLVER take themselves. */
  private static final int RESERVED_PORTIONS = 6;

  private static final int SPARE_PORTIONS = 2;
  private static final int MOST_SPARE_BUFFERS = 256;

  /** Uses of scratch space. Work runs in order, so one buffer serves each until its next use. */
  public enum Scratch {
    VECTOR,
    TOTALS,
    SLICES,
    TALLIES,
    PANEL,
    EXPANDED,
    GRAM,
    REFLECTIONS,
    STACK,
    SOLVER,
    INFO,
    COUNTS,
    BETAS,
    IMPORTANCE,
    RECEIVED
  }

  private final Device device;
  private final Set<DeviceBuffer> live = new LinkedHashSet<>();
  private final List<DeviceBuffer> spare = new ArrayList<>();
  private final Map<Scratch, DeviceBuffer> scratch = new EnumMap<>(Scratch.class);
  private final List<Runnable> evictions = new ArrayList<>();
  private final Map<DeviceBuffer, Runnable> kept = new HashMap<>();
  private long allowance = Long.MAX_VALUE;
  private long portion;
  private long capacity;
  private boolean wasShort;

  DeviceMemory(Device device) {
    this.device = device;
  }

  /** The bytes that a piece of work should take when it is free to choose. */
  public long portion() {
    if (portion == 0) {
      portion = Math.max(1, Math.min(LARGEST_PORTION, freeBytes() / PORTIONS));
    }
    return portion;
  }

  /** The bytes that the GPU's other users had left when this was first asked, in use or not. */
  public long capacity() {
    if (capacity == 0) {
      capacity = freeOnDevice() + total(spare) + total(live);
    }
    return capacity;
  }

  private long freeBytes() {
    return Math.min(freeOnDevice() + total(spare), allowance - total(live));
  }

  private long freeOnDevice() {
    long[] free = new long[1];
    device.call("cuMemGetInfo", () -> JCudaDriver.cuMemGetInfo(free, new long[1]));
    return free[0];
  }

  private static long total(Collection<DeviceBuffer> buffers) {
    return buffers.stream().mapToLong(DeviceBuffer::bytes).sum();
  }

  /** Before any other use: cuts work up as if the device had only this much. It refuses nothing. */
  public void planFor(long bytes) {
    allowance = bytes;
  }

  /** Whether this much more would still leave the reserve free. */
  public boolean hasRoomFor(long bytes) {
    return bytes <= freeBytes() - Math.max(portion(), RESERVED_PORTIONS * portion() - inScratch());
  }

  private long inScratch() {
    return scratch.values().stream().mapToLong(buffer -> Math.min(portion, buffer.bytes())).sum();
  }

  /** Hears that rows have to stream. */
  public void noteShortage() {
    wasShort = true;
  }

  /** Whether they did in the present job. */
  public boolean wasShort() {
    return wasShort;
  }

  /** Registers a way to make room, until {@link #withdraw} is called with it. */
  public void offer(Runnable eviction) {
    evictions.add(eviction);
  }

  public void withdraw(Runnable eviction) {
    evictions.remove(eviction);
  }

  /** Its content is undefined. */
  public DeviceBuffer allocate(long bytes) {
    return allocate(bytes, 0);
  }

  /** Scratch space is what the reserve is for, so up to a portion of it counts as still there. */
  private DeviceBuffer allocate(long bytes, long ofReserve) {
    Optional<DeviceBuffer> reused = reuse(bytes);
    DeviceBuffer buffer = reused.orElseGet(() -> allocateAnew(bytes));
    live.add(buffer);
    if (reused.isEmpty()) {
      // Once a matrix or another program has taken some of the reserve, work comes in less at a
      // time.
      long reserve = freeOnDevice() + total(spare) + inScratch() + ofReserve;
      portion = Math.min(portion, Math.max(LEAST_PORTION, reserve / RESERVED_PORTIONS));
    }
    return buffer;
  }

  private Optional<DeviceBuffer> reuse(long bytes) {
    Optional<DeviceBuffer> best =
        spare.stream()
            .filter(buffer -> buffer.bytes() >= bytes && buffer.bytes() <= bytes + bytes / 2)
            .min(Comparator.comparingLong(DeviceBuffer::bytes));
    best.ifPresent(spare::remove);
    return best.map(buffer -> new DeviceBuffer(this, buffer.handle, buffer.bytes()));
  }

  private DeviceBuffer allocateAnew(long bytes) {
    while (!evictions.isEmpty() && !hasRoomFor(bytes)) {
      evictions.remove(0).run();
    }
    if (!spare.isEmpty() && !hasRoomFor(bytes + total(spare))) {
      releaseSpare();
    }
    DeviceBuffer.Handle handle = new DeviceBuffer.Handle();
    try {
      device.call("cuMemAlloc", () -> JCudaDriver.cuMemAlloc(handle, Math.max(1, bytes)));
    } catch (DeviceException e) {
      if (!String.valueOf(e.getMessage()).contains("OUT_OF_MEMORY")) {
        throw e;
      }
      throw new DeviceException(
          String.format(
              Locale.ROOT,
              "the GPU is out of memory: %,.1f MiB more are needed, and %,.1f MiB are free; end its other"
                  + " programs, or use a card with more",
              bytes / 0x1p20,
              freeBytes() / 0x1p20),
          e);
    }
    return new DeviceBuffer(this, handle, bytes);
  }

  public DeviceBuffer zeros(long bytes) {
    DeviceBuffer buffer = allocate(bytes);
    device.clear(buffer.address(), bytes);
    return buffer;
  }

  public DeviceBuffer copyOf(double[] values) {
    DeviceBuffer buffer = allocate((long) values.length * Double.BYTES);
    device.upload(values, Precision.FLOAT64, buffer.address());
    return buffer;
  }

  public DeviceBuffer copyOf(int[] values) {
    DeviceBuffer buffer = allocate((long) values.length * Integer.BYTES);
    device.upload(values, buffer.address());
    return buffer;
  }

  /** The address of at least this many bytes, valid until the next request for the same use. */
  public long scratch(Scratch use, long bytes) {
    DeviceBuffer buffer = scratch.get(use);
    if (buffer == null || buffer.bytes() < bytes) {
      if (buffer != null) {
        scratch.remove(use);
        buffer.close();
      }
      buffer = allocate(bytes, Math.min(bytes, portion));
      scratch.put(use, buffer);
    }
    return buffer.address();
  }

  public DeviceMatrix scratch(Scratch use, long rows, long pitch, Precision precision) {
    return new DeviceMatrix(scratch(use, rows * pitch * precision.bytes()), pitch, precision);
  }

  /** Whether scratch space of this size can be had without crowding anything out. */
  public boolean canSpare(Scratch use, long bytes) {
    DeviceBuffer buffer = scratch.get(use);
    long held = buffer == null ? 0 : buffer.bytes();
    return bytes <= Math.max(held, portion()) || hasRoomFor(bytes - held);
  }

  /** How many rows of this size to take at once, out of {@code count}: at least 1. */
  public int rowsAtOnce(int count, long rowBytes) {
    return (int) Math.max(1, Math.min(count, portion() / Math.max(1, rowBytes)));
  }

  void free(DeviceBuffer buffer) {
    if (live.remove(buffer)) {
      spare.add(buffer);
      if (total(spare) > SPARE_PORTIONS * portion || spare.size() > MOST_SPARE_BUFFERS) {
        releaseSpare();
      }
    }
  }

  /** Waits for all work, and gives the buffers that were kept for reuse back to the driver. */
  public void releaseSpare() {
    DeviceHandles handles = device.handles();
    handles.drain();
    spare.forEach(buffer -> handles.context.release(() -> JCudaDriver.cuMemFree(buffer.handle)));
    spare.clear();
  }

  /** Has a buffer, and the eviction that frees it, outlast {@link #freeAllButKept}. */
  public void keep(DeviceBuffer buffer, Runnable eviction) {
    kept.put(buffer, eviction);
  }

  /** Frees what a job has left. No other device may still be copying from it. */
  void freeAllButKept() {
    wasShort = false;
    kept.keySet().retainAll(live);
    live.stream().filter(buffer -> !kept.containsKey(buffer)).forEach(spare::add);
    live.retainAll(kept.keySet());
    evictions.retainAll(kept.values());
    scratch.clear();
    releaseSpare();
  }

  void freeAll() {
    spare.addAll(live);
    live.clear();
    scratch.clear();
    releaseSpare();
  }
}
