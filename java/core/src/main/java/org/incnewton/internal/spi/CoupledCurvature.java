package org.incnewton.internal.spi;

/** The curvature of a {@link CoupledLoss}, which no weight for each row can stand for. */
public interface CoupledCurvature extends LossCurvature {
  /** Overwrites an array with one row of a matrix Z. */
  interface RowReader {
    void read(int row, double[] into);

    /** Tells of rows that will soon be read. Numbers beyond the last row are to be passed over. */
    default void expect(int[] rows, int from, int to) {}
  }

  /** Receives the term weight × v vᵀ. Where the weight is 0, the vector may hold anything. */
  interface Square {
    void accept(double weight, double[] vector);
  }

  /** Hands over terms whose sum is Zᵀ H Z, for a Z of this width. */
  void forEachSquare(int width, RowReader reader, Square action);

  /**
   * Replaces a column of Z by each row's score for it: how the gradient along that column changes
   * with the logarithm of the row's weight. The map is linear.
   */
  void multiplyScores(double[] values);

  /** The transpose of that map. */
  void multiplyScoresTransposed(double[] values);
}
