package org.incnewton.internal.cuda.rows;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Cublas;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.Staging;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.cuda.matrix.SplitProduct;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.Precision;

/**
 * One device's part of a {@link DesignOperator}. Arrays by output and row hold every device's rows.
 * An ordinary pass does not use it, since that fuses the products with the loss. Dense rows with
 * many outputs go through cuBLAS.
 */
final class RowProducts implements AutoCloseable {
  static final KernelSource KERNELS = KernelSource.file("products.cu");

  /** ByPosition of tiles.cuh: a matrix with a row for each output, and some positions. */
  record Values(DeviceMatrix matrix, int outputs, Positions rows) {
    Struct struct() {
      return Struct.of(matrix, (long) rows.from(), (long) outputs);
    }
  }

  private final Device device;
  private final DeviceMemory memory;
  private final DeviceRows data;
  private final RowState state;
  private final FusedPasses passes;

  /** Null unless the rows are so long that their columns are shared out too. */
  private final @Nullable WidePasses wide;

  private final int outputs;
  private final int width;

  /** A value for each output and row, made when it is first needed. */
  private @Nullable DeviceBuffer values;

  RowProducts(
      Device device,
      DeviceRows data,
      RowState state,
      FusedPasses passes,
      @Nullable WidePasses wide,
      int outputs) {
    this.wide = wide;
    this.device = device;
    this.data = data;
    this.state = state;
    this.passes = passes;
    this.outputs = outputs;
    memory = device.memory();
    width = data.layout.design.columns() + 1;
  }

  private Values forEveryRow() {
    if (values == null) {
      values = memory.allocate((long) outputs * data.all.count() * Double.BYTES);
    }
    DeviceMatrix matrix = new DeviceMatrix(values.address(), data.all.count(), Precision.FLOAT64);
    return new Values(matrix, outputs, data.all);
  }

  /** Overwrites these rows' margins. */
  void multiply(long coefficients, double[][] margins) {
    Values result = forEveryRow();
    multiply(coefficients, result);
    double[] share = new double[data.all.count()];
    for (int k = 0; k < outputs; k++) {
      device.download(result.matrix.from(k, 0).address(), Precision.FLOAT64, share, share.length);
      System.arraycopy(share, 0, margins[k], data.all.firstRow(), share.length);
    }
  }

  /** Queues the margins of some rows. */
  void multiply(long coefficients, Values margins) {
    if (wide != null) {
      wide.multiply(coefficients, margins);
      return;
    } else if (!GemmPasses.suit(data.layout.design, margins.outputs)) {
      data.forEachChunk(
          margins.rows,
          data.rowsPerLaunch(margins.outputs),
          chunk ->
              data.kernels(KERNELS)
                  .launch(
                      "multiplyRows",
                      data.blocksFor(chunk.rows().count()),
                      chunk.design(),
                      chunk.positions(),
                      coefficients,
                      margins.struct(),
                      data.layout.team()));
      return;
    }
    data.forEachChunk(
        margins.rows,
        panelRows(margins),
        chunk ->
            device
                .blas()
                .multiply(
                    new Cublas.Sizes(margins.outputs, chunk.rows().count(), width, 1),
                    1,
                    Cublas.Operand.plain(new DeviceMatrix(coefficients, width, Precision.FLOAT64)),
                    Cublas.Operand.transposeOf(widen(chunk)),
                    0,
                    Cublas.Operand.plain(
                        margins.matrix.from(0, chunk.rows().from() - margins.rows.from()))));
  }

  private int panelRows(Values values) {
    long bounded = Math.min(values.rows.count(), Cublas.MOST_FLOPS / (2L * width * values.outputs));
    long longest = DeviceMatrix.alignedPitch(Math.max(width, values.outputs));
    return memory.rowsAtOnce((int) bounded, longest * Double.BYTES);
  }

  private DeviceMatrix panel(DeviceMemory.Scratch use, int rows, int columns) {
    return memory.scratch(use, rows, DeviceMatrix.alignedPitch(columns), Precision.FLOAT64);
  }

  /** A float64 copy of the rows, each after a 1. */
  private DeviceMatrix widen(DeviceRows.Chunk chunk) {
    int count = chunk.rows().count();
    DeviceMatrix panel = panel(DeviceMemory.Scratch.PANEL, count, width);
    data.kernels(KERNELS)
        .launch(
            "widenRows",
            data.blocksFor(count),
            chunk.design(),
            chunk.positions(),
            panel,
            data.layout.team());
    return panel;
  }

  /** Queues these rows' part of Xᵀ r, and gives its address. */
  long multiplyTransposed(double[][] slopes) {
    return multiplyTransposed(send(slopes));
  }

