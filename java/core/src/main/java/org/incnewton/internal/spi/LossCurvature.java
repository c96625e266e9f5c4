package org.incnewton.internal.spi;

import java.util.Arrays;

/** The Hessian H of a {@link PredictorLoss} in the margins. Arrays are by output and row. */
public interface LossCurvature {
  /** Replaces a vector by H × vector. */
  void multiply(double[][] vector);

  /**
   * H's diagonal, or where rows interact a diagonal matrix that bounds H. It is to be read only.
   */
  double[][] diagonal();

  /**
   * Overwrites {@code into}, by output, with one line of a square root of a row's own block of H. A
   * row has as many lines as outputs. Where rows interact it is the root of {@link #diagonal}, so
   * it serves only to precondition.
   */
  default void root(int row, int line, double[] into) {
    Arrays.fill(into, 0);
    into[line] = Math.sqrt(diagonal()[line][row]);
  }
}
