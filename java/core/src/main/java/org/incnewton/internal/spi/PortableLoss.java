package org.incnewton.internal.spi;

/** A loss of one output that can also be compiled for a GPU. */
public interface PortableLoss extends Loss {
  /**
   * CUDA C++ statements that read the doubles {@code y} and {@code eta} and end in {@code return
   * {value, slope, curvature};}. They are ASCII, and hold no text of the user's.
   */
  String cudaBody();
}
