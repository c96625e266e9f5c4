package org.incnewton.internal.cuda.rows;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.Staging;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.spi.DesignOperator;
import org.incnewton.internal.spi.Precision;

/**
 * One device's part of a {@link DesignOperator}. Arrays by output and row hold every device's rows.
 * An ordinary pass does not use it, since that fuses the products with the loss.
 */
final class RowProducts implements AutoCloseable {
  static final KernelSource KERNELS = KernelSource.file("products.cu");

  private final Device device;
  private final DeviceRows data;
  private final RowState state;
  private final FusedPasses passes;
  private final int outputs;

  /** A value for each output and row, made when it is first needed. */
  private @Nullable DeviceBuffer values;

  RowProducts(Device device, DeviceRows data, RowState state, FusedPasses passes, int outputs) {
    this.device = device;
    this.data = data;
    this.state = state;
    this.passes = passes;
    this.outputs = outputs;
  }

  private long address() {
    if (values == null) {
      values = device.memory().allocate((long) outputs * data.all.count() * Double.BYTES);
    }
    return values.address();
  }

  /** ByRow of products.cu. */
  private Struct byRow() {
    return Struct.of(address(), (long) data.all.count());
  }

  /** Overwrites these rows' margins. */
  void multiply(long coefficients, double[][] margins) {
    Struct result = byRow();
    data.forEachChunk(
        data.all,
        data.rowsPerLaunch(outputs),
        chunk ->
            data.kernels(KERNELS)
                .launch(
                    "multiplyRows",
                    data.blocksFor(chunk.rows().count()),
                    chunk.design(),
                    chunk.positions(),
                    coefficients,
                    outputs,
                    result,
                    data.layout.team()));
    double[] share = new double[data.all.count()];
    for (int k = 0; k < outputs; k++) {
      device.download(
          address() + (long) k * share.length * Double.BYTES,
          Precision.FLOAT64,
          share,
          share.length);
      System.arraycopy(share, 0, margins[k], data.all.firstRow(), share.length);
    }
  }

  /** Queues these rows' part of Xᵀ r, and gives its address. */
  long multiplyTransposed(double[][] slopes, int dimension) {
    return passes.run(data.kernels(KERNELS), "addMultiples", data.all, send(slopes), dimension);
  }

  void setCurvatures(double[][] curvatures) {
    data.kernels(KERNELS)
        .launch(
            "setCurvatures", device.blocksFor(data.all.count()), state.struct, send(curvatures));
  }

  private Struct send(double[][] all) {
    Staging.Upload upload = device.uploadTo(address());
    for (double[] output : all) {
      upload.put(
          output, data.all.firstRow(), data.all.firstRow() + data.all.count(), Precision.FLOAT64);
    }
    upload.finish();
    return byRow();
  }

  @Override
  public void close() {
    if (values != null) {
      values.close();
    }
  }
}
