package org.incnewton.internal.columns;

import java.util.Arrays;
import java.util.BitSet;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.ColumnSubset;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.spi.ColumnWorkspace;
import org.incnewton.internal.spi.Scaling;

/**
 * Centred and scaled copies of some columns, by position in an output's run. Beside those of the
 * working set it keeps some that were asked for lately: reading a column out of dense rows misses
 * the cache at every entry, and the columns near a set are asked for again and again.
 */
public final class ColumnStore {

  /** Rows are read side by side, so that each store fills a cache line of a copy. */
  private static final int ROWS_AT_ONCE = 8;

  private static final int FEWEST_FLOAT_ROWS = 512;

  /** The most columns that it keeps beside the set. */
  private final int spare;

  private final Design design;
  private final Scaling scaling;
  private final Workers workers;

  /** Null for a column that is not held. */
  private final ScaledColumn[] columns;

  private final BitSet held = new BitSet();
  private BitSet working = new BitSet();

  public ColumnStore(Design design, Scaling scaling, Workers workers) {
    this.design = design;
    this.scaling = scaling;
    this.workers = workers;
    spare = ColumnWorkspace.spare(design);
    columns = new ScaledColumn[1 + design.columns()];
    double[] ones = new double[design.rows()];
    Arrays.fill(ones, 1);
    columns[0] = new DoubleColumn(ones, null);
  }

  public ScaledColumn get(int position) {
    return columns[position];
  }

  /** By column of dense rows, its length when centred and scaled. */
  double[] norms() {
    double[] sums = new double[design.columns()];
    double[] scratch = new double[sums.length];
    for (int row = 0; row < design.rows(); row++) {
      addSquares(((DenseRows) design).row(row, scratch), sums);
    }
    Arrays.setAll(sums, j -> Math.sqrt(sums[j]));
    return sums;
  }

  private void addSquares(double[] row, double[] sums) {
    double[] centers = scaling.centers();
    double[] scales = scaling.scales();
    for (int j = 0; j < sums.length; j++) {
      double z = (row[j] - centers[j]) * scales[j];
      sums[j] += z * z;
    }
  }

  /** The columns that these coordinates belong to, without the intercept's. */
  public BitSet positionsOf(int[] coordinates) {
    BitSet positions = new BitSet(columns.length);
    for (int at : coordinates) {
      positions.set(at % columns.length);
    }
    positions.clear(0);
    return positions;
  }

  /** Those of them that would have to be read. */
  public BitSet missing(BitSet positions) {
    BitSet missing = (BitSet) positions.clone();
    missing.andNot(held);
    return missing;
  }

  /** Holds these from now on, as the working set. */
  public void hold(BitSet positions) {
    working = positions;
    fetch(positions);
  }

  /** Holds these at least until the next call. */
  public void fetch(BitSet positions) {
    BitSet missing = missing(positions);
    int[] wanted = new int[missing.cardinality()];
    if (held.cardinality() + wanted.length > working.cardinality() + spare) {
      BitSet unused = (BitSet) held.clone();
      unused.andNot(working);
      unused.andNot(positions);
      unused.stream().forEach(position -> columns[position] = null);
      held.andNot(unused);
    }
    for (int k = 0, position = 0; k < wanted.length; k++) {
      position = missing.nextSetBit(position + 1);
      wanted[k] = position - 1;
    }
    if (design instanceof DenseRows dense) {
      int tasks = ColumnProducts.tasks(Byte.SIZE * (long) wanted.length * design.rows());
      workers.run(
          tasks,
          (task, worker) ->
              gather(
                  dense,
                  wanted,
                  Workers.boundary(wanted.length, tasks, task),
                  Workers.boundary(wanted.length, tasks, task + 1)));
    } else if (wanted.length > 0) {
      fetchSparse(wanted);
    }
    held.or(missing);
  }

  private void gather(DenseRows dense, int[] wanted, int from, int to) {
    int rows = dense.rows();
    for (int k = from; k < to; k++) {
      double center = scaling.centers()[wanted[k]];
      double scale = scaling.scales()[wanted[k]];
      columns[1 + wanted[k]] =
          hasFloats() && FloatColumn.suits(center, scale)
              ? new FloatColumn(new float[rows], center, scale)
              : new DoubleColumn(new double[rows], null);
    }
    for (int first = 0; first < rows; first += ROWS_AT_ONCE) {
      int end = Math.min(rows, first + ROWS_AT_ONCE);
      for (int k = from; k < to; k++) {
        copy(dense, wanted[k], first, end);
      }
    }
  }

  private void copy(DenseRows dense, int j, int first, int end) {
    if (columns[1 + j] instanceof DoubleColumn column) {
      double[] copy = column.values();
      double center = scaling.centers()[j];
      double scale = scaling.scales()[j];
      for (int row = first; row < end; row++) {
        copy[row] = (dense.entry(row, j) - center) * scale;
      }
    } else {
      float[] copy = ((FloatColumn) columns[1 + j]).stored;
      float[][] rows = ((FloatRows) dense).values();
      for (int row = first; row < end; row++) {
        copy[row] = rows[row][j];
      }
    }
  }

  /** Whether some of its columns may be {@link FloatColumn}s. Short ones lie in cache anyway. */
  boolean hasFloats() {
    return design instanceof FloatRows && design.rows() >= FEWEST_FLOAT_ROWS;
  }

  /** Reads the rows once. Only a column that every row stores has a centre. */
  private void fetchSparse(int[] wanted) {
    Design some = ColumnSubset.of(design, wanted);
    int[] indices = new int[some.longestRow()];
    double[] values = new double[indices.length];
    int[] counts = new int[wanted.length];
    for (int row = 0; row < some.rows(); row++) {
      for (int k = some.readRow(row, indices, values) - 1; k >= 0; k--) {
        counts[indices[k]]++;
      }
    }
    int[][] stored = new int[wanted.length][];
    double[][] scaled = new double[wanted.length][];
    for (int k = 0; k < wanted.length; k++) {
      scaled[k] = new double[counts[k]];
      stored[k] = new int[counts[k]];
      columns[1 + wanted[k]] = new DoubleColumn(scaled[k], stored[k]);
    }
    for (int row = some.rows() - 1; row >= 0; row--) {
      for (int k = some.readRow(row, indices, values) - 1; k >= 0; k--) {
        int j = wanted[indices[k]];
        int place = --counts[indices[k]];
        stored[indices[k]][place] = row;
        scaled[indices[k]][place] = (values[k] - scaling.centers()[j]) * scaling.scales()[j];
      }
    }
  }
}
