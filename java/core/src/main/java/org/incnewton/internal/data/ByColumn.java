package org.incnewton.internal.data;

/**
 * A copy of a design. Column j holds the entries from starts[j] to starts[j + 1], by rising row.
 */
public record ByColumn(int[] starts, int[] rows, double[] values) {
  public static ByColumn of(Design design) {
    int[] indices = new int[design.longestRow()];
    double[] entries = new double[indices.length];
    int[] starts = new int[design.columns() + 1];
    for (int row = 0; row < design.rows(); row++) {
      for (int k = design.readRow(row, indices, entries) - 1; k >= 0; k--) {
        starts[indices[k]]++;
      }
    }
    for (int j = 0; j < design.columns(); j++) {
      starts[j + 1] = Math.addExact(starts[j + 1], starts[j]);
    }
    int total = starts[design.columns()];
    ByColumn columns = new ByColumn(starts, new int[total], new double[total]);
    for (int row = design.rows() - 1; row >= 0; row--) {
      for (int k = design.readRow(row, indices, entries) - 1; k >= 0; k--) {
        int at = --starts[indices[k]];
        columns.rows[at] = row;
        columns.values[at] = entries[k];
      }
    }
    return columns;
  }
}
