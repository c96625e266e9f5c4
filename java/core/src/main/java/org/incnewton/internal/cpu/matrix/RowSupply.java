package org.incnewton.internal.cpu.matrix;

/** The rows of a rank-k update, made on demand by several threads. */
public interface RowSupply {
  /** Overwrites the first n entries of {@code into} with row {@code index}. */
  void fill(int index, double[] into, int worker);
}
