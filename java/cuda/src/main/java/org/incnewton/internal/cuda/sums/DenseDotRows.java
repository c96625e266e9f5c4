package org.incnewton.internal.cuda.sums;

import org.incnewton.internal.cuda.driver.Cublas;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Staging;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.cuda.matrix.SplitProduct;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.spi.Precision;

/** The dense rows of a dot, in the precision that they came in. All arithmetic is in float64. */
final class DenseDotRows implements VariableRows.Expandable {
  /** A slice of fewer rows would spend its time on writing its sums. */
  private static final int LEAST_ROWS_IN_A_SLICE = 16;

  private final SumDevice gpu;
  private final Device device;
  private final DeviceMatrix rows;
  private final int columns;

  DenseDotRows(SumDevice gpu, DenseRows design) {
    this.gpu = gpu;
    device = gpu.device;
    columns = design.columns();
    Precision precision = design instanceof FloatRows ? Precision.FLOAT32 : Precision.FLOAT64;
    long address = gpu.hold(device.memory().allocate(design.entries() * precision.bytes()));
    rows = new DeviceMatrix(address, columns, precision);
    Staging.Upload upload = device.uploadTo(address);
    double[] scratch = new double[columns];
    for (int row = 0; row < design.rows(); row++) {
      upload.put(design.row(row, scratch), 0, columns, precision);
    }
    upload.finish();
  }

  @Override
  public void multiply(long vector, Range range, long values) {
    int team = SumDevice.teamFor(columns);
    String kernel = "multiplyDense" + rows.bits();
    long threads = (long) range.count() * team;
    gpu.launch(kernel, threads, rows, vector, range.from(), range.to(), team, values);
  }

  @Override
  public void addTransposed(long values, Range range, boolean squared, long sums) {
    long entries = (long) range.count() * columns;
    long threads = (long) device.blocksFor(entries / LEAST_ROWS_IN_A_SLICE) * KernelModule.BLOCK;
    int count = (int) Math.max(1, Math.min(range.count(), threads / columns));
    try (DeviceBuffer slices = gpu.temporary((long) count * columns)) {
      gpu.launch(
          "sumDense" + rows.bits(),
          (long) count * columns,
          rows,
          values,
          range.from(),
          range.to(),
          squared ? 1 : 0,
          count,
          slices);
      addSlices(slices, count, columns, sums);
    }
  }

  /** A rank-k update by cuBLAS, in calls that are short enough for a card with a display. */
  @Override
  public void addTransposed(DeviceMatrix panel, Range range, long sums) {
    int width = (int) panel.pitch();
    long results = (long) columns * width;
    int fitting = device.memory().rowsAtOnce(range.count(), (long) columns * Double.BYTES);
    int most = (int) Math.max(1, Math.min(fitting, Cublas.MOST_FLOPS / (2 * results)));
    int parts = SplitProduct.partsFor(device, most, columns, width, Precision.FLOAT64);
    try (DeviceBuffer products = gpu.temporaryZeros(parts * results)) {
      for (int first = range.from(), count; first < range.to(); first += count) {
        count = Math.min(most, range.to() - first);
        SplitProduct.multiply(
            device,
            new Cublas.Sizes(columns, width, count, SplitProduct.partsUsed(count, parts)),
            inDoubles(new Range(first, first + count)),
            panel.from(first - range.from(), 0),
            1,
            panel.in(products));
      }
      addSlices(products, parts, results, sums);
    }
  }

  private DeviceMatrix inDoubles(Range range) {
    if (rows.precision() == Precision.FLOAT64) {
      return rows.from(range.from(), 0);
    }
    DeviceMatrix widened =
        device
            .memory()
            .scratch(DeviceMemory.Scratch.EXPANDED, range.count(), columns, Precision.FLOAT64);
    expand(Struct.NULL, range, widened);
    return widened;
  }

  private void addSlices(DeviceBuffer slices, int count, long length, long sums) {
    try (DeviceBuffer totals = gpu.temporary(length)) {
      DeviceMatrix stacked = new DeviceMatrix(slices.address(), length, Precision.FLOAT64);
      MatrixKernels.sumSlices(device, stacked, count, length, totals.address());
      gpu.launch("addEntries", length, totals, length, sums);
    }
  }

  @Override
  public void expand(long scales, Range range, DeviceMatrix panel) {
    String kernel = "expandDense" + rows.bits();
    long threads = (long) range.count() * columns;
    gpu.launch(kernel, threads, rows, scales, range.from(), range.to(), panel.address());
  }
}
