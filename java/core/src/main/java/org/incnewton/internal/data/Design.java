package org.incnewton.internal.data;

/** The matrix of features, in the layout that it came in. Its arrays are shared, never written. */
public sealed interface Design permits DenseRows, SparseRows, CodedColumns {
  int rows();

  int columns();

  /** The number of stored entries. */
  long entries();

  /** The most entries that one row stores. */
  int longestRow();

  /** Overwrites the arrays with a row's stored entries, by rising column, and counts them. */
  int readRow(int row, int[] indices, double[] values);

  /** The given rows, in that order. */
  Design select(int[] rows);
}
