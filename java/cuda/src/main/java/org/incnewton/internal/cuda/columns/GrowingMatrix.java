package org.incnewton.internal.cuda.columns;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.spi.Precision;

/** A float64 matrix on a device that keeps its entries as it grows. New entries are 0. */
final class GrowingMatrix implements AutoCloseable {
  private final Device device;
  private @Nullable DeviceBuffer buffer;
  private DeviceMatrix matrix = new DeviceMatrix(Struct.NULL, 0, Precision.FLOAT64);
  private int rows;

  GrowingMatrix(Device device) {
    this.device = device;
  }

  /** Valid until it next grows. */
  DeviceMatrix matrix() {
    return matrix;
  }

  /** Makes room for at least so many rows and columns. */
  void growTo(int leastRows, int leastColumns) {
    int columns = (int) matrix.pitch();
    if (leastRows <= rows && leastColumns <= columns) {
      return;
    }
    int newRows = enlarged(rows, leastRows);
    long pitch = DeviceMatrix.alignedPitch(enlarged(columns, leastColumns));
    DeviceBuffer larger = device.memory().zeros(newRows * pitch * Double.BYTES);
    DeviceMatrix moved = new DeviceMatrix(larger.address(), pitch, Precision.FLOAT64);
    if (buffer != null) {
      int blocks = device.blocksFor((long) rows * columns);
      device
          .kernels(CudaColumns.KERNELS)
          .launch("placeRows", blocks, matrix, Struct.NULL, rows, columns, moved);
      buffer.close();
    }
    buffer = larger;
    matrix = moved;
    rows = newRows;
  }

  /** By half at least, so that the copies cost little in all. */
  private static int enlarged(int size, int least) {
    return least <= size ? size : Math.max(least, size + size / 2);
  }

  @Override
  public void close() {
    if (buffer != null) {
      buffer.close();
    }
  }
}
