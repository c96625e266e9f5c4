package org.incnewton;

import org.incnewton.internal.data.LabelledRows;

/** Reads a {@link Dataset} back, whatever its layout. Each thread needs a view of its own. */
public final class RowView {
  /** Receives one stored entry of a row. */
  public interface Entry {
    void accept(int column, double value);
  }

  private final LabelledRows rows;
  private final int[] indices;
  private final double[] values;

  private RowView(LabelledRows rows) {
    this.rows = rows;
    indices = new int[rows.design().longestRow()];
    values = new double[indices.length];
  }

  public static RowView of(Dataset data) {
    return new RowView(LabelledRows.of(data));
  }

  /**
   * @throws IndexOutOfBoundsException if there is no such row
   */
  public double label(int row) {
    return rows.labels()[row];
  }

  /** 1 where the data set has no weights. */
  public double weight(int row) {
    return rows.weight(row);
  }

  /**
   * Hands over the entries that a row stores, by rising column. The others are 0.
   *
   * @throws IndexOutOfBoundsException if there is no such row
   */
  public void forEachEntry(int row, Entry entries) {
    int count = rows.design().readRow(row, indices, values);
    for (int k = 0; k < count; k++) {
      entries.accept(indices[k], values[k]);
    }
  }
}
