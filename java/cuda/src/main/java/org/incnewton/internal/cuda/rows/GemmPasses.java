package org.incnewton.internal.cuda.rows;

import org.incnewton.internal.cuda.driver.Cublas;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.cuda.matrix.SplitProduct;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;

/**
 * Passes over dense rows with many classes, as cuBLAS's products around the kernels of classes.cu.
 */
final class GemmPasses implements RowPasses {
  static final KernelSource KERNELS = KernelSource.file("classes.cu");

  /** kClassChunk in tiles.cuh: the fused kernel reads a row once for this many classes. */
  static final int MOST_FUSED_CLASSES = 4;

  /** kMarginsAhead in classes.cu. */
  private static final double MARGINS_AHEAD = 4;

  private final Device device;
  private final DeviceMemory memory;
  private final DeviceRows data;
  private final RowState state;
  private final KernelModule kernels;
  private final int columns;
  private final int classes;
  private final int dimension;

  GemmPasses(Device device, GlmProblem problem, DeviceRows data, RowState state) {
    this.device = device;
    this.data = data;
    this.state = state;
    memory = device.memory();
    kernels = data.kernels(KERNELS);
    columns = problem.design().columns();
    classes = problem.outputs();
    dimension = problem.dimension();
  }

  static boolean suit(GlmProblem problem) {
    return suit(problem.design(), problem.outputs());
  }

  static boolean suit(Design design, int outputs) {
    return design instanceof DenseRows && outputs > MOST_FUSED_CLASSES && design.columns() > 0;
  }

  @Override
  public long evaluate(Positions rows, long coefficients, Precision products) {
    Panels panels = new Panels(rows, products, dimension + SUMS);
    long pitch = DeviceMatrix.alignedPitch(columns);
    // The intercepts follow the last class's β.
    long bytes = (pitch + 1) * classes * products.bytes();
    DeviceMatrix betas =
        new DeviceMatrix(memory.scratch(DeviceMemory.Scratch.BETAS, bytes), pitch, products);
    long intercepts = betas.from(classes, 0).address();
    kernels.launch(
        "packCoefficients" + betas.bits(),
        device.blocksFor(dimension),
        coefficients,
        columns + 1,
        classes,
        betas,
        intercepts);

    int team = PassPlan.powerOfTwoFor(classes / MARGINS_AHEAD, 1, KernelModule.WARP);
    int blocks = device.blocksFor(panels.most, KernelModule.BLOCK / team);
    DeviceMatrix sums =
        memory.scratch(DeviceMemory.Scratch.SLICES, blocks, SUMS, Precision.FLOAT64);
    device.clear(sums.address(), sums.bytes(blocks));
    data.forEachChunk(
        rows,
        panels.most,
        chunk -> {
          DeviceMatrix features = panels.featuresOf(chunk);
          device
              .blas()
              .multiply(
                  new Cublas.Sizes(chunk.rows().count(), classes, columns, 1),
                  1,
                  Cublas.Operand.plain(features),
                  Cublas.Operand.transposeOf(betas),
                  0,
                  Cublas.Operand.plain(panels.factors));
          kernels.launch(
              "softmax" + betas.bits(),
              blocks,
              chunk.positions(),
              state.struct,
              intercepts,
              panels.factors,
              panels.ones.address(),
              sums,
              team);
          panels.addWeighted(features, chunk.rows().count());
        });
    MatrixKernels.sumSlices(
        device, sums, blocks, SUMS, panels.totals + (long) dimension * Double.BYTES);
    return panels.totals;
  }

  @Override
  public long diagonal(Positions rows) {
    Panels panels = new Panels(rows, Precision.FLOAT64, dimension);
    DeviceMatrix squares = panels.space();
    data.forEachChunk(
        rows,
        panels.most,
        chunk -> {
          int count = chunk.rows().count();
          kernels.launch(
              "squareRows",
              data.blocksFor(count),
              chunk.design(),
              chunk.positions(),
              state.scaling(),
              squares,
              data.layout.team());
          kernels.launch(
              "listCurvatures",
              device.blocksFor((long) count * classes),
              chunk.positions(),
              state.struct,
              panels.factors,
              panels.ones.address());
          panels.addWeighted(squares, count);
        });
    return panels.totals;
  }

  /** The scratch space of one pass, which takes {@link #most} rows at a time. */
  private final class Panels {
    final int most;

    /** A number for each row and class. */
    final DeviceMatrix factors;

    /** A 1 for each row, which stands for the intercept's column. */
    final DeviceMatrix ones;

    final long totals;
    private final Precision precision;
    private final int partCount;
    private final DeviceMatrix parts;

    Panels(Positions rows, Precision precision, int length) {
      this.precision = precision;
      long pitch = DeviceMatrix.alignedPitch(classes);
      long rowBytes = Math.max(pitch + 1, DeviceMatrix.alignedPitch(columns)) * precision.bytes();
      long bounded = Math.min(rows.count(), Cublas.MOST_FLOPS / (2L * columns * classes));
      most = memory.rowsAtOnce((int) bounded, rowBytes);
      long address =
          memory.scratch(DeviceMemory.Scratch.EXPANDED, most * (pitch + 1) * precision.bytes());
      factors = new DeviceMatrix(address, pitch, precision);
      ones = new DeviceMatrix(factors.from(most, 0).address(), 1, precision);
      partCount = SplitProduct.partsFor(device, most, classes, columns, precision);
      parts =
          memory.scratch(
              DeviceMemory.Scratch.GRAM,
              (long) partCount * classes,
              DeviceMatrix.alignedPitch(columns + 1L),
              precision);
      totals = memory.scratch(DeviceMemory.Scratch.TOTALS, (long) length * Double.BYTES);
      device.clear(totals, (long) length * Double.BYTES);
    }

    DeviceMatrix space() {
      return memory.scratch(
          DeviceMemory.Scratch.PANEL, most, DeviceMatrix.alignedPitch(columns), precision);
    }

    /** The rows where they lie, if cuBLAS can read them there, and otherwise a copy. */
    DeviceMatrix featuresOf(DeviceRows.Chunk chunk) {
      DeviceMatrix stored = chunk.matrix();
      if (stored != null && stored.precision() == precision) {
        return stored;
      }
      DeviceMatrix copy = space();
      kernels.launch(
          "copyRows" + copy.bits(),
          data.blocksFor(chunk.rows().count()),
          chunk.design(),
          chunk.positions(),
          copy,
          data.layout.team());
      return copy;
    }

    /** For each class, adds Σ factor × (1, row) to the totals. */
    void addWeighted(DeviceMatrix features, int count) {
      int used = SplitProduct.partsUsed(count, partCount);
      SplitProduct.multiply(
          device, new Cublas.Sizes(classes, columns, count, used), factors, features, 0, parts);
      SplitProduct.multiply(
          device,
          new Cublas.Sizes(classes, 1, count, used),
          factors,
          ones,
          0,
          parts.from(0, columns));
      kernels.launch(
          "addParts" + parts.bits(),
          device.blocksFor(dimension),
          parts,
          used,
          columns + 1,
          classes,
          totals);
    }
  }
}
