package org.incnewton.io;

/** The rows would not fit in this JVM's heap. {@link DataReader#stream} needs no such room. */
public final class DataTooLargeException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public DataTooLargeException(String message) {
    super(message);
  }
}
