package org.incnewton.internal.cuda;

import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Thinning;

/** {@link RowWorkspace} on a GPU. A pass sends the coefficients and brings back the gradient. */
final class CudaWorkspace implements RowWorkspace {
  static final KernelSource EVALUATE = KernelSource.file("evaluate.cu");
  static final KernelSource COMPENSATED = KernelSource.file("compensated.cu");

  /** The sums of an {@link Evaluation}, which follow the gradient. */
  private static final int SUMS = 3;

  private final Device device;
  private final GlmProblem problem;
  private final int dimension;
  private final LossSource loss;
  private final RowState state;
  private final DeviceRows data;
  private final Kernels evaluation;
  private final HessianPass hessians;

  CudaWorkspace(Device device, GlmProblem problem) {
    this.device = device;
    this.problem = problem;
    dimension = problem.dimension();
    loss = LossSource.of(problem.loss(), EVALUATE);
    state = new RowState(device, problem);
    data = new DeviceRows(device, problem.design());
    evaluation = data.kernels(loss.source());
    hessians = new HessianPass(device, problem, data, state);
  }

  @Override
  public Evaluation evaluate(RowRange rows, double[] coefficients, double[] gradient) {
    PassPlan plan = new PassPlan(device, data, rows.count(), problem.outputs(), dimension + SUMS);
    long point = send(coefficients);
    Struct model = Struct.of(point, loss.parameter(), loss.kind());
    String kernel = problem.outputs() == 1 ? "evaluateOne" : "evaluateClasses";
    data.forEachBlock(
        rows,
        block ->
            evaluation.launch(
                kernel,
                plan.blocks(),
                block.design(),
                block.positions(),
                state.struct,
                model,
                plan.struct()));
    return split(plan.totals(), gradient);
  }

  @Override
  public Evaluation evaluateCompensated(double[] coefficients, double[] gradient) {
    Kernels kernels = data.kernels(COMPENSATED);
    int length = dimension + SUMS;
    int blocks = data.blocksFor(problem.rows());
    int copies =
        PassPlan.copiesWorthHaving(device, blocks, problem.design().entries(), 2L * length);
    long bytes = 2L * copies * length * Double.BYTES;
    long pairs = device.memory().scratch(DeviceMemory.Scratch.SLICES, bytes);
    long totals =
        device.memory().scratch(DeviceMemory.Scratch.TOTALS, (long) length * Double.BYTES);
    long point = send(coefficients);
    Struct slices = Struct.of(pairs, (long) length);
    device.clear(pairs, bytes);
    data.forEachBlock(
        RowRange.all(problem.rows()),
        block ->
            kernels.launch(
                "evaluateCompensated",
                blocks,
                block.design(),
                block.positions(),
                state.struct,
                point,
                slices,
                copies,
                data.team()));
    kernels.launch(
        "roundSlices",
        device.blocksFor(length, Kernels.BLOCK),
        slices,
        copies,
        (long) length,
        totals);
    double[] sums = new double[length];
    device.download(totals, Precision.FLOAT64, sums, length);
    return split(sums, gradient);
  }

  private long send(double[] coefficients) {
    long address =
        device
            .memory()
            .scratch(DeviceMemory.Scratch.VECTOR, (long) coefficients.length * Double.BYTES);
    device.upload(coefficients, Precision.FLOAT64, address);
    return address;
  }

  private Evaluation split(double[] sums, double[] gradient) {
    System.arraycopy(sums, 0, gradient, 0, dimension);
    return new Evaluation(sums[dimension], sums[dimension + 1], sums[dimension + 2]);
  }

  @Override
  public void accumulate(RowRange rows, Thinning thinning, Curvature hessian) {
    if (problem.outputs() == 1) {
      accumulateClass(rows, thinning, 0, hessian);
    } else {
      hessians.addPairs(rows, thinning, ((CudaCurvature) hessian).hessian());
    }
  }

  @Override
  public void accumulateClass(RowRange rows, Thinning thinning, int output, Curvature hessian) {
    hessians.addClass(rows, thinning, output, ((CudaCurvature) hessian).hessian());
  }

  @Override
  public void accumulateDiagonal(RowRange rows, double[] diagonal) {
    hessians.addDiagonal(rows, diagonal);
  }

  @Override
  public void updateFactor(RowRange rows, Curvature hessian) {
    hessians.updateFactor(rows, ((CudaCurvature) hessian).factorUpdate());
  }

  @Override
  public void readCurvatures(double[] weights) {
    state.readCurvatures(weights);
  }

  @Override
  public Drift drift() {
    return state.drift();
  }

  @Override
  public void close() {
    data.close();
    state.close();
  }
}
