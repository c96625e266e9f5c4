package org.incnewton.internal.cuda.rows;

import org.incnewton.internal.Nullable;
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
  private final KernelModule kernels;
  private final int length;
  private final int tileRows;
  private final int blocks;
  private final int sliceCount;
  private final DeviceMatrix slices;
  private final Struct struct;

  /** Null for dense rows, whose blocks share no slice. */
  private final @Nullable Scatter scatter;

  /** Queues the clearing of slices of {@code length} sums each. */
  PassPlan(
      Device device, KernelModule kernels, DeviceRows data, int rows, int outputs, int length) {
    this.device = device;
    this.kernels = kernels;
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
      sliceCount =
          Scatter.copiesWorthHaving(
              device, blocks, rows * layout.meanLength() * outputs, pitch, Double.BYTES);
    }
    slices =
        device.memory().scratch(DeviceMemory.Scratch.SLICES, sliceCount, pitch, Precision.FLOAT64);
    device.clear(slices.address(), slices.bytes(sliceCount));
    struct = Struct.of(slices, sliceCount, tileRows, team, columnThreads);
    scatter =
        layout.isDense()
            ? null
            : Scatter.whole(device, kernels, slices.address(), sliceCount * pitch, Double.BYTES);
  }

  /** The least power of two that is at least {@code value}, kept between two others. */
  static int powerOfTwoFor(double value, int least, int most) {
    int power = least;
    while (power < value && power < most) {
      power *= 2;
    }
    return power;
  }

  /** Queues a kernel that adds to the slices. It takes these arguments, and then the Plan. */
  void launch(String name, Struct arguments) {
    if (scatter == null) {
      kernels.launch(name, blocks, arguments, struct, Scatter.UNUSED);
    } else {
      scatter.run(run -> kernels.launch(name, blocks, arguments, struct, run));
    }
  }

  /** Queues the sum of the slices, and gives its address. */
  long totals() {
    long totals =
        device.memory().scratch(DeviceMemory.Scratch.TOTALS, (long) length * Double.BYTES);
    MatrixKernels.sumSlices(device, slices, sliceCount, length, totals);
    return totals;
  }
}
