package org.incnewton.internal.cuda.rows;

import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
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
  final RowProducts products;
  final InverseForms forms;
  final DeviceRows data;

  /** The last spread block, which a Hessian asks for just after the gradient has. */
  private @Nullable RowRange spread;

  private Positions listed;
  private @Nullable DeviceBuffer list;

  /** The features are opened last, so that they stream if the state has left them no room. */
  Shard(
      Device device,
      GlmProblem problem,
      Positions share,
      RowLayout layout,
      Supplier<DeviceRows> features) {
    this.device = device;

    // Asking for kernels starts their compilation, which goes on while the rows are uploaded.
    Stream.of(passSource(problem), HessianPass.KERNELS, RowProducts.KERNELS)
        .map(layout::specialise)
        .forEach(device::kernels);
    Stream.of(MatrixKernels.SOURCE, DeviceVectors.KERNELS).forEach(device::kernels);
    listed = share;
    state = new RowState(device, problem, listed);
    data = features.get();
    fused = new FusedPasses(device, problem, data, state);
    if (GemmPasses.suit(problem)) {
      passes = new GemmPasses(device, problem, data, state);
    } else {
      passes = WidePasses.suit(problem) ? new WidePasses(device, problem, data, state) : fused;
    }
    hessians = new HessianPass(device, problem, data, state);
    WidePasses wide = passes instanceof WidePasses chosen ? chosen : null;
    products = new RowProducts(device, data, state, fused, wide, problem.outputs());
    forms = new InverseForms(device, data, state, problem.width());
  }

  static KernelSource passSource(GlmProblem problem) {
    KernelSource pass = WidePasses.suit(problem) ? WidePasses.KERNELS : FusedPasses.EVALUATE;
    KernelSource withLoss = LossSource.of(problem.loss(), pass).source();
    return GemmPasses.suit(problem) ? GemmPasses.KERNELS : withLoss;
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

  /** Those of some rows that lie here, in their order. It holds until the next list. */
  Positions locate(int[] rows) {
    int first = data.all.firstRow();
    int count = data.all.count();
    spread = null;
    return upload(
        Arrays.stream(rows)
            .map(row -> row - first)
            .filter(row -> row >= 0 && row < count)
            .toArray());
  }

  GroupSums groups(double[][] scores, int[] rows, int[] starts) {
    return new GroupSums(this, data, scores, rows, starts);
  }

  private Positions upload(int[] rows) {
    if (list == null) {
      list = device.memory().allocate((long) data.all.count() * Integer.BYTES);
    }
    device.upload(rows, list.address());
    return new Positions(RowRange.all(rows.length), rows, list.address(), data.all.firstRow());
  }

  @Override
  public void close() {
    data.close();
    state.close();
    products.close();
    if (list != null) {
      list.close();
    }
  }
}
