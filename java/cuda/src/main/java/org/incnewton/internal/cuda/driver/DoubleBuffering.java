package org.incnewton.internal.cuda.driver;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import jcuda.driver.CUevent;

/** Two buffers, of which one is filled from the host while the kernels read the other. */
public final class DoubleBuffering implements AutoCloseable {
  /** Opens an upload to an address. */
  public interface Uploads {
    Staging.Upload to(long address);
  }

  private final DeviceHandles handles;
  private final List<DeviceBuffer> buffers;
  private final int threads;
  private int turn;

  public DoubleBuffering(Device device, long bytes) {
    handles = device.handles();
    threads = device.uploadThreads;
    buffers = List.of(device.memory().allocate(bytes), device.memory().allocate(bytes));
    // Their memory may be that of buffers which queued work still reads.
    handles.record(used(0), handles.work);
    handles.record(used(1), handles.work);
  }

  private CUevent used(int slot) {
    return handles.event("used " + slot);
  }

  /**
   * Fills the next buffer, whose address {@code fill} is given, and queues the work that uses it.
   */
  public <T> void next(BiFunction<Long, Uploads, T> fill, Consumer<T> use) {
    turn = 1 - turn;
    handles.await(used(turn), handles.copies);
    T filled =
        fill.apply(
            buffers.get(turn).address(),
            address -> handles.staging().new Upload(address, handles.copies, threads));
    handles.record(handles.event("filled"), handles.copies);
    handles.await(handles.event("filled"), handles.work);
    use.accept(filled);
    handles.record(used(turn), handles.work);
  }

  @Override
  public void close() {
    buffers.forEach(DeviceBuffer::close);
  }
}
