package org.incnewton.internal.rows;

import java.io.Serializable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;

/**
 * The size of some rows, from which a fit plans its work.
 *
 * @param entries those that are stored
 */
public record RowCounts(
    long total,
    int columns,
    double entries,
    boolean dense,
    boolean hasOffsets,
    double weight,
    double leastWeight)
    implements Serializable {
  public static final RowCounts NONE =
      new RowCounts(0, 0, 0, true, false, 0, Double.POSITIVE_INFINITY);

  public static RowCounts of(LabelledRows rows) {
    double weight = rows.weights() == null ? rows.rows() : 0;
    double least = rows.weights() == null ? 1 : Double.POSITIVE_INFINITY;
    for (int row = 0; rows.weights() != null && row < rows.rows(); row++) {
      weight += rows.weight(row);
      least = Math.min(least, rows.weight(row));
    }
    Design design = rows.design();
    return new RowCounts(
        rows.rows(),
        rows.columns(),
        (double) design.entries(),
        design instanceof DenseRows,
        rows.offsets() != null,
        weight,
        least);
  }

  public RowCounts plus(RowCounts other) {
    if (total == 0 || other.total == 0) {
      return total == 0 ? other : this;
    }
    Checks.sameCount("columns in a block", other.columns, "in an earlier one", columns);
    return new RowCounts(
        total + other.total,
        columns,
        entries + other.entries,
        dense && other.dense,
        hasOffsets || other.hasOffsets,
        weight + other.weight,
        Math.min(leastWeight, other.leastWeight));
  }

  /** The {@link #total}, or as much of it as an int can count. */
  public int rows() {
    return (int) Math.min(total, Integer.MAX_VALUE);
  }

  /** The unit of the objective. */
  public double meanWeight() {
    return weight / total;
  }
}
