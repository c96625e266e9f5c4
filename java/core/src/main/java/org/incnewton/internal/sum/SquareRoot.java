package org.incnewton.internal.sum;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.internal.vector.Vectors;

/** Splits a symmetric matrix into rank-one terms by pivoted Cholesky, for n² flops a term. */
final class SquareRoot {
  private SquareRoot() {}

  /**
   * Takes terms z zᵀ out of the matrix, which is left holding the remainder.
   *
   * @param noise for each column, the largest pivot that counts as zero
   * @param reflect whether a negative pivot gives a term too, with its sign turned
   */
  static List<double[]> extract(double[][] matrix, double[] noise, boolean reflect) {
    List<double[]> rows = new ArrayList<>();
    for (int p = pivot(matrix, noise, reflect); p >= 0; p = pivot(matrix, noise, reflect)) {
      double sign = Math.signum(matrix[p][p]);
      double[] row = matrix[p].clone();
      Vectors.scale(row, 1 / Math.sqrt(Math.abs(row[p])));
      for (int j = 0; j < row.length; j++) {
        if (row[j] != 0) {
          Vectors.combine(matrix[j], -sign * row[j], row, matrix[j]);
        }
      }
      for (int j = 0; j < row.length; j++) {
        matrix[p][j] = 0;
        matrix[j][p] = 0;
      }
      rows.add(row);
    }
    return rows;
  }

  private static int pivot(double[][] matrix, double[] noise, boolean reflect) {
    int best = -1;
    double largest = 0;
    for (int j = 0; j < matrix.length; j++) {
      double size = reflect ? Math.abs(matrix[j][j]) : matrix[j][j];
      if (size > noise[j] && size > largest) {
        best = j;
        largest = size;
      }
    }
    return best;
  }
}
