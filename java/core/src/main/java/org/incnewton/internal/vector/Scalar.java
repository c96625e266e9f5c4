package org.incnewton.internal.vector;

/**
 * A number that a device may still be working out. Reading one waits for the device, and brings all
 * the others with it, so a method queues as much as it can before it reads.
 */
public interface Scalar {
  static Scalar of(double value) {
    return () -> value;
  }

  double value();

  /** Whether {@link #value} would return without waiting. */
  default boolean isKnown() {
    return true;
  }
}
