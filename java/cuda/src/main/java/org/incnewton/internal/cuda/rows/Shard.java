package org.incnewton.internal.cuda.rows;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.Staging;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.cuda.vectors.DeviceVectors;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;

/** One device's share of a problem: a run of its rows, and the passes over them. */
final class Shard implements AutoCloseable {
  final Device device;
  final RowState state;
  final FusedPasses fused;
  final RowPasses passes;
  final HessianPass hessians;
  private final DeviceRows data;

  /** The last spread block, which a Hessian asks for just after the gradient has. */
  private @Nullable RowRange spread;

  private Positions listed;
  private @Nullable DeviceBuffer list;

  Shard(Device device, GlmProblem problem, int from, int to) {
    this.device = device;
    RowLayout layout = RowLayout.of(problem.design());
    // Asking for kernels starts their compilation, which goes on while the rows are uploaded.
    Stream.of(passSource(problem), HessianPass.KERNELS)
        .map(layout::specialise)
        .forEach(device::kernels);
    Stream.of(MatrixKernels.SOURCE, DeviceVectors.KERNELS).forEach(device::kernels);
    listed = Positions.of(RowRange.all(to - from), from);
    state = new RowState(device, problem, listed);
    data = new DeviceRows(device, layout, listed);
    fused = new FusedPasses(device, problem, data, state);
    passes = ProductPasses.suit(problem) ? new ProductPasses(device, problem, data, state) : fused;
    hessians = new HessianPass(device, problem, data, state);
  }

  static KernelSource passSource(GlmProblem problem) {
    KernelSource fused = LossSource.of(problem.loss(), FusedPasses.EVALUATE).source();
    return ProductPasses.suit(problem) ? ProductPasses.KERNELS : fused;
  }

  /** Those of the problem's rows that lie on this device. */
  Positions locate(RowRange rows) {
    int first = data.all.firstRow();
    int count = data.all.count();
    if (count == rows.total()) {
      return Positions.of(rows, 0);
    }
    if (rows.stride() == 1) {
      int from = Math.max(0, Math.min(count, rows.from() - first));
      int to = Math.max(from, Math.min(count, rows.to() - first));
      return Positions.of(RowRange.range(from, to, count), first);
    }
    if (!rows.equals(spread)) {
      listed =
          upload(
              IntStream.range(rows.from(), rows.to())
                  .map(position -> rows.row(position) - first)
                  .filter(row -> row >= 0 && row < count)
                  .toArray());
      spread = rows;
    }
    return listed;
  }

  private Positions upload(int[] rows) {
    if (list == null) {
      list = device.memory().allocate((long) data.all.count() * Integer.BYTES);
    }
    Staging.Upload upload = device.uploadTo(list.address());
    upload.put(rows, 0, rows.length);
    upload.finish();
    return new Positions(RowRange.all(rows.length), rows, list.address(), data.all.firstRow());
  }

  @Override
  public void close() {
    data.close();
    state.close();
    if (list != null) {
      list.close();
    }
  }
}
