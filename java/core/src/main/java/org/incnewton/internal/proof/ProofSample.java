package org.incnewton.internal.proof;

import java.util.BitSet;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.spi.RowRange;

/**
 * Chooses the rows whose slopes a proof corrects. Rows spread evenly mostly serve. But only a row
 * that holds a column can correct its slope, so once that has failed, the first few rows of every
 * column are taken as well. It outlives a proof, so a path finds those once.
 */
public final class ProofSample {
  private static final int ROWS_PER_COLUMN = 8;

  final GlmObjective objective;
  private final LabelledRows held;
  private @Nullable BitSet covering;

  /** By column, the held rows in which it is not 0. */
  private int[] counts = {};

  public ProofSample(GlmObjective objective) {
    this.objective = objective;
    held = objective.heldRows();
  }

  /** From now on covers every column. It reads the rows, and says whether that is a change. */
  boolean coverColumns() {
    if (covering != null) {
      return false;
    }
    Design design = held.design();
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    BitSet rows = new BitSet();
    counts = new int[design.columns()];
    for (int row = 0; row < design.rows(); row++) {
      for (int k = design.readRow(row, indices, values) - 1; k >= 0; k--) {
        if (values[k] != 0 && counts[indices[k]]++ < ROWS_PER_COLUMN) {
          rows.set(row);
        }
      }
    }
    objective.monitor().countPasses(objective.costs().resident() ? 1 : 0);
    covering = rows;
    return true;
  }

  /** The rows to add to so many that are spread evenly. */
  int extraRows() {
    return covering == null ? 0 : covering.cardinality();
  }

  /** Both kinds of held row together, in rising order. */
  int[] rows(int spread) {
    if (spread >= held.rows()) {
      return IntStream.range(0, held.rows()).toArray();
    }
    BitSet chosen = covering == null ? new BitSet() : (BitSet) covering.clone();
    RowRange range = RowRange.spread(0, spread, held.rows());
    for (int i = 0; i < spread; i++) {
      chosen.set(covering == null ? range.row(i) : (int) ((long) i * held.rows() / spread));
    }
    return chosen.stream().toArray();
  }

  /** What brings a column's sum over the rows that were taken to about its sum over all. */
  double multiplier(int column, int taken) {
    double even = objective.costs().rows() / taken;
    if (covering == null || column < 0) {
      return even;
    }
    double rowsPerHeld = objective.costs().rows() / held.rows();
    return Math.min(even, Math.max(1, rowsPerHeld * counts[column] / ROWS_PER_COLUMN));
  }
}
