package org.incnewton.internal.cuda.rows;

import java.util.Arrays;
import java.util.function.Predicate;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.matrix.BlockedUpdate;
import org.incnewton.internal.cuda.matrix.CudaCurvature;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurveLoss;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;

/** {@link CurveWorkspace} on a GPU. The columns and the Jacobian never leave it. */
public final class CudaCurveWorkspace implements CurveWorkspace {
  private static final Precision DOUBLES = Precision.FLOAT64;

  private final Device device;
  private final CurveProblem problem;
  private final Program curve;
  private final KernelModule kernels;
  private final DeviceBuffer columns;
  private final @Nullable DeviceBuffer weights;
  private final Predicate<double[]> check;
  private boolean checked;

  /** {@code check} is offered the point of each pass, until it says that it has seen enough. */
  public CudaCurveWorkspace(
      Device device,
      CurveProblem problem,
      CurveProblem.Compiled residuals,
      Predicate<double[]> check) {
    this.check = check;
    this.device = device;
    this.problem = problem;
    curve = residuals.program();
    kernels = device.kernels(FormulaSource.curve(curve, problem.loss()));
    columns = device.memory().allocate((long) curve.inputs() * problem.rows() * Double.BYTES);
    device.upload(
        residuals.columns(), 0, curve.inputs(), problem.rows(), DOUBLES, columns.address());
    weights = problem.weights() == null ? null : device.memory().copyOf(problem.weights());
  }

  @Override
  public Sums linearize(
      RowRange rows,
      double[] parameters,
      CurveLoss.Weighting weighting,
      double[] gradient,
      double[] diagonal,
      Curvature factor) {
    checked = checked || check.test(parameters);
    int n = parameters.length;
    double[] sums = new double[2 * n + CurveLoss.SLOPE];
    DeviceMemory memory = device.memory();
    BlockedUpdate update = ((CudaCurvature) factor).factorUpdate();
    int most = memory.rowsAtOnce(rows.count(), (long) n * Double.BYTES);
    int blocks = device.blocksFor(most, KernelModule.BLOCK);
    DeviceMatrix panel = memory.scratch(DeviceMemory.Scratch.PANEL, most, n, DOUBLES);
    DeviceMatrix slices = memory.scratch(DeviceMemory.Scratch.SLICES, blocks, sums.length, DOUBLES);
    long uniforms =
        send(curve.uniforms(parameters), problem.loss().uniforms(weighting.arguments()));
    device.clear(slices.address(), slices.bytes(blocks));
    for (int first = rows.from(), count; first < rows.to(); first += count) {
      count = Math.min(most, rows.to() - first);
      kernels.launch(
          "linearize",
          blocks,
          new DeviceMatrix(columns.address(), problem.rows(), DOUBLES),
          weights == null ? Struct.NULL : weights.address(),
          Positions.of(rows, 0).part(first, count).struct(),
          uniforms,
          uniforms + (long) curve.uniformCount() * Double.BYTES,
          panel,
          slices);
      update.fold(panel, count);
    }
    long totals = memory.scratch(DeviceMemory.Scratch.TOTALS, (long) sums.length * Double.BYTES);
    MatrixKernels.sumSlices(device, slices, blocks, sums.length, totals);
    device.download(totals, DOUBLES, sums, sums.length);
    System.arraycopy(sums, 0, gradient, 0, n);
    System.arraycopy(sums, n, diagonal, 0, n);
    return new Sums(
        sums[2 * n + CurveLoss.VALUE],
        sums[2 * n + CurveLoss.SQUARED_SLOPE],
        sums[2 * n + CurveLoss.CURVATURE]);
  }

  private long send(double[] first, double[] second) {
    double[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    long address =
        device.memory().scratch(DeviceMemory.Scratch.VECTOR, (long) both.length * Double.BYTES);
    device.upload(both, DOUBLES, address);
    return address;
  }

  @Override
  public void close() {
    columns.close();
    if (weights != null) {
      weights.close();
    }
  }
}
