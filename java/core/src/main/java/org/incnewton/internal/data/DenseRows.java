package org.incnewton.internal.data;

/** Rows that store every column. */
public sealed interface DenseRows extends Design permits DoubleRows, FloatRows {
  /** A row as doubles, to be read only: the stored array, or {@code scratch} filled with a copy. */
  double[] row(int row, double[] scratch);

  double entry(int row, int column);

  /** Overwrites the start of {@code into} with {@code count} entries of a row, from a column on. */
  void readColumns(int row, int first, int count, double[] into);

  @Override
  default long entries() {
    return (long) rows() * columns();
  }

  @Override
  default int longestRow() {
    return columns();
  }

  @Override
  default int readRow(int row, int[] indices, double[] values) {
    System.arraycopy(row(row, values), 0, values, 0, columns());
    for (int j = 0; j < columns(); j++) {
      indices[j] = j;
    }
    return columns();
  }
}
