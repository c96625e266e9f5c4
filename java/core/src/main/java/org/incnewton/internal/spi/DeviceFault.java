package org.incnewton.internal.spi;

import java.util.OptionalInt;
import org.incnewton.DeviceException;

/** Among the causes of a {@link DeviceException}, says which of several GPUs failed. */
public final class DeviceFault extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int device;

  private DeviceFault(int device, DeviceException cause) {
    super("on GPU " + device, cause);
    this.device = device;
  }

  /** The same failure, laid at one device's door unless it names one already. */
  public static DeviceException blame(int device, DeviceException failure) {
    return culprit(failure).isPresent()
        ? failure
        : new DeviceException(
            String.valueOf(failure.getMessage()), new DeviceFault(device, failure));
  }

  /** Empty where no single device is at fault, as when a library is missing. */
  public static OptionalInt culprit(DeviceException failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof DeviceFault fault) {
        return OptionalInt.of(fault.device);
      }
    }
    return OptionalInt.empty();
  }
}
