package org.incnewton.internal.cuda.sums;

import java.util.List;
import java.util.Optional;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.vectors.DeviceVector;
import org.incnewton.internal.spi.AssembledHessian;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.SumWorkspace;
import org.incnewton.internal.vector.SparseAlgebra;
import org.incnewton.internal.vector.Vector;

/**
 * {@link SumWorkspace} on a GPU, for a sum of formulas. The tables and the components' derivatives
 * never leave it. An evaluation sends one vector of the unknowns, and fetches one.
 */
public final class CudaSumWorkspace implements SumWorkspace {
  /** The kernels that are the same for every formula. */
  public static final KernelSource KERNELS = KernelSource.file("sum_variables.cu");

  private final SumDevice gpu;
  private final SumProblem problem;
  private final List<DeviceComponents> parts;
  private final int n;
  private final long vector;

  /** A vector of the unknowns, and then the value. */
  private final long sums;

  private final double[] fetched;
  private final CudaSparseAlgebra algebra;
  private @Nullable HessianAssembly assembly;

  public CudaSumWorkspace(Device device, SumProblem problem) {
    this.problem = problem;
    gpu = new SumDevice(device);
    parts = problem.parts().stream().map(part -> new DeviceComponents(gpu, part)).toList();
    algebra = new CudaSparseAlgebra(device);
    n = problem.unknowns();
    vector = gpu.hold(gpu.temporary(n));
    sums = gpu.hold(gpu.temporary(n + 1L));
    fetched = new double[n + 1];
  }

  @Override
  public double evaluate(
      int from, int to, double[] point, Components.Order order, double[] gradient) {
    gpu.device.upload(point, Precision.FLOAT64, vector);
    clearSums();
    for (int p = 0; p < parts.size(); p++) {
      int first = problem.firstOf(p);
      int count = parts.get(p).part.count();
      Range block = new Range(clamp(from - first, count), clamp(to - first, count));
      parts.get(p).evaluate(block, point, vector, order, SumDevice.entry(sums, n), sums);
    }
    fetch(gradient);
    return fetched[n];
  }

  private static int clamp(int component, int count) {
    return Math.max(0, Math.min(count, component));
  }

  @Override
  public void multiply(double[] direction, double[] product) {
    gpu.device.upload(direction, Precision.FLOAT64, vector);
    clearSums();
    visited().forEach(part -> part.addProduct(vector, sums));
    fetch(product);
  }

  @Override
  public SparseAlgebra algebra() {
    return algebra;
  }

  @Override
  public void multiply(Vector direction, Vector product) {
    long factors = DeviceVector.source(direction);
    product.clear();
    ((DeviceVector) product).change(at -> visited().forEach(part -> part.addProduct(factors, at)));
  }

  @Override
  public Optional<AssembledHessian> openHessian(SumPattern pattern) {
    return Optional.of(assemblyOf(pattern));
  }

  @Override
  public void diagonal(double[] diagonal) {
    clearSums();
    visited().forEach(part -> part.addDiagonal(sums));
    fetch(diagonal);
  }

  /** Every component counts, whatever the share. */
  @Override
  public void assemble(SumPattern pattern, double share, double[] entries) {
    assembled(pattern).read(entries);
  }

  @Override
  public void addTo(SumPattern pattern, Curvature matrix) {
    assembled(pattern).addTo(matrix);
  }

  @Override
  public boolean isSemidefinite() {
    if (!visited().stream().allMatch(DeviceComponents::canCountIndefinite)) {
      return false;
    }
    clearSums();
    visited().forEach(part -> part.countIndefinite(sums));
    gpu.device.download(sums, Precision.FLOAT64, fetched, 1);
    return fetched[0] == 0;
  }

  private HessianAssembly assembled(SumPattern pattern) {
    HessianAssembly hessian = assemblyOf(pattern);
    hessian.assemble(1);
    return hessian;
  }

  private HessianAssembly assemblyOf(SumPattern pattern) {
    if (assembly == null || !assembly.pattern.equals(pattern)) {
      closeAssembly();
      assembly = new HessianAssembly(gpu.device, parts, pattern);
    }
    return assembly;
  }

  private List<DeviceComponents> visited() {
    return parts.stream().filter(part -> part.range().count() > 0).toList();
  }

  private void clearSums() {
    gpu.device.clear(sums, (n + 1L) * Double.BYTES);
  }

  private void fetch(double[] into) {
    gpu.device.download(sums, Precision.FLOAT64, fetched, n + 1);
    System.arraycopy(fetched, 0, into, 0, n);
  }

  private void closeAssembly() {
    if (assembly != null) {
      assembly.close();
      assembly = null;
    }
  }

  @Override
  public void close() {
    closeAssembly();
    algebra.close();
    gpu.close();
  }
}
