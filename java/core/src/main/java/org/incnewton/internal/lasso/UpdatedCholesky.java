package org.incnewton.internal.lasso;

import org.incnewton.internal.cpu.kernel.RowKernels;
import java.util.List;
import java.util.ArrayList;

/**
 * A factor L Lᵀ of the Hessian of some coordinates, kept up to date as they enter and leave. Either
 * takes O(m²) for m members, where factoring again would take O(m³).
 */
final class UpdatedCholesky {
  private final RowKernels kernels;

  /** Row i has i + 1 entries in use. */
  private final List<double[]> rows = new ArrayList<>();

  UpdatedCholesky(RowKernels kernels) {
    this.kernels = kernels;
  }

  int size() {
    return rows.size();
  }

  void clear() {
    rows.clear();
  }

  /**
   * Adds a last member. It keeps the array.
   *
   * @param entries the matrix's entries against each member, and then its own diagonal one
   * @param leastPivot stands in for a pivot that rounding has made smaller
   */
  void append(double[] entries, double leastPivot) {
    int last = rows.size();
    solveLower(entries);
    entries[last] = Math.sqrt(Math.max(entries[last] - kernels.dot(entries, entries, last), leastPivot));
    rows.add(entries);
  }

  /** Takes a member out. Givens rotations fold away the entry that each later row has too many. */
  void remove(int place) {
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
  void solve(double[] vector) {
    solveLower(vector);
    for (int i = rows.size() - 1; i >= 0; i--) {
      double[] row = rows.get(i);
      vector[i] /= row[i];
      PanelColumn.addScaled(row, -vector[i], vector, i);
    }
  }

  private void solveLower(double[] vector) {
    for (int i = 0; i < rows.size(); i++) {
      double[] row = rows.get(i);
      vector[i] = (vector[i] - kernels.dot(row, vector, i)) / row[i];
    }
  }
}
