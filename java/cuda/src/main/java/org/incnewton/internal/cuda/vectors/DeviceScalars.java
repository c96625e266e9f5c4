package org.incnewton.internal.cuda.vectors;

import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Scalar;

/** Numbers that kernels leave on a device. They cross to the host together, when one is read. */
public final class DeviceScalars implements AutoCloseable {
  /** More than an iteration needs, and under 4 kB. */
  private static final int SLOTS = 448;

  /** Operation in vectors.cu. */
  enum Operation {
    DIFFERENCE,
    QUOTIENT,
    POSITIVE_OR
  }

  /** The slots that are filled between two reads, and after the second their values. */
  private static final class Batch {
    int used;
    @Nullable double[] values;
  }

  /** A factor × a slot. */
  private final class Pending implements Scalar {
    final Batch batch;
    final int slot;
    final double factor;

    Pending(Batch batch, int slot, double factor) {
      this.batch = batch;
      this.slot = slot;
      this.factor = factor;
    }

    @Override
    public boolean isKnown() {
      return batch.values != null;
    }

    @Override
    public double value() {
      double[] values = batch.values;
      return factor * (values == null ? fetch() : values)[slot];
    }
  }

  private final Device device;
  private final DeviceBuffer slots;
  private Batch current = new Batch();

  DeviceScalars(Device device) {
    this.device = device;
    slots = device.memory().allocate((long) SLOTS * Double.BYTES);
  }

  private double[] fetch() {
    double[] values = new double[current.used];
    device.download(slots.address(), Precision.FLOAT64, values, values.length);
    current.values = values;
    current = new Batch();
    return values;
  }

  private long addressOf(int slot) {
    return slots.address() + (long) slot * Double.BYTES;
  }

  /** Has {@code fill} queue the work that writes so many numbers to an address. */
  List<Scalar> produce(int count, LongConsumer fill) {
    if (current.used + count > SLOTS) {
      fetch();
    }
    int first = current.used;
    fill.accept(addressOf(first));
    current.used += count;
    return IntStream.range(first, first + count)
        .<Scalar>mapToObj(slot -> new Pending(current, slot, 1))
        .toList();
  }

  /** The doubles that will be at an address once the queued work is done. */
  public List<Scalar> copyOf(long address, int count) {
    return produce(count, to -> device.copy(address, to, (long) count * Double.BYTES));
  }

  /** Number of vectors.cu, which is valid until a number is next read. */
  Struct argument(Scalar number) {
    return number instanceof Pending pending && !pending.isKnown()
        ? Struct.of(addressOf(pending.slot), pending.factor)
        : Struct.of(Struct.NULL, number.value());
  }

  /** A multiple of a number, which needs no launch. */
  Scalar times(Scalar number, double factor) {
    return number instanceof Pending pending
        ? new Pending(pending.batch, pending.slot, pending.factor * factor)
        : Scalar.of(number.value() * factor);
  }

  Scalar calculate(Operation operation, Scalar a, Scalar b) {
    KernelModule kernels = device.kernels(DeviceVectors.KERNELS);
    return produce(
            1,
            to ->
                kernels.launchShaped(
                    "calculate", 1, 1, argument(a), argument(b), to, operation.ordinal()))
        .get(0);
  }

  @Override
  public void close() {
    slots.close();
  }
}
