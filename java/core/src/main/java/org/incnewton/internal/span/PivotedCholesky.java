package org.incnewton.internal.span;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.vector.Vectors;

/**
 * G = L Lᵀ for a semidefinite G, with as many columns in L as G has rank. Each column takes the row
 * that the earlier ones explain least, and the rows in that order are lower triangular.
 */
final class PivotedCholesky {
  /** What is left of a row is rounding once it is this share of the longest row's square. */
  private static final double NEGLIGIBLE = 1e-14;

  /** L by row, of which the first {@link #rank} entries are in use. */
  final double[][] rows;

  final int[] pivots;
  final int rank;

  private final RowKernels kernels = Kernels.BEST.rows().get();

  PivotedCholesky(double[][] gram) {
    int n = gram.length;
    rows = new double[n][n];
    pivots = IntStream.range(0, n).toArray();
    double[] left = new double[n];
    Arrays.setAll(left, i -> gram[i][i]);
    double floor = NEGLIGIBLE * Vectors.largest(left);
    int done = 0;
    while (done < n && left[choosePivot(left, done)] > floor) {
      int pivot = pivots[done];
      double root = Math.sqrt(left[pivot]);
      rows[pivot][done] = root;
      for (int later = done + 1; later < n; later++) {
        int i = pivots[later];
        rows[i][done] = (gram[pivot][i] - kernels.dot(rows[i], rows[pivot], done)) / root;
        left[i] -= rows[i][done] * rows[i][done];
      }
      done++;
    }
    rank = done;
  }

  /** Brings the row with most left to this place in the order, and returns it. */
  private int choosePivot(double[] left, int place) {
    int best = place;
    for (int other = place + 1; other < pivots.length; other++) {
      best = left[pivots[other]] > left[pivots[best]] ? other : best;
    }
    int row = pivots[best];
    pivots[best] = pivots[place];
    pivots[place] = row;
    return row;
  }

  /** The γ for which L γ matches these values, by row, on the pivots. */
  double[] coordinates(double[] values) {
    double[] solution = new double[rank];
    for (int k = 0; k < rank; k++) {
      double[] row = rows[pivots[k]];
      solution[k] = (values[pivots[k]] - kernels.dot(row, solution, k)) / row[k];
    }
    return solution;
  }

  /** The α, by row and 0 off the pivots, for which Lᵀ α is γ. It overwrites γ. */
  double[] rowWeights(double[] gamma) {
    double[] weights = new double[rows.length];
    for (int k = rank - 1; k >= 0; k--) {
      double[] row = rows[pivots[k]];
      double weight = gamma[k] / row[k];
      weights[pivots[k]] = weight;
      for (int j = 0; j < k; j++) {
        gamma[j] -= weight * row[j];
      }
    }
    return weights;
  }
}
