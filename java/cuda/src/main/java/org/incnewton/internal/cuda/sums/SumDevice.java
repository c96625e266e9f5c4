package org.incnewton.internal.cuda.sums;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.spi.Precision;

/** A device with the kernels of sum_variables.cu, and the buffers that last as long as one sum. */
final class SumDevice implements AutoCloseable {
  /** The entries that each lane of a team should have to add. */
  private static final int ENTRIES_PER_LANE = 8;

  final Device device;
  private final KernelModule kernels;
  private final List<DeviceBuffer> held = new ArrayList<>();

  SumDevice(Device device) {
    this.device = device;
    kernels = device.kernels(CudaSumWorkspace.KERNELS);
  }

  /** The lanes that share a sum of about this many entries: a power of two, at most a warp. */
  static int teamFor(double entries) {
    return Integer.highestOneBit(
        (int) Math.max(1, Math.min(KernelModule.WARP, 2 * entries / ENTRIES_PER_LANE)));
  }

  /** The address of an entry in a vector of doubles. */
  static long entry(long vector, long index) {
    return vector + index * Double.BYTES;
  }

  /** Queues a kernel that has work for this many threads. */
  void launch(String kernel, long threads, Object... arguments) {
    kernels.launch(kernel, device.blocksFor(threads), arguments);
  }

  /** The same for a kernel of sparse.cu. */
  void launchSparse(String kernel, long threads, Object... arguments) {
    device.kernels(CudaSparseAlgebra.KERNELS).launch(kernel, device.blocksFor(threads), arguments);
  }

  /** Doubles that the caller closes, with undefined content. */
  DeviceBuffer temporary(long count) {
    return device.memory().allocate(count * Double.BYTES);
  }

  DeviceBuffer temporaryZeros(long count) {
    return device.memory().zeros(count * Double.BYTES);
  }

  /** Keeps a buffer until this is closed, and returns its address. */
  long hold(DeviceBuffer buffer) {
    held.add(buffer);
    return buffer.address();
  }

  long hold(@Nullable int[] values) {
    return values == null ? Struct.NULL : hold(device.memory().copyOf(values));
  }

  long hold(@Nullable double[] values) {
    return values == null ? Struct.NULL : hold(device.memory().copyOf(values));
  }

  DeviceMatrix holdZeros(long rows, long columns) {
    return new DeviceMatrix(hold(temporaryZeros(rows * columns)), columns, Precision.FLOAT64);
  }

  @Override
  public void close() {
    held.forEach(DeviceBuffer::close);
    held.clear();
  }
}
