package org.incnewton.internal.cuda.matrix;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.spi.Precision;

/** An n × n matrix with a snapshot. It reads as zeros, and takes no memory, until it is used. */
final class Square implements AutoCloseable {
  private static final int ENTRIES_PER_READ = 1 << 19;

  private final Device device;
  private final int n;
  private final Precision precision;
  private final long pitch;
  private final long bytes;
  private @Nullable DeviceBuffer current;
  private @Nullable DeviceBuffer saved;

  Square(Device device, int n, Precision precision) {
    this.device = device;
    this.n = n;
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

  /** The upper triangle on the host, fetched a band of rows at a time. */
  double[][] read() {
    double[][] upper = new double[n][n];
    int most = (int) Math.max(1, Math.min(n, ENTRIES_PER_READ / pitch));
    int stride = Math.toIntExact(pitch);
    double[] band = new double[most * stride];
    for (int first = 0; first < n; first += most) {
      int size = Math.min(most, n - first);
      device.download(get().from(first, 0).address(), precision, band, size * stride);
      for (int i = first; i < first + size; i++) {
        System.arraycopy(band, (i - first) * stride + i, upper[i], i, n - i);
      }
    }
    return upper;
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