  /** The same for some rows, whose slopes are on the device. */
  long multiplyTransposed(Values slopes) {
    if (!GemmPasses.suit(data.layout.design, slopes.outputs)) {
      return addMultiples(slopes, false);
    }
    int most = panelRows(slopes);
    int partCount = SplitProduct.partsFor(device, most, slopes.outputs, width, Precision.FLOAT64);
    long length = (long) slopes.outputs * width;
    DeviceMatrix slices =
        memory.scratch(DeviceMemory.Scratch.SLICES, partCount, length, Precision.FLOAT64);
    device.clear(slices.address(), slices.bytes(partCount));
    data.forEachChunk(
        slopes.rows,
        most,
        chunk -> {
          int count = chunk.rows().count();
          DeviceMatrix turned = panel(DeviceMemory.Scratch.EXPANDED, count, slopes.outputs);
          int blocks = device.blocksFor((long) count * slopes.outputs);
          data.kernels(KERNELS)
              .launch("transposeValues", blocks, chunk.positions(), slopes.struct(), turned);
          SplitProduct.multiply(
              device,
              new Cublas.Sizes(
                  slopes.outputs, width, count, SplitProduct.partsUsed(count, partCount)),
              turned,
              widen(chunk),
              1,
              new DeviceMatrix(slices.address(), width, Precision.FLOAT64));
        });
    long totals = memory.scratch(DeviceMemory.Scratch.TOTALS, length * Double.BYTES);
    MatrixKernels.sumSlices(device, slices, partCount, length, totals);
    return totals;
  }

  /** Queues Σ factor × (1, x) for each output, or the same of |x|, and gives its address. */
  long addMultiples(Values factors, boolean absolute) {
    Struct arguments = Struct.of(factors.struct(), absolute ? 1L : 0L);
    return wide != null
        ? wide.addMultiples(factors, arguments)
        : passes.run(
            data.kernels(KERNELS),
            "addMultiples",
            factors.rows,
            arguments,
            factors.outputs * width);
  }

  /**
   * Queues a part of {@link org.incnewton.internal.spi.RowSample#addCurvature}.
   *
   * @param face Face of products.cu, of size {@code n}
   * @param between whether it is the part between outputs
   */
  void addFace(Values factors, Struct face, int n, boolean between, DeviceMatrix sum) {
    long bounded = Math.min(factors.rows.count(), Cublas.MOST_FLOPS / (2L * n * n));
    int most = memory.rowsAtOnce((int) bounded, DeviceMatrix.alignedPitch(n) * Double.BYTES);
    int partCount =
        SplitProduct.triangleFills(device, n)
            ? 1
            : SplitProduct.partsFor(device, most, n, n, Precision.FLOAT64);
    DeviceMatrix parts = panel(DeviceMemory.Scratch.GRAM, partCount * n, n);
    device.clear(parts.address(), parts.bytes((long) partCount * n));
    Struct scaling = state.scaling();
    data.forEachChunk(
        factors.rows,
        most,
        chunk -> {
          int count = chunk.rows().count();
          DeviceMatrix panel = panel(DeviceMemory.Scratch.PANEL, count, n);
          data.kernels(KERNELS)
              .launch(
                  "gatherFace",
                  device.blocksFor((long) count * n),
                  chunk.design(),
                  chunk.positions(),
                  scaling,
                  face,
                  factors.struct(),
                  panel);
          int used = SplitProduct.partsUsed(count, partCount);
          if (used == 1) {
            device.blas().addProducts(panel, count, n, parts);
          } else {
            SplitProduct.multiply(
                device, new Cublas.Sizes(n, n, count, used), panel, panel, 1, parts);
          }
        });
    int blocks = device.blocksFor((long) n * n);
    data.kernels(KERNELS).launch("addFace", blocks, face, parts, partCount, between ? 1 : 0, sum);
  }

  void setCurvatures(double[][] curvatures) {
    long rows = data.all.count();
    DeviceMatrix given = send(curvatures).matrix;
    data.kernels(KERNELS)
        .launch("setCurvatures", device.blocksFor(rows), state.struct, given, rows);
  }

  /** Uploads these rows' share. It holds until the next. */
  Values send(double[][] all) {
    Values sent = forEveryRow();
    Staging.Upload upload = device.uploadTo(sent.matrix.address());
    for (double[] output : all) {
      upload.put(
          output, data.all.firstRow(), data.all.firstRow() + data.all.count(), Precision.FLOAT64);
    }
    upload.finish();
    return sent;
  }

  @Override
  public void close() {
    if (values != null) {
      values.close();
    }
  }
}
