package org.incnewton.internal.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;

/**
 * A factor L Lᵀ of a matrix on some of its coordinates, kept up to date as they enter and leave.
 * Either takes O(m²) for m members, where factoring again would take O(m³).
 */
public final class UpdatedCholesky {
  /** The rows that {@link #of} appends at once, which stay in the cache meanwhile. */
  private static final int BLOCK = 16;

  private final RowKernels kernels;

  /** Row i has i + 1 entries in use. */
  private final List<double[]> rows = new ArrayList<>();

  public UpdatedCholesky(RowKernels kernels) {
    this.kernels = kernels;
  }

  /** Of the leading square of a matrix, whose upper triangle is read. See {@link #append}. */
  public static UpdatedCholesky of(double[][] matrix, double[] leastPivots, RowKernels kernels) {
    UpdatedCholesky factor = new UpdatedCholesky(kernels);
    for (int from = 0; from < matrix.length; from += BLOCK) {
      double[][] block = new double[Math.min(BLOCK, matrix.length - from)][];
      for (int k = 0; k < block.length; k++) {
        int column = from + k;
        block[k] = new double[column + 1];
        Arrays.setAll(block[k], i -> matrix[i][column]);
      }
      factor.append(block, Arrays.copyOfRange(leastPivots, from, from + block.length));
    }
    return factor;
  }

  public int size() {
    return rows.size();
  }

  public void clear() {
    rows.clear();
  }

  /**
   * Adds members at the end, reading the factor once for them all. It keeps the arrays.
   *
   * @param entries for each, the matrix's entries against every earlier member, and then its own
   * @param leastPivots stand in for pivots that rounding has made smaller
   */
  public void append(double[][] entries, double[] leastPivots) {
    int old = rows.size();
    for (int i = 0; i < old + entries.length; i++) {
      if (i >= old) {
        double[] own = entries[i - old];
        own[i] = Math.sqrt(Math.max(own[i] - kernels.dot(own, own, i), leastPivots[i - old]));
        rows.add(own);
      }
      for (int later = Math.max(0, i + 1 - old); later < entries.length; later++) {
        eliminate(i, entries[later], kernels);
      }
    }
  }

  /** Takes a member out. Givens rotations fold away the entry that each later row has too many. */
  public void remove(int place) {
    rows.remove(place);
    double[] cosines = new double[rows.size()];
    double[] sines = new double[rows.size()];
    for (int i = place; i < rows.size(); i++) {
      double[] row = rows.get(i);
      double carried = row[place];
      for (int k = place; k < i; k++) {
        double next = row[k + 1];
        row[k] = cosines[k] * carried + sines[k] * next;
        carried = cosines[k] * next - sines[k] * carried;
      }
      row[i] = Math.hypot(carried, row[i + 1]);
      cosines[i] = carried / row[i];
      sines[i] = row[i + 1] / row[i];
    }
  }

  /** Replaces the start of {@code vector} by (L Lᵀ)⁻¹ × it. */
  public void solve(double[] vector) {
    solve(vector, kernels);
  }

  /** The same for one of several threads that solve at once, each with kernels of its own. */
  public void solve(double[] vector, RowKernels own) {
    for (int i = 0; i < rows.size(); i++) {
      eliminate(i, vector, own);
    }
    for (int i = rows.size() - 1; i >= 0; i--) {
      double[] row = rows.get(i);
      vector[i] /= row[i];
      ScalarRowKernels.addScaled(row, -vector[i], vector, 0, i);
    }
  }

  /** One step of forward substitution. */
  private void eliminate(int i, double[] vector, RowKernels own) {
    double[] row = rows.get(i);
    vector[i] = (vector[i] - own.dot(row, vector, i)) / row[i];
  }
}
