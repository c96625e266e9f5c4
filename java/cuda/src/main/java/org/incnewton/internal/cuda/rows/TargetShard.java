package org.incnewton.internal.cuda.rows;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Staging;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.TargetProblem;

/** One device's share of the slots of many targets, and the kernels of targets.cu. */
final class TargetShard implements AutoCloseable {
  /** The labels, the margins and the directions' products. */
  static final int MATRICES = 3;

  static final KernelSource KERNELS = KernelSource.file("targets.cu");

  private final Device device;
  private final RowProducts products;
  private final Positions rows;
  private final List<DeviceBuffer> buffers = new ArrayList<>();
  private final DeviceMatrix labels;
  private final DeviceMatrix margins;
  private final DeviceMatrix along;
  private final long offsets;
  private final Struct targets;

  /** The matrices have so many {@code lines}, which may be more than the slots. */
  TargetShard(Shard shard, TargetProblem problem, int lines) {
    device = shard.device;
    products = shard.products;
    rows = shard.data.all;
    labels = matrix(lines);
    margins = matrix(lines);
    along = matrix(lines);
    offsets = copyOf(problem.offsets());
    LossSource loss = LossSource.of(problem.loss(), KERNELS);
    targets =
        Struct.of(
            labels,
            margins,
            along,
            copyOf(problem.weights()),
            (long) rows.count(),
            loss.parameter(),
            loss.kind());
  }

  private DeviceMatrix matrix(int lines) {
    long pitch = Math.max(1, rows.count());
    return new DeviceMatrix(
        own(device.memory().allocate(lines * pitch * Double.BYTES)), pitch, Precision.FLOAT64);
  }

  private long copyOf(@Nullable double[] all) {
    int first = rows.firstRow();
    return all == null
        ? Struct.NULL
        : own(device.memory().copyOf(Arrays.copyOfRange(all, first, first + rows.count())));
  }

  private long own(DeviceBuffer buffer) {
    buffers.add(buffer);
    return buffer.address();
  }

  /** The labels are those of every device's rows. */
  void load(int slot, double[] all) {
    Staging.Upload upload = device.uploadTo(labels.from(slot, 0).address());
    upload.put(all, rows.firstRow(), rows.firstRow() + rows.count(), Precision.FLOAT64);
    upload.finish();
    long address = margins.from(slot, 0).address();
    long bytes = (long) rows.count() * Double.BYTES;
    if (offsets == Struct.NULL || bytes == 0) {
      device.clear(address, bytes);
    } else {
      device.copy(offsets, address, bytes);
    }
  }

  /** Queues the products of so many directions. */
  void multiply(long coefficients, int lines) {
    products.multiply(coefficients, new RowProducts.Values(along, lines, rows));
  }

  /** Queues a kernel that gives {@code each} sums for every search, and returns their address. */
  long sum(String kernel, int each, double[] moves, int searches) {
    int parts = partsFor(searches);
    long length = (long) each * searches;
    DeviceMatrix slices =
        device.memory().scratch(DeviceMemory.Scratch.SLICES, parts, length, Precision.FLOAT64);
    device
        .kernels(KERNELS)
        .launch(kernel, parts * searches, targets, send(moves), searches, slices);
    long totals = device.memory().scratch(DeviceMemory.Scratch.TOTALS, length * Double.BYTES);
    MatrixKernels.sumSlices(device, slices, parts, length, totals);
    return totals;
  }

  /** Queues the moves and these rows' part of the gradients, and gives its address. */
  long makeMoves(double[] moves, int searches, int lines) {
    device
        .kernels(KERNELS)
        .launch("makeMoves", partsFor(searches) * searches, targets, send(moves), searches);
    return products.multiplyTransposed(new RowProducts.Values(along, lines, rows));
  }

  /** The blocks for each search, so that together they fill the card. */
  private int partsFor(int searches) {
    long blocksEach = ((long) rows.count() + KernelModule.BLOCK - 1) / KernelModule.BLOCK;
    return (device.blocksFor(blocksEach * searches, 1) + searches - 1) / searches;
  }

  private long send(double[] moves) {
    long address =
        device.memory().scratch(DeviceMemory.Scratch.VECTOR, (long) moves.length * Double.BYTES);
    device.upload(moves, Precision.FLOAT64, address);
    return address;
  }

  @Override
  public void close() {
    buffers.forEach(DeviceBuffer::close);
  }
}
