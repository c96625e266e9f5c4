package org.incnewton.internal.cuda.rows;

import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;

/** Passes in which one kernel does all the work for a row: for few outputs, or for sparse rows. */
final class FusedPasses implements RowPasses {
  static final KernelSource EVALUATE = KernelSource.file("evaluate.cu");
  static final KernelSource COMPENSATED = KernelSource.file("compensated.cu");

  /** Wide of compensated.cu. */
  private static final int WIDE_BYTES = 2 * Double.BYTES;

  private final Device device;
  private final DeviceRows data;
  private final RowState state;
  private final LossSource loss;
  private final int outputs;
  private final int dimension;

  FusedPasses(Device device, GlmProblem problem, DeviceRows data, RowState state) {
    this.device = device;
    this.data = data;
    this.state = state;
    loss = LossSource.of(problem.loss(), EVALUATE);
    outputs = problem.outputs();
    dimension = problem.dimension();
  }

  @Override
  public long evaluate(Positions rows, long coefficients, Precision products) {
    return run(
        data.kernels(loss.source()),
        outputs == 1 ? "evaluateOne" : "evaluateClasses",
        rows,
        Struct.of(coefficients, loss.parameter(), loss.kind()),
        dimension + SUMS);
  }

  @Override
  public long diagonal(Positions rows) {
    return run(data.kernels(HessianPass.KERNELS), "addSquares", rows, state.scaling(), dimension);
  }

  /**
   * Queues a kernel that adds to the slices of a {@link PassPlan}, and gives the address of their
   * sum.
   */
  long run(KernelModule kernels, String name, Positions rows, Struct argument, int length) {
    int most = data.rowsPerLaunch(outputs);
    PassPlan plan =
        new PassPlan(device, kernels, data, Math.min(most, rows.count()), outputs, length);
    data.forEachChunk(
        rows,
        most,
        chunk ->
            plan.launch(
                name, Struct.of(chunk.design(), chunk.positions(), state.struct, argument)));
    return plan.totals();
  }

  /** {@link #evaluate} for all rows of a gaussian problem, each entry as a high and a low part. */
  long evaluateCompensated(long coefficients) {
    KernelModule kernels = data.kernels(COMPENSATED);
    long length = (long) dimension + SUMS;
    int blocks = data.blocksFor(data.all.count());
    int copies =
        Scatter.copiesWorthHaving(
            device, blocks, data.all.count() * data.layout.meanLength(), length, WIDE_BYTES);
    long bytes = length * WIDE_BYTES;
    long pairs = device.memory().scratch(DeviceMemory.Scratch.SLICES, copies * bytes);
    long totals = device.memory().scratch(DeviceMemory.Scratch.TOTALS, bytes);
    Struct slices = Struct.of(pairs, length);
    device.clear(pairs, copies * bytes);
    Scatter scatter = Scatter.whole(device, kernels, pairs, copies * length, WIDE_BYTES);
    data.forEachChunk(
        data.all,
        data.rowsPerLaunch(2),
        chunk ->
            scatter.run(
                run ->
                    kernels.launch(
                        "evaluateCompensated",
                        blocks,
                        chunk.design(),
                        chunk.positions(),
                        state.struct,
                        coefficients,
                        slices,
                        copies,
                        data.layout.team(),
                        run)));
    kernels.launch("sumWideSlices", device.blocksFor(length), slices, copies, length, totals);
    return totals;
  }

  /** Adds up several results of {@link #evaluateCompensated}, and rounds each entry once. */
  static double[] addCompensated(double[] parts, int length) {
    double[] sums = new double[length];
    for (int j = 0; j < length; j++) {
      double high = 0;
      double low = 0;
      for (int at = 2 * j; at < parts.length; at += 2 * length) {
        double sum = high + parts[at];
        double fromPart = sum - high;
        low += (high - (sum - fromPart)) + (parts[at] - fromPart) + parts[at + 1];
        high = sum;
      }
      sums[j] = high + low;
    }
    return sums;
  }
}
