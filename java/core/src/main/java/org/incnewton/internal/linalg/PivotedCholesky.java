package org.incnewton.internal.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.vector.Vectors;

/**
 * G = L Lᵀ for a semidefinite G, with as many columns in L as G has rank. Each column takes the row
 * that the earlier ones explain least, and the rows in that order are lower triangular.
 */
public final class PivotedCholesky {
  /** What is left of a row is rounding once it is this share of the longest row's square. */
  private static final double NEGLIGIBLE = 1e-14;

  /** L by row, of which the first {@link #rank} entries are in use. */
  public final double[][] rows;

  public final int rank;

  private final int[] pivots;
  private final RowKernels kernels = Kernels.BEST.rows().get();

  /**
   * Reads both triangles of G.
   *
   * @param noise for each row, the largest pivot that counts as zero
   * @param absolute whether a negative pivot gives a column too, as if its sign were turned
   */
  public PivotedCholesky(double[][] gram, double[] noise, boolean absolute) {
    int n = gram.length;
    rows = new double[n][n];
    pivots = IntStream.range(0, n).toArray();
    double[] left = new double[n];
    Arrays.setAll(left, i -> gram[i][i]);
    double[] signs = new double[n];
    double[] signed = new double[n];
    int done = 0;
    for (; choosePivot(left, noise, absolute, done); done++) {
      int pivot = pivots[done];
      double root = Math.sqrt(Math.abs(left[pivot]));
      signs[done] = Math.signum(left[pivot]);
      rows[pivot][done] = signs[done] * root;
      for (int k = 0; k < done; k++) {
        signed[k] = signs[k] * rows[pivot][k];
      }
      for (int later = done + 1; later < n; later++) {
        int i = pivots[later];
        rows[i][done] = (gram[pivot][i] - kernels.dot(rows[i], signed, done)) / root;
        left[i] -= signs[done] * rows[i][done] * rows[i][done];
      }
    }
    rank = done;
  }

  /** Of the products of some vectors that are all in the same units. */
  public static PivotedCholesky ofGram(double[][] gram) {
    double[] noise = new double[gram.length];
    Arrays.setAll(noise, i -> gram[i][i]);
    Arrays.fill(noise, NEGLIGIBLE * Vectors.largest(noise));
    return new PivotedCholesky(gram, noise, false);
  }

  /** L's columns: the vectors z of G = Σ z zᵀ. */
  public List<double[]> columns() {
    List<double[]> columns = new ArrayList<>();
    for (int k = 0; k < rank; k++) {
      double[] column = new double[rows.length];
      for (int i = 0; i < column.length; i++) {
        column[i] = rows[i][k];
      }
      columns.add(column);
    }
    return columns;
  }

  /** Brings the row with most left to this place in the order, unless only noise is left. */
  private boolean choosePivot(double[] left, double[] noise, boolean absolute, int place) {
    int best = -1;
    double largest = 0;
    for (int other = place; other < pivots.length; other++) {
      double size = absolute ? Math.abs(left[pivots[other]]) : left[pivots[other]];
      if (size > noise[pivots[other]] && size > largest) {
        best = other;
        largest = size;
      }
    }
    if (best >= 0) {
      int row = pivots[best];
      pivots[best] = pivots[place];
      pivots[place] = row;
    }
    return best >= 0;
  }

  /** The γ for which L γ matches these values, by row, on the pivots. */
  public double[] coordinates(double[] values) {
    double[] solution = new double[rank];
    for (int k = 0; k < rank; k++) {
      double[] row = rows[pivots[k]];
      solution[k] = (values[pivots[k]] - kernels.dot(row, solution, k)) / row[k];
    }
    return solution;
  }

  /** The α, by row and 0 off the pivots, for which Lᵀ α is γ. It overwrites γ. */
  public double[] rowWeights(double[] gamma) {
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
