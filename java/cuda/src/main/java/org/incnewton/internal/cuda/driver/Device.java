package org.incnewton.internal.cuda.driver;

import java.util.function.IntSupplier;
import jcuda.driver.CUevent;
import jcuda.driver.JCudaDriver;
import org.incnewton.DeviceException;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.spi.DeviceFault;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.Step;

/**
 * One user's hold on a GPU: its memory, its kernels and a stream that runs its work in order. Calls
 * only queue work, except those that bring a result back. Closing it frees all its memory.
 */
public final class Device implements AutoCloseable {
  /** Whole waves, whether two or three blocks run at once; and few partial sums. */
  private static final int BLOCKS_PER_MULTIPROCESSOR = 6;

  private final DeviceHandles handles;
  private final DeviceMemory memory = new DeviceMemory(this);
  private boolean closed;

  /** The host's threads that fill an upload. */
  int uploadThreads = 1;

  private Device(DeviceHandles handles) {
    this.handles = handles;
  }

  /** The libraries must be loaded, and the device must exist. */
  public static Device open(int number) {
    try {
      return new Device(DeviceHandles.take(number));
    } catch (DeviceException e) {
      throw DeviceFault.blame(number, e);
    }
  }

  /** Releases the handles and modules that closed devices have left for later fits. */
  public static void releaseIdle() {
    DeviceHandles.destroyIdle();
  }

  /** They belong to the next user once this one has closed. */
  DeviceHandles handles() {
    if (closed) {
      throw new IllegalStateException("the device is closed");
    }
    return handles;
  }

  public int number() {
    return handles.context.number;
  }

  /** The host's threads that fill an upload. */
  public int uploadThreads() {
    return uploadThreads;
  }

  public Card card() {
    return handles.card;
  }

  public DeviceMemory memory() {
    return memory;
  }

  /** Starts compiling them, if they are not loaded yet; the first launch waits for that. */
  public KernelModule kernels(KernelSource source) {
    return handles().module(source);
  }

  public Cublas blas() {
    return handles().blas();
  }

  public Cusolver solver() {
    return new Cusolver(this);
  }

  /** Runs a check, unless this GPU has passed that of an equal key since it last failed. */
  public void checkOnce(Object key, Runnable check) {
    if (!hasPassed(key)) {
      Step.CHECK.run(check);
      handles.checked.add(key);
    }
  }

  public boolean hasPassed(Object key) {
    return handles().checked.contains(key);
  }

  /** The blocks to launch for this many pieces of work, in a kernel that loops over the rest. */
  public int blocksFor(long pieces, long piecesPerBlock) {
    int most = BLOCKS_PER_MULTIPROCESSOR * card().multiprocessors();
    return (int) Math.max(1, Math.min(most, (pieces + piecesPerBlock - 1) / piecesPerBlock));
  }

  /** The blocks that give each of this many entries a thread. */
  public int blocksFor(long entries) {
    return blocksFor(entries, KernelModule.BLOCK);
  }

  /** Opens an upload that is ordered with the other work. */
  public Staging.Upload uploadTo(long address) {
    return handles().staging().new Upload(address, handles.work, uploadThreads);
  }

  public void upload(double[] values, Precision precision, long address) {
    upload(new double[][] {values}, 0, 1, values.length, precision, address);
  }

  public void upload(int[] values, long address) {
    Staging.Upload upload = uploadTo(address);
    upload.put(values, 0, values.length);
    upload.finish();
  }

  /** Packs the first {@code length} entries of the rows from ≤ i &lt; to, one after another. */
  public void upload(
      double[][] rows, int from, int to, int length, Precision precision, long address) {
    Staging.Upload upload = uploadTo(address);
    for (int i = from; i < to; i++) {
      upload.put(rows[i], 0, length, precision);
    }
    upload.finish();
  }

  /** Waits for all queued work, and overwrites the first {@code count} entries of the array. */
  public void download(long address, Precision precision, double[] into, int count) {
    handles().staging().download(address, precision, into, count);
  }

  /** The same for at most a million ints. */
  public int[] downloadInts(long address, int count) {
    int[] values = new int[count];
    handles().staging().fetch(address, count * Integer.BYTES).asIntBuffer().get(values);
    return values;
  }

  public void clear(long address, long bytes) {
    if (bytes > 0) {
      call(
          "cuMemsetD8Async",
          () ->
              JCudaDriver.cuMemsetD8Async(
                  DeviceBuffer.pointerTo(address), (byte) 0, bytes, handles.work));
    }
  }

  public void copy(long from, long to, long bytes) {
    call(
        "cuMemcpyDtoDAsync",
        () ->
            JCudaDriver.cuMemcpyDtoDAsync(
                DeviceBuffer.pointerTo(to), DeviceBuffer.pointerTo(from), bytes, handles.work));
  }

  /**
   * Queues a copy from another device, or from this one. It follows the work that is queued on
   * both, and comes before any that is queued later. The host does not wait.
   */
  public void receive(Device source, long from, long to, long bytes) {
    if (source == this) {
      copy(from, to, bytes);
      return;
    }
    follow(source);
    call(
        "cuMemcpyPeerAsync",
        () ->
            JCudaDriver.cuMemcpyPeerAsync(
                DeviceBuffer.pointerTo(to),
                handles.context.handle,
                DeviceBuffer.pointerTo(from),
                source.handles.context.handle,
                bytes,
                handles.work));
    source.follow(this);
  }

  private void follow(Device other) {
    CUevent reached = other.handles().event("reached");
    other.handles.record(reached, other.handles.work);
    handles().await(reached, handles.work);
  }

  /** Waits for all queued work, and throws if any of it failed. */
  public void synchronize() {
    handles().synchronize();
  }

  void call(String name, IntSupplier call) {
    handles().context.call(name, call);
  }

  @Override
  public void close() {
    if (!closed) {
      handles.drain();
      memory.freeAll();
      closed = true;
      handles.giveBack();
    }
  }
}
