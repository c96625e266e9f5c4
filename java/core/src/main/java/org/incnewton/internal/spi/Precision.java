package org.incnewton.internal.spi;

/** How a {@link Curvature} stores its matrices. Vectors always cross as float64. */
public enum Precision {
  FLOAT32(Float.BYTES),
  FLOAT64(Double.BYTES);

  private final int bytes;

  Precision(int bytes) {
    this.bytes = bytes;
  }

  public int bytes() {
    return bytes;
  }
}
