package org.incnewton.internal.cuda.rows;

import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.spi.Precision;

/** One device's part of each group's summed scores, by sumGroups of products.cu. */
final class GroupSums implements AutoCloseable {
  private final Device device;
  private final DeviceRows data;
  private final Struct scaling;
  private final DeviceMatrix scores;

  /** This device's rows, group after group. */
  private final Positions members;

  private final int[] starts;
  private final DeviceBuffer startsOnDevice;

  /** The groups are of every device's rows. */
  GroupSums(Shard shard, DeviceRows data, double[][] scores, int[] rows, int[] allStarts) {
    this.data = data;
    device = shard.device;
    scaling = shard.state.scaling();
    this.scores = shard.products.send(scores).matrix();
    members = shard.locate(rows);
    starts = new int[allStarts.length];
    for (int group = 1; group < starts.length; group++) {
      starts[group] = starts[group - 1];
      for (int at = allStarts[group - 1]; at < allStarts[group]; at++) {
        int own = rows[at] - data.all.firstRow();
        starts[group] += own >= 0 && own < data.all.count() ? 1 : 0;
      }
    }
    startsOnDevice = device.memory().copyOf(starts);
  }

  /** Queues a panel with a row for each of some groups, and gives its address. */
  long panel(int first, int count, int dimension) {
    long pitch = DeviceMatrix.alignedPitch(dimension);
    DeviceMatrix panel =
        device.memory().scratch(DeviceMemory.Scratch.PANEL, count, pitch, Precision.FLOAT64);
    device.clear(panel.address(), panel.bytes(count));
    data.forEachChunk(
        members.part(starts[first], starts[first + count] - starts[first]),
        (int) Math.max(1, DeviceRows.MOST_LAUNCH_WORK / dimension),
        chunk ->
            data.kernels(RowProducts.KERNELS)
                .launch(
                    "sumGroups",
                    device.blocksFor((long) count * dimension),
                    chunk.design(),
                    chunk.positions(),
                    scaling,
                    scores,
                    startsOnDevice.address() + (long) first * Integer.BYTES,
                    count,
                    dimension,
                    panel));
    return panel.address();
  }

  @Override
  public void close() {
    startsOnDevice.close();
  }
}
