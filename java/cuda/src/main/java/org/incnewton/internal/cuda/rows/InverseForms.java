package org.incnewton.internal.cuda.rows;

import org.incnewton.internal.cuda.driver.Cublas;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.spi.Precision;

/** ‖U⁻ᵀz‖² for one device's rows, by triangular solves with panels of them. */
record InverseForms(Device device, DeviceRows data, RowState state, int width) {
  static final KernelSource KERNELS = KernelSource.file("leverage.cu");

  /** Overwrites these rows' entries of an array that holds every device's. */
  void find(DeviceMatrix upper, double[] forms) {
    double[] share = new double[data.all.count()];
    int bounded = (int) Math.min(share.length, Cublas.MOST_FLOPS / ((long) width * width));
    try (DeviceBuffer lengths = device.memory().allocate((long) share.length * Double.BYTES)) {
      data.forEachChunk(
          data.all,
          device.memory().rowsAtOnce(bounded, upper.bytes(1)),
          chunk -> solve(chunk, upper, lengths.address()));
      device.download(lengths.address(), Precision.FLOAT64, share, share.length);
    }
    System.arraycopy(share, 0, forms, data.all.firstRow(), share.length);
  }

  private void solve(DeviceRows.Chunk chunk, DeviceMatrix upper, long lengths) {
    int count = chunk.rows().count();
    DeviceMatrix panel =
        device
            .memory()
            .scratch(DeviceMemory.Scratch.PANEL, count, upper.pitch(), Precision.FLOAT64);
    if (!data.layout.isDense()) {
      device.clear(panel.address(), panel.bytes(count));
    }
    KernelModule kernels = data.kernels(KERNELS);
    kernels.launch(
        "expandRows",
        data.blocksFor(count),
        chunk.design(),
        chunk.positions(),
        state.scaling(),
        panel,
        data.layout.team());
    device.blas().divideRows(upper, width, panel, count);
    kernels.launch(
        "squareLines",
        device.blocksFor(count, KernelModule.BLOCK / KernelModule.WARP),
        chunk.positions(),
        panel,
        width,
        lengths);
  }
}
