package org.incnewton.internal.vector;

/** The first rows of a symmetric matrix, which are dense, and so also its first columns. */
public interface Border extends AutoCloseable {
  /**
   * Overwrites the product's entries for those rows, and adds what those columns give to its other
   * entries.
   */
  void multiply(Vector vector, Vector product);

  /** The same on the host. */
  static void multiply(double[][] rows, double[] vector, double[] product) {
    for (int i = 0; i < rows.length; i++) {
      double[] row = rows[i];
      double multiplier = vector[i];
      product[i] = Vectors.dot(row, vector);
      for (int j = rows.length; j < row.length; j++) {
        product[j] += multiplier * row[j];
      }
    }
  }

  @Override
  default void close() {}
}
