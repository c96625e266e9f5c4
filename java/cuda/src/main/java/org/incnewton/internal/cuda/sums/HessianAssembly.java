package org.incnewton.internal.cuda.sums;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.SumPattern;

/** The entries of a sum's Hessian on the device, for one pattern. */
final class HessianAssembly implements AutoCloseable {
  final SumPattern pattern;
  private final SumDevice gpu;
  private final List<PairAssembly> pairs = new ArrayList<>();
  private final long entries;
  private @Nullable Struct rows;

  HessianAssembly(Device device, List<DeviceComponents> parts, SumPattern pattern) {
    this.pattern = pattern;
    gpu = new SumDevice(device);
    entries = gpu.hold(gpu.temporary(pattern.entries()));
    for (int p = 0; p < parts.size(); p++) {
      for (int pair = 0; pair < parts.get(p).part.pairs().size(); pair++) {
        pairs.add(new PairAssembly(gpu, parts.get(p), pair, pattern.positions(p, pair)));
      }
    }
  }

  /** Overwrites an array on the host, for a sparse factor. */
  void read(double[] into) {
    assemble();
    gpu.device.download(entries, Precision.FLOAT64, into, pattern.entries());
    pattern.doubleDiagonal(into);
  }

  /** Adds to a dense triangle, and nothing leaves the device. */
  void addTo(DeviceMatrix hessian) {
    assemble();
    long n = pattern.starts().length - 1L;
    if (rows == null) {
      rows = Struct.of(gpu.hold(pattern.starts()), gpu.hold(pattern.columns()), entries, n);
    }
    gpu.launch("addPattern", n * KernelModule.BLOCK, rows, hessian);
  }

  private void assemble() {
    gpu.device.clear(entries, (long) pattern.entries() * Double.BYTES);
    pairs.forEach(pair -> pair.addTo(entries));
  }

  @Override
  public void close() {
    gpu.close();
  }
}
