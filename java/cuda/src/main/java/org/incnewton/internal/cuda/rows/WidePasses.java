package org.incnewton.internal.cuda.rows;

import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;

/** Passes over long dense rows with few outputs, by the kernels of wide.cu. */
final class WidePasses implements RowPasses {
  static final KernelSource KERNELS = KernelSource.file("wide.cu");

  /** From here on the fused kernel's tiles, of eight rows each, outgrow a card's cache. */
  private static final int LEAST_COLUMNS = 4096;

  /** A warp loads this many entries at once. */
  private static final int RUN_STEP = 8 * KernelModule.WARP;

  private static final int WARPS = KernelModule.BLOCK / KernelModule.WARP;

  private final Device device;
  private final DeviceMemory memory;
  private final DeviceRows data;
  private final RowState state;
  private final LossSource loss;
  private final KernelModule kernels;
  private final int width;
  private final int outputs;
  private final int dimension;
  private final String suffix;

  WidePasses(Device device, GlmProblem problem, DeviceRows data, RowState state) {
    this.device = device;
    this.data = data;
    this.state = state;
    memory = device.memory();
    loss = LossSource.of(problem.loss(), KERNELS);
    kernels = data.kernels(loss.source());
    width = problem.width();
    outputs = problem.outputs();
    dimension = problem.dimension();
    suffix = outputs == 1 ? "One" : "Classes";
  }

  static boolean suit(GlmProblem problem) {
    return problem.design() instanceof DenseRows
        && problem.design().columns() >= LEAST_COLUMNS
        && !GemmPasses.suit(problem);
  }

  @Override
  public long evaluate(Positions rows, long coefficients, Precision products) {
    ColumnSums gradient = new ColumnSums(rows);
    int blocks = device.blocksFor(gradient.most, WARPS);
    DeviceMatrix sums = memory.scratch(DeviceMemory.Scratch.GRAM, blocks, SUMS, Precision.FLOAT64);
    device.clear(sums.address(), sums.bytes(blocks));
    DeviceMatrix slopes =
        memory.scratch(DeviceMemory.Scratch.PANEL, gradient.most, outputs, Precision.FLOAT64);
    data.forEachChunk(
        rows,
        gradient.most,
        chunk -> {
          Struct runs = multiplyRuns(chunk, coefficients);
          kernels.launch(
              "findSlopes",
              blocks,
              chunk.positions(),
              state.struct,
              coefficients,
              (long) width,
              loss.parameter(),
              loss.kind(),
              runs,
              slopes,
              sums);
          gradient.add("addWideGradient", chunk, outputs, Struct.of(slopes));
        });
    long totals = gradient.totals();
    MatrixKernels.sumSlices(device, sums, blocks, SUMS, totals + (long) dimension * Double.BYTES);
    return totals;
  }

  /** See {@link RowProducts#multiply(long, RowProducts.Values)}. */
  void multiply(long coefficients, RowProducts.Values margins) {
    data.forEachChunk(
        margins.rows(),
        data.rowsPerLaunch(outputs),
        chunk ->
            kernels.launch(
                "addRuns",
                device.blocksFor((long) chunk.rows().count() * outputs),
                chunk.positions(),
                coefficients,
                (long) width,
                multiplyRuns(chunk, coefficients),
                margins.struct()));
  }

  /** See {@link RowProducts#addMultiples}, whose kernel's arguments these are. */
  long addMultiples(RowProducts.Values factors, Struct arguments) {
    ColumnSums sums = new ColumnSums(factors.rows());
    data.forEachChunk(
        factors.rows(),
        sums.most,
        chunk -> sums.add("addWideMultiples", chunk, factors.outputs(), arguments));
    return sums.totals();
  }

  /** Cuts the rows into enough runs to give every warp one, and returns the Runs of wide.cu. */
  private Struct multiplyRuns(DeviceRows.Chunk chunk, long coefficients) {
    int rows = chunk.rows().count();
    int columns = width - 1;
    int warps = WARPS * device.blocksFor((long) rows * columns);
    int length = RUN_STEP * covering(columns, (long) RUN_STEP * covering(warps, rows));
    int count = covering(columns, length);
    long tasks = (long) rows * count;
    Struct runs =
        Struct.of(
            memory.scratch(DeviceMemory.Scratch.EXPANDED, tasks * outputs * Double.BYTES),
            count,
            length);
    kernels.launch(
        "multiplyRuns" + suffix,
        device.blocksFor(tasks, WARPS),
        chunk.design(),
        chunk.positions(),
        outputs,
        coefficients,
        runs);
    return runs;
  }

  /** How many pieces of a size it takes to hold so many things. */
  private static int covering(long things, long size) {
    return (int) ((things + size - 1) / size);
  }

  @Override
  public long diagonal(Positions rows) {
    ColumnSums squares = new ColumnSums(rows);
    data.forEachChunk(
        rows,
        squares.most,
        chunk ->
            squares.add(
                "addWideSquares", chunk, outputs, Struct.of(state.struct, state.scaling())));
    return squares.totals();
  }

  /** A sum over the rows for each unknown, in as many slices as it takes to fill the card. */
  private final class ColumnSums {
    final int most;
    private final int groups = covering(width, KernelModule.BLOCK);
    private final int count;
    private final DeviceMatrix slices;

    ColumnSums(Positions rows) {
      most = Math.max(1, Math.min(rows.count(), data.rowsPerLaunch(outputs)));
      long pitch = DeviceMatrix.alignedPitch(dimension);
      int wanted = covering(device.blocksFor((long) groups * most, WARPS), groups);
      count = memory.rowsAtOnce(wanted, pitch * Double.BYTES);
      slices = memory.scratch(DeviceMemory.Scratch.SLICES, count, pitch, Precision.FLOAT64);
      device.clear(slices.address(), slices.bytes(count));
    }

    void add(String kernel, DeviceRows.Chunk chunk, int runs, Struct more) {
      kernels.launch(
          kernel + suffix,
          groups * count,
          chunk.design(),
          chunk.positions(),
          runs,
          slices,
          count,
          more);
    }

    /** Their address, with room after them for an evaluation's sums. */
    long totals() {
      long totals =
          memory.scratch(DeviceMemory.Scratch.TOTALS, ((long) dimension + SUMS) * Double.BYTES);
      MatrixKernels.sumSlices(device, slices, count, dimension, totals);
      return totals;
    }
  }
}
