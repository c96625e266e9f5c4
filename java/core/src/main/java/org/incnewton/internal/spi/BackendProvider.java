package org.incnewton.internal.spi;

import java.util.List;
import org.incnewton.DeviceException;

/**
 * The CUDA back end's entry, found by {@link java.util.ServiceLoader}. Making one loads nothing.
 */
public interface BackendProvider {
  /**
   * One line for each device, in the order of their numbers: name, architecture and memory.
   *
   * @throws DeviceException with one line that names what is missing and how to install it
   */
  List<String> devices();

  /**
   * Loads the libraries, and says which version they are and where they were found.
   *
   * @throws DeviceException with one line that names what is missing and how to install it
   */
  String libraries();

  /**
   * That of these devices together. It loads no more than the driver.
   *
   * @throws DeviceException with one line that names what is missing and how to install it
   */
  Speed speed(List<Integer> devices);

  /**
   * Opens devices as one back end, which checks its kernels against the CPU before their first use.
   *
   * @param threads the host's, for an upload
   * @throws DeviceException with one line that names what is missing and how to install it
   */
  Backend open(List<Integer> devices, int threads);
}
