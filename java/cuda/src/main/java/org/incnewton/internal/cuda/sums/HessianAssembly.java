package org.incnewton.internal.cuda.sums;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.matrix.CudaCurvature;
import org.incnewton.internal.cuda.vectors.DeviceVector;
import org.incnewton.internal.spi.AssembledHessian;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.Vectors;

/**
 * The entries of a sum's Hessian on the device, for one pattern. They are an upper triangle U with
 * half of the diagonal, so that H = U + Uᵀ.
 */
final class HessianAssembly implements AssembledHessian, AutoCloseable {
  final SumPattern pattern;
  private final SumDevice gpu;
  private final List<PairAssembly> pairs = new ArrayList<>();
  private final long entries;
  private final int n;
  private final DeviceGrouping byRow;
  private final DeviceGrouping byColumn;
  private @Nullable Long starts;
  private @Nullable Struct rows;

  /** The host's copy, and whether it is of the last assembly. */
  private double[] copy = {};

  private boolean copied;

  HessianAssembly(Device device, List<DeviceComponents> parts, SumPattern pattern) {
    this.pattern = pattern;
    gpu = new SumDevice(device);
    entries = gpu.hold(gpu.temporary(pattern.entries()));
    n = pattern.starts().length - 1;
    int[] rowOfEntry = new int[pattern.entries()];
    for (int row = 0; row < n; row++) {
      Arrays.fill(rowOfEntry, pattern.starts()[row], pattern.starts()[row + 1], row);
    }
    byRow = new DeviceGrouping(gpu, rowOfEntry);
    byColumn = new DeviceGrouping(gpu, pattern.columns());
    for (int p = 0; p < parts.size(); p++) {
      for (int pair = 0; pair < parts.get(p).part.pairs().size(); pair++) {
        pairs.add(new PairAssembly(gpu, parts.get(p), pair, pattern.positions(p, pair)));
      }
    }
  }

  /** Every component counts, whatever the share. */
  @Override
  public void assemble(double share) {
    gpu.device.clear(entries, (long) pattern.entries() * Double.BYTES);
    pairs.forEach(pair -> pair.addTo(entries));
    copied = false;
  }

  @Override
  public double[] entries() {
    if (!copied) {
      copy = copy.length == 0 ? new double[pattern.entries()] : copy;
      read(copy);
      copied = true;
    }
    return copy;
  }

  /** Overwrites an array on the host with H's entries. */
  void read(double[] into) {
    gpu.device.download(entries, Precision.FLOAT64, into, pattern.entries());
    pattern.doubleDiagonal(into);
  }

  private long starts() {
    if (starts == null) {
      starts = gpu.hold(pattern.starts());
    }
    return starts;
  }

  @Override
  public void diagonal(double[] diagonal) {
    try (DeviceBuffer halves = gpu.temporary(n)) {
      gpu.launch("lookUp", n, Struct.of(starts(), 0L), entries, 0, n, halves);
      gpu.device.download(halves.address(), Precision.FLOAT64, diagonal, n);
    }
    Vectors.scale(diagonal, 2);
  }

  @Override
  public void multiply(Vector vector, Vector product) {
    long factors = DeviceVector.source(vector);
    product.clear();
    ((DeviceVector) product)
        .change(
            sums -> {
              byRow.addProduct(entries, byColumn, factors, sums);
              byColumn.addProduct(entries, byRow, factors, sums);
            });
  }

  @Override
  public void addTo(Curvature matrix) {
    if (rows == null) {
      rows = Struct.of(starts(), byColumn.address(), entries, (long) n);
    }
    gpu.launch(
        "addPattern", (long) n * KernelModule.BLOCK, rows, ((CudaCurvature) matrix).hessian());
  }

  @Override
  public void close() {
    gpu.close();
  }
}
