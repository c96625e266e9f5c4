package org.incnewton.internal.cuda.rows;

import java.util.function.Consumer;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Struct;

/**
 * Runs kernels that add to an array of sums by scatter.cuh, which any order gives the same bits.
 */
final class Scatter {
  /** What a kernel is given where it does not scatter. */
  static final Struct UNUSED = Struct.of(Struct.NULL, 0L, Struct.NULL, Struct.NULL, 0L);

  /** However short memory is, fewer sums than this are not worth a window's three launches. */
  private static final int LEAST_WINDOW = 4096;

  private final Device device;
  private final KernelModule kernels;
  private final long sums;
  private final long count;
  private final int sumBytes;
  private final long window;
  private final long tallies;
  private final long touched;

  /**
   * Takes all the sums in one window, as suits a vector. It holds scratch space until the next is
   * made.
   *
   * @param sumBytes those of a double, or of a high and a low one
   */
  static Scatter whole(Device device, KernelModule kernels, long sums, long count, int sumBytes) {
    return new Scatter(device, kernels, sums, count, sumBytes, count);
  }

  /** The same for a matrix of doubles, whose tallies may not all fit at once. */
  static Scatter inWindows(Device device, KernelModule kernels, long sums, long count) {
    long fitting = Math.max(LEAST_WINDOW, device.memory().portion() / scratchBytes(Double.BYTES));
    return new Scatter(device, kernels, sums, count, Double.BYTES, Math.min(count, fitting));
  }

  private Scatter(
      Device device, KernelModule kernels, long sums, long count, int sumBytes, long window) {
    this.device = device;
    this.kernels = kernels;
    this.sums = sums;
    this.count = count;
    this.sumBytes = sumBytes;
    this.window = window;
    tallies =
        device
            .memory()
            .scratch(DeviceMemory.Scratch.TALLIES, window * scratchBytes(sumBytes) + Integer.BYTES);
    touched = tallies + window * tallyBytes(sumBytes);
    device.clear(tallies, touched - tallies);
  }

  private static long tallyBytes(int sumBytes) {
    return Long.BYTES + 2L * sumBytes;
  }

  private static long scratchBytes(int sumBytes) {
    return tallyBytes(sumBytes) + Integer.BYTES;
  }

  /**
   * Copies of an array of sums spread the contention of atomic additions to it, but each has to be
   * cleared and summed, which should cost a fraction of the additions. All fit in one window.
   */
  static int copiesWorthHaving(
      Device device, int blocks, double additions, long count, int sumBytes) {
    int wanted = (int) Math.min(blocks, additions / 4 / count);
    return device.memory().rowsAtOnce(wanted, count * scratchBytes(sumBytes));
  }

  /** Has {@code launch} queue the same kernel for each run, with the argument that it is given. */
  void run(Consumer<Struct> launch) {
    for (long first = 0; first < count; first += window) {
      long size = Math.min(window, count - first);
      Struct place = Struct.of(sums + first * sumBytes, size, tallies, touched);
      device.clear(touched, Integer.BYTES);
      launch.accept(Struct.of(place, 0L));
      launch.accept(Struct.of(place, 1L));
      kernels.launch("settle", device.blocksFor(size), Struct.of(place, 1L));
    }
  }
}
