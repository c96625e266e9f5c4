package org.incnewton.internal.data;

import java.util.Arrays;

/** An upper triangle in half the room of a square: row i starts at the diagonal. */
public final class Triangles {
  private Triangles() {}

  /** Shortens the rows of a square in place, and returns it. */
  public static double[][] pack(double[][] square) {
    Arrays.setAll(square, i -> Arrays.copyOfRange(square[i], i, square.length));
    return square;
  }

  /** A new square, zero below the diagonal. */
  public static double[][] unpack(double[][] packed) {
    int n = packed.length;
    double[][] square = new double[n][n];
    for (int i = 0; i < n; i++) {
      System.arraycopy(packed[i], 0, square[i], i, n - i);
    }
    return square;
  }
}
