package org.incnewton.internal.cuda;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.spi.Precision;

/** An n × n matrix with a snapshot. It reads as zeros, and takes no memory, until it is used. */
final class Square implements AutoCloseable {
  private final Device device;
  private final Precision precision;
  private final long pitch;
  private final long bytes;
  private @Nullable DeviceBuffer current;
  private @Nullable DeviceBuffer saved;

  Square(Device device, int n, Precision precision) {
    this.device = device;
    this.precision = precision;
    pitch = DeviceMatrix.alignedPitch(n);
    // A cast saturates, so that an absurd size fails as being out of memory.
    bytes = (long) ((double) n * pitch * precision.bytes());
  }

  DeviceMatrix get() {
    if (current == null) {
      current = device.memory().zeros(bytes);
    }
    return new DeviceMatrix(current.address(), pitch, precision);
  }

  void clear() {
    if (current != null) {
      device.clear(current.address(), bytes);
    }
  }

  void snapshot() {
    if (current != null) {
      if (saved == null) {
        saved = device.memory().allocate(bytes);
      }
      device.copy(current.address(), saved.address(), bytes);
    }
  }

  void restore() {
    if (saved == null) {
      clear();
    } else {
      device.copy(saved.address(), get().address(), bytes);
    }
  }

  @Override
  public void close() {
    if (current != null) {
      current.close();
    }
    if (saved != null) {
      saved.close();
    }
    current = saved = null;
  }
}
