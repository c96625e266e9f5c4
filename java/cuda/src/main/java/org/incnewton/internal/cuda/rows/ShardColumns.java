package org.incnewton.internal.cuda.rows;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.cuda.columns.ColumnSource;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceGroup;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory.Scratch;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.spi.Precision;

/** {@link ColumnSource} for the dense rows of some shards, by the kernels of products.cu. */
record ShardColumns(DeviceGroup group, List<Shard> shards) implements ColumnSource {
  @Override
  public void gather(int[] columns, Receiver receiver) {
    Device first = group.first();
    for (Shard shard : shards) {
      int rows = shard.data.all.count();
      int most = shard.device.memory().rowsAtOnce(columns.length, (long) rows * Double.BYTES);
      for (int from = 0; rows > 0 && from < columns.length; from += most) {
        int to = Math.min(columns.length, from + most);
        DeviceMatrix copies = gather(shard, Arrays.copyOfRange(columns, from, to));
        if (shard.device != first) {
          DeviceMatrix sent = copies;
          copies = first.memory().scratch(Scratch.RECEIVED, to - from, rows, Precision.FLOAT64);
          first.receive(shard.device, sent.address(), copies.address(), sent.bytes(to - from));
        }
        receiver.accept(copies, from, to, shard.data.all.firstRow(), rows);
      }
    }
  }

  private static DeviceMatrix gather(Shard shard, int[] columns) {
    Device device = shard.device;
    DeviceRows data = shard.data;
    DeviceMatrix copies =
        device.memory().scratch(Scratch.PANEL, columns.length, data.all.count(), Precision.FLOAT64);
    try (DeviceBuffer list = device.memory().copyOf(columns)) {
      data.forEachChunk(
          data.all,
          Integer.MAX_VALUE,
          chunk ->
              data.kernels(RowProducts.KERNELS)
                  .launch(
                      "gatherColumns",
                      device.blocksFor((long) columns.length * chunk.rows().count()),
                      chunk.design(),
                      chunk.positions(),
                      shard.state.scaling(),
                      list,
                      columns.length,
                      copies));
    }
    return copies;
  }

  @Override
  public double[] norms() {
    List<double[]> squares = group.map(k -> squares(shards.get(k)));
    double[] norms = squares.get(0);
    for (double[] more : squares.subList(1, squares.size())) {
      Arrays.setAll(norms, j -> norms[j] + more[j]);
    }
    Arrays.setAll(norms, j -> Math.sqrt(norms[j]));
    return norms;
  }

  private static double[] squares(Shard shard) {
    Device device = shard.device;
    DeviceRows data = shard.data;
    int columns = data.layout.design.columns();
    long threads = (long) device.blocksFor(Integer.MAX_VALUE) * KernelModule.BLOCK;
    int wanted = (int) Math.min(data.all.count(), threads / columns + 1);
    int count = device.memory().rowsAtOnce(wanted, (long) columns * Double.BYTES);
    DeviceMatrix slices =
        device.memory().scratch(Scratch.SLICES, count + 1L, columns, Precision.FLOAT64);
    device.clear(slices.address(), slices.bytes(count));
    data.forEachChunk(
        data.all,
        data.rowsPerLaunch(1),
        chunk ->
            data.kernels(RowProducts.KERNELS)
                .launch(
                    "squareColumns",
                    device.blocksFor((long) count * columns),
                    chunk.design(),
                    chunk.positions(),
                    shard.state.scaling(),
                    count,
                    slices));
    long totals = slices.from(count, 0).address();
    MatrixKernels.sumSlices(device, slices, count, columns, totals);
    double[] squares = new double[columns];
    device.download(totals, Precision.FLOAT64, squares, columns);
    return squares;
  }
}
