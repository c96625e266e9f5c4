package org.incnewton.internal.cuda.vectors;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;

/** The vectors of one problem on a GPU, and the arrays that their operations read. */
public final class DeviceVectors implements VectorSpace {
  public static final KernelSource KERNELS = KernelSource.file("vectors.cu");

  /** The arrays that operations read. One of each is kept on the device. */
  enum Constant {
    WEIGHTS,
    RIDGE_FACTORS,
    CENTERS,
    SCALES,
    FIXED,
    MEANS,
    INVERSES
  }

  private record Copy(Object version, DeviceBuffer buffer) {}

  final Device device;
  private final DeviceScalars scalars;
  private final List<DeviceBuffer> buffers = new ArrayList<>();
  private final Map<Constant, Copy> constants = new EnumMap<>(Constant.class);

  public DeviceVectors(Device device) {
    this.device = device;
    scalars = new DeviceScalars(device);
  }

  public DeviceScalars scalars() {
    return scalars;
  }

  @Override
  public Vector wrap(double[] entries) {
    return new DeviceVector(this, entries.length, entries);
  }

  @Override
  public Vector zeros(int length) {
    return new DeviceVector(this, length, null);
  }

  @Override
  public boolean isOnHost() {
    return false;
  }

  @Override
  public Scalar difference(Scalar a, Scalar b) {
    return a.isKnown() && a.value() == 0
        ? scalars.times(b, -1)
        : scalars.calculate(DeviceScalars.Operation.DIFFERENCE, a, b);
  }

  @Override
  public Scalar quotient(Scalar a, Scalar b) {
    return b.isKnown()
        ? scalars.times(a, 1 / b.value())
        : scalars.calculate(DeviceScalars.Operation.QUOTIENT, a, b);
  }

  @Override
  public Scalar positiveOr(Scalar number, double fallback) {
    return scalars.calculate(DeviceScalars.Operation.POSITIVE_OR, number, Scalar.of(fallback));
  }

  /** Zeros that last as long as this does. */
  long allocate(int length) {
    buffers.add(device.memory().zeros((long) length * Double.BYTES));
    return buffers.get(buffers.size() - 1).address();
  }

  /** The address of an array, which is uploaded again only for a version that is not equal. */
  long constant(Constant role, Object version, Supplier<double[]> values) {
    Copy copy = constants.get(role);
    if (copy == null || !copy.version.equals(version)) {
      if (copy != null) {
        copy.buffer.close();
      }
      copy = new Copy(version, device.memory().copyOf(values.get()));
      constants.put(role, copy);
    }
    return copy.buffer.address();
  }

  /** The same for an array that never changes, or a null pointer. */
  long constant(Constant role, @Nullable double[] values) {
    return values == null ? Struct.NULL : constant(role, values, () -> values);
  }

  @Override
  public void close() {
    scalars.close();
    buffers.forEach(DeviceBuffer::close);
    constants.values().forEach(copy -> copy.buffer.close());
  }
}
