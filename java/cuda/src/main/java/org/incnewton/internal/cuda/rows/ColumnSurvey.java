package org.incnewton.internal.cuda.rows;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.cpu.ColumnMoments;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceGroup;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.spi.Precision;

/** Surveys the columns of rows that lie on devices, by the kernels of survey.cu. */
public final class ColumnSurvey {
  static final KernelSource KERNELS = KernelSource.file("survey.cu");

  private final Device device;
  private final DeviceRows data;
  private final KernelModule kernels;
  private final int columns;
  private final int blocks;
  private final long pitch;

  private ColumnSurvey(Device device, DeviceRows data) {
    this.device = device;
    this.data = data;
    kernels = data.kernels(KERNELS);
    columns = data.layout.design.columns();
    pitch = DeviceMatrix.alignedPitch(2L * columns);
    blocks =
        data.layout.isDense()
            ? device.blocksFor((long) data.all.count() * columns, 8L * KernelModule.BLOCK)
            : data.blocksFor(data.all.count());
  }

  /** Those that survey such a design. */
  public static KernelSource kernelsFor(SplitDesign design) {
    return design.layout.specialise(KERNELS);
  }

  /** Each device takes its own rows, and the host adds their sums in a fixed order. */
  public static ColumnSums of(DeviceGroup group, SplitDesign rows) {
    double[] origin = ColumnMoments.aboutFirstRow(rows.layout.design).origin;
    List<ColumnSums> parts =
        group.map(
            k -> {
              ColumnSums part = new ColumnSums(origin);
              try (DeviceRows data = rows.open(k, rows.layout, null)) {
                new ColumnSurvey(group.devices().get(k), data).fill(part);
              }
              return part;
            });
    ColumnSums total = parts.get(0);
    for (ColumnSums part : parts.subList(1, parts.size())) {
      for (int j = 0; j < total.sums.length; j++) {
        total.sums[j] += part.sums[j];
        total.squares[j] += part.squares[j];
        total.extents[j] = Math.max(total.extents[j], part.extents[j]);
        total.counts[j] += part.counts[j];
      }
    }
    return total;
  }

  private void fill(ColumnSums into) {
    DeviceMemory memory = device.memory();
    int sliceCount = sliceCount();
    DeviceMatrix slices =
        memory.scratch(DeviceMemory.Scratch.SLICES, sliceCount, pitch, Precision.FLOAT64);
    // The sums, the squares, the extents and the counts.
    DeviceMatrix totals =
        memory.scratch(DeviceMemory.Scratch.TOTALS, 4, columns, Precision.FLOAT64);
    device.clear(slices.address(), slices.bytes(sliceCount));
    device.clear(totals.address(), totals.bytes(4));
    try (DeviceBuffer origin = memory.copyOf(into.origin)) {
      long extents = totals.from(2, 0).address();
      long counts = totals.from(3, 0).address();
      launch(Struct.of(origin, extents, counts, slices, (long) sliceCount), slices, sliceCount);
    }
    MatrixKernels.sumSlices(device, slices, sliceCount, 2L * columns, totals.address());
    double[] counts = new double[columns];
    double[][] results = {into.sums, into.squares, into.extents, counts};
    for (int at = 0; at < results.length; at++) {
      device.download(totals.from(at, 0).address(), Precision.FLOAT64, results[at], columns);
    }
    Arrays.setAll(into.counts, j -> data.layout.isDense() ? data.all.count() : (long) counts[j]);
  }

  private int sliceCount() {
    if (data.layout.isDense()) {
      int filling = (int) ((long) blocks * KernelModule.BLOCK / columns);
      return device.memory().rowsAtOnce(filling, pitch * Double.BYTES);
    }
    double additions = 2 * data.layout.meanLength() * data.all.count();
    return Scatter.copiesWorthHaving(device, blocks, additions, pitch, Double.BYTES);
  }

  private void launch(Struct survey, DeviceMatrix slices, int sliceCount) {
    int most = data.rowsPerLaunch(2);
    if (data.layout.isDense()) {
      data.forEachChunk(
          data.all,
          most,
          chunk ->
              kernels.launch("surveyDense", blocks, chunk.design(), chunk.positions(), survey));
      return;
    }
    Scatter scatter =
        Scatter.whole(device, kernels, slices.address(), sliceCount * pitch, Double.BYTES);
    int team = data.layout.team();
    data.forEachChunk(
        data.all,
        most,
        chunk ->
            scatter.run(
                run ->
                    kernels.launch(
                        "surveySparse",
                        blocks,
                        chunk.design(),
                        chunk.positions(),
                        survey,
                        team,
                        run)));
  }
}
