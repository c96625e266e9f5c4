package org.incnewton.internal.cuda.rows;

import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.spi.Precision;

/** How a pass over some rows is cut up (Plan of tiles.cuh), and the partial sums that it fills. */
final class PassPlan {
  /** A tile is read twice. The tiles of all running blocks should fit the second-level cache. */
  private static final int TILE_BYTES = 48 << 10;

  /** A tile has at least this many rows for each output, to repay its additions to the slice. */
  private static final int ROWS_PER_OUTPUT = 8;

  private final Device device;
  private final int length;
  private final int tileRows;
  private final int blocks;
  private final int sliceCount;
  private final DeviceMatrix slices;
  private final Struct struct;

  /** Queues the clearing of slices of {@code length} sums each. */
  PassPlan(Device device, DeviceRows data, int rows, int outputs, int length) {
    this.device = device;
    this.length = length;
    RowLayout layout = data.layout;
    int team = layout.team();
    double fitting = TILE_BYTES / (Double.BYTES * layout.meanLength() + 1);
    double sharing = rows / (2.0 * device.card().multiprocessors());
    tileRows =
        powerOfTwoFor(
            Math.min(sharing, Math.max(fitting, (double) ROWS_PER_OUTPUT * outputs)),
            KernelModule.BLOCK / team,
            KernelModule.BLOCK);
    int columnThreads =
        powerOfTwoFor(layout.design.columns(), KernelModule.WARP, KernelModule.BLOCK);
    long pitch = DeviceMatrix.alignedPitch(length);
    int wanted = device.blocksFor(rows, tileRows);
    if (layout.isDense()) {
      int groups = KernelModule.BLOCK / columnThreads;
      blocks = device.memory().rowsAtOnce(wanted, groups * pitch * Double.BYTES);
      sliceCount = blocks * groups;
    } else {
      blocks = wanted;
      sliceCount = copiesWorthHaving(device, blocks, rows * layout.meanLength() * outputs, pitch);
    }
    slices =
        device.memory().scratch(DeviceMemory.Scratch.SLICES, sliceCount, pitch, Precision.FLOAT64);
    device.clear(slices.address(), slices.bytes(sliceCount));
    struct = Struct.of(slices, sliceCount, tileRows, team, columnThreads);
  }

  /** The least power of two that is at least {@code value}, kept between two others. */
  static int powerOfTwoFor(double value, int least, int most) {
    int power = least;
    while (power < value && power < most) {
      power *= 2;
    }
    return power;
  }

  /**
   * Copies of an array of doubles spread the contention of atomic additions to it, but each has to
   * be cleared and summed, which should cost a fraction of the additions.
   */
  static int copiesWorthHaving(Device device, int blocks, double additions, long entries) {
    return device
        .memory()
        .rowsAtOnce((int) Math.min(blocks, additions / 4 / entries), entries * Double.BYTES);
  }

  int blocks() {
    return blocks;
  }

  Struct struct() {
    return struct;
  }

  /** Queues the sum of the slices, and gives its address. */
  long totals() {
    long totals =
        device.memory().scratch(DeviceMemory.Scratch.TOTALS, (long) length * Double.BYTES);
    MatrixKernels.sumSlices(device, slices, sliceCount, length, totals);
    return totals;
  }
}
