package org.incnewton.internal.cuda;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;
import jcuda.Pointer;
import jcuda.driver.CUevent;
import jcuda.driver.CUevent_flags;
import jcuda.driver.CUstream;
import jcuda.driver.CUstream_flags;
import jcuda.driver.JCudaDriver;
import org.incnewton.DeviceException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.spi.Precision;

/**
 * One user's hold on a GPU: its memory, its kernels and a stream that runs its work in order. Calls
 * only queue work, except those that bring a result back. Closing it releases everything.
 */
public final class Device implements AutoCloseable {
  /** Whole waves, whether two or three blocks run at once; and few partial sums. */
  private static final int BLOCKS_PER_MULTIPROCESSOR = 6;

  final Context context;
  final CUstream work = new CUstream();

  /** Brings the next block of streamed rows while the work stream uses the last. */
  final CUstream copies = new CUstream();

  private final DeviceMemory memory = new DeviceMemory(this);
  private final List<CUstream> streams = new ArrayList<>();
  private final Deque<IntSupplier> releases = new ArrayDeque<>();
  private final Map<KernelSource, Kernels> kernels = new HashMap<>();
  private final int mostBlocks;
  private @Nullable Staging staging;
  private @Nullable Blas blas;
  private @Nullable Solver solver;
  private boolean closed;

  private Device(Context context) {
    this.context = context;
    mostBlocks = BLOCKS_PER_MULTIPROCESSOR * context.multiprocessors();
  }

  static Device open(Context context) {
    Device device = new Device(context);
    try {
      device.create(device.work);
      device.create(device.copies);
      return device;
    } catch (DeviceException e) {
      device.close();
      throw e;
    }
  }

  private void create(CUstream stream) {
    context.call(
        "cuStreamCreate",
        () -> JCudaDriver.cuStreamCreate(stream, CUstream_flags.CU_STREAM_NON_BLOCKING));
    streams.add(stream);
    atClose(() -> JCudaDriver.cuStreamDestroy(stream));
  }

  public DeviceMemory memory() {
    checkOpen();
    return memory;
  }

  public Kernels kernels(KernelSource source) {
    checkOpen();
    return kernels.computeIfAbsent(source, key -> new Kernels(this, key));
  }

  public Blas blas() {
    checkOpen();
    if (blas == null) {
      blas = new Blas(this);
    }
    return blas;
  }

  Solver solver() {
    checkOpen();
    if (solver == null) {
      solver = new Solver(this);
    }
    return solver;
  }

  Staging staging() {
    checkOpen();
    if (staging == null) {
      staging = new Staging(this);
    }
    return staging;
  }

  /** A freed handle would crash the JVM. */
  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("the device is closed");
    }
  }

  /** The blocks to launch for this many pieces of work, in a kernel that loops over the rest. */
  public int blocksFor(long pieces, long piecesPerBlock) {
    return (int) Math.max(1, Math.min(mostBlocks, (pieces + piecesPerBlock - 1) / piecesPerBlock));
  }

  public void upload(double[] values, Precision precision, long address) {
    upload(new double[][] {values}, 0, 1, values.length, precision, address);
  }

  /** Packs the first {@code length} entries of the rows from ≤ i &lt; to, one after another. */
  public void upload(
      double[][] rows, int from, int to, int length, Precision precision, long address) {
    Staging.Upload upload = staging().new Upload(address, work);
    for (int i = from; i < to; i++) {
      upload.put(rows[i], 0, length, precision);
    }
    upload.finish();
  }

  /** Waits for all queued work, and overwrites the first {@code count} entries of the array. */
  public void download(long address, Precision precision, double[] into, int count) {
    staging().download(address, precision, into, count);
  }

  public int downloadInt(long address) {
    return staging().fetch(address, Integer.BYTES).getInt();
  }

  public void clear(long address, long bytes) {
    checkOpen();
    if (bytes > 0) {
      context.call(
          "cuMemsetD8Async",
          () ->
              JCudaDriver.cuMemsetD8Async(DeviceBuffer.pointerTo(address), (byte) 0, bytes, work));
    }
  }

  public void copy(long from, long to, long bytes) {
    checkOpen();
    context.call(
        "cuMemcpyDtoDAsync",
        () ->
            JCudaDriver.cuMemcpyDtoDAsync(
                DeviceBuffer.pointerTo(to), DeviceBuffer.pointerTo(from), bytes, work));
  }

  /** Waits for all queued work, and throws if any of it failed. */
  public void synchronize() {
    context.call("work on the GPU", () -> JCudaDriver.cuStreamSynchronize(work));
  }

  /** Waits until no memory is in use, whatever has failed. */
  void drain() {
    streams.forEach(stream -> context.release(() -> JCudaDriver.cuStreamSynchronize(stream)));
  }

  Pointer pinned(long bytes) {
    Pointer pointer = new Pointer();
    context.call("cuMemHostAlloc", () -> JCudaDriver.cuMemHostAlloc(pointer, bytes, 0));
    atClose(() -> JCudaDriver.cuMemFreeHost(pointer));
    return pointer;
  }

  CUevent event() {
    CUevent event = new CUevent();
    context.call(
        "cuEventCreate",
        () -> JCudaDriver.cuEventCreate(event, CUevent_flags.CU_EVENT_DISABLE_TIMING));
    atClose(() -> JCudaDriver.cuEventDestroy(event));
    return event;
  }

  void record(CUevent event, CUstream stream) {
    context.call("cuEventRecord", () -> JCudaDriver.cuEventRecord(event, stream));
  }

  void await(CUevent event, CUstream stream) {
    context.call("cuStreamWaitEvent", () -> JCudaDriver.cuStreamWaitEvent(stream, event, 0));
  }

  /** Releases run in the reverse of the order that they were registered in. */
  void atClose(IntSupplier release) {
    releases.push(release);
  }

  @Override
  public void close() {
    closed = true;
    drain();
    memory.freeAll();
    streams.clear();
    while (!releases.isEmpty()) {
      context.release(releases.pop());
    }
  }
}
