package org.incnewton.internal.cuda.driver;

import java.nio.ByteBuffer;
import jcuda.Pointer;
import jcuda.driver.CUevent;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Precision;

/**
 * Two pinned buffers through which everything crosses. The host fills one while the device drains
 * the other.
 */
public final class Staging {
  private static final int BYTES = 4 << 20;

  /** What one thread fills at a time. */
  private static final int PART_BYTES = 128 << 10;

  /** Writes some of a run's values. Several threads call it at once. */
  public interface Filler {
    /** Fills the whole of {@code bytes} with the values from {@code first} on. */
    void fill(ByteBuffer bytes, long first);
  }

  private record Slot(Pointer pointer, ByteBuffer bytes, CUevent drained) {}

  private final DeviceHandles device;
  private final Slot[] slots;
  private int next;

  Staging(DeviceHandles device) {
    this.device = device;
    slots = new Slot[] {newSlot("drained 0"), newSlot("drained 1")};
  }

  private Slot newSlot(String name) {
    Pointer pointer = device.pinned(BYTES);
    return new Slot(pointer, pointer.getByteBuffer(0, BYTES), device.event(name));
  }

  private Slot take() {
    Slot slot = slots[next];
    next = 1 - next;
    device.context.call("cuEventSynchronize", () -> JCudaDriver.cuEventSynchronize(slot.drained));
    slot.bytes.clear();
    return slot;
  }

  /** Waits for all queued work, and gives bytes that are valid until the next transfer. */
  ByteBuffer fetch(long address, int bytes) {
    Slot slot = take();
    device.context.call(
        "cuMemcpyDtoHAsync",
        () ->
            JCudaDriver.cuMemcpyDtoHAsync(
                slot.pointer, DeviceBuffer.pointerTo(address), bytes, device.work));
    device.synchronize();
    return slot.bytes;
  }

  void download(long address, Precision precision, double[] into, int count) {
    int most = BYTES / precision.bytes();
    for (int done = 0; done < count; ) {
      int length = Math.min(most, count - done);
      ByteBuffer bytes =
          fetch(address + (long) done * precision.bytes(), length * precision.bytes());
      if (precision == Precision.FLOAT64) {
        bytes.asDoubleBuffer().get(into, done, length);
      } else {
        for (int i = 0; i < length; i++) {
          into[done + i] = bytes.getFloat();
        }
      }
      done += length;
    }
  }

  /** Writes a run of values, all of one type, to the device. One is open at a time. */
  public final class Upload {
    private final CUstream stream;
    private final int threads;
    private long address;
    private Slot slot = take();

    Upload(long address, CUstream stream, int threads) {
      this.threads = threads;
      this.address = address;
      this.stream = stream;
    }

    /** The buffer, with room for at least one more value. */
    public ByteBuffer room() {
      if (!slot.bytes.hasRemaining()) {
        finish();
        slot = take();
      }
      return slot.bytes;
    }

    public void put(double[] values, int from, int to, Precision precision) {
      if (precision == Precision.FLOAT32) {
        for (int i = from; i < to; i++) {
          room().putFloat((float) values[i]);
        }
      } else {
        put(
            from,
            to,
            Double.BYTES,
            (bytes, at, count) -> bytes.asDoubleBuffer().put(values, at, count));
      }
    }

    public void put(int[] values, int from, int to) {
      put(
          from,
          to,
          Integer.BYTES,
          (bytes, at, count) -> bytes.asIntBuffer().put(values, at, count));
    }

    private void put(int from, int to, int size, BulkCopy copy) {
      for (int at = from; at < to; ) {
        ByteBuffer bytes = room();
        int count = Math.min(to - at, bytes.remaining() / size);
        copy.put(bytes, at, count);
        bytes.position(bytes.position() + count * size);
        at += count;
      }
    }

    /** Puts so many values of this size, which one thread could not do as fast as they cross. */
    public void putInParallel(long count, int size, Filler filler) {
      try (Workers workers = new Workers(threads)) {
        for (long done = 0; done < count; ) {
          ByteBuffer bytes = room();
          int start = bytes.position();
          int length = (int) Math.min((count - done) * size, bytes.remaining());
          long first = done;
          workers.run(
              (length + PART_BYTES - 1) / PART_BYTES,
              (part, worker) -> {
                int from = part * PART_BYTES;
                ByteBuffer own = bytes.slice(start + from, Math.min(PART_BYTES, length - from));
                filler.fill(own.order(bytes.order()), first + from / size);
              });
          bytes.position(start + length);
          done += length / size;
        }
      }
    }

    /** Queues the copy of what has been put. */
    public void finish() {
      int bytes = slot.bytes.position();
      if (bytes > 0) {
        device.context.call(
            "cuMemcpyHtoDAsync",
            () ->
                JCudaDriver.cuMemcpyHtoDAsync(
                    DeviceBuffer.pointerTo(address), slot.pointer, bytes, stream));
        device.record(slot.drained, stream);
        address += bytes;
      }
    }
  }

  private interface BulkCopy {
    void put(ByteBuffer bytes, int from, int count);
  }
}
