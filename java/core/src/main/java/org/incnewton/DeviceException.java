package org.incnewton;

/**
 * A GPU that was asked for is missing or has failed. The message is one line and names the cause.
 */
public final class DeviceException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public DeviceException(String message) {
    super(message);
  }

  public DeviceException(String message, Throwable cause) {
    super(message, cause);
  }
}
