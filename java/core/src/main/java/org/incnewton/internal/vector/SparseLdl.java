package org.incnewton.internal.vector;

/**
 * A sparse factor L D Lᵀ, where L has ones on its diagonal.
 *
 * @param rows with {@code columns} and {@code values}, the entries of Lᵀ above the diagonal, row
 *     after row
 * @param count how many of those are in use
 * @param inversePivots D⁻¹
 */
public record SparseLdl(
    int[] rows, int[] columns, double[] values, int count, double[] inversePivots) {
  /** Replaces a vector by (L D Lᵀ)⁻¹ × it. */
  public void solve(double[] vector) {
    for (int at = 0; at < count; at++) {
      vector[columns[at]] -= values[at] * vector[rows[at]];
    }
    for (int j = 0; j < vector.length; j++) {
      vector[j] *= inversePivots[j];
    }
    for (int at = count - 1; at >= 0; at--) {
      vector[rows[at]] -= values[at] * vector[columns[at]];
    }
  }
}
