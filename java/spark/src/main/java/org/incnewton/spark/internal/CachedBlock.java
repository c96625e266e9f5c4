package org.incnewton.spark.internal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.SparseRows;
import org.incnewton.internal.rows.Block;

/**
 * Consecutive rows of a partition, as Spark caches them. It holds only numbers and arrays, and is
 * not a record, so that Kryo can spill it too.
 */
final class CachedBlock implements Serializable {
  private static final long serialVersionUID = 1;

  /** From this share of stored entries, the dense kernels are faster for little more memory. */
  private static final double DENSE_SHARE = 0.4;

  final int partition;
  final long firstRow;
  final int columns;
  final double[] labels;
  private final @Nullable double[] weights;
  private final @Nullable double[] offsets;

  /** A dense block's rows, or a sparse block's entries in a single array. */
  private final double[][] values;

  private int[] starts = {};
  private int[] indices = {};
  private int longestRow;

  CachedBlock(
      int partition,
      long firstRow,
      List<Vector> rows,
      double[] labels,
      @Nullable double[] weights,
      @Nullable double[] offsets) {
    this.partition = partition;
    this.firstRow = firstRow;
    this.labels = labels;
    this.weights = weights;
    this.offsets = offsets;
    columns = rows.get(0).size();
    int entries = rows.stream().mapToInt(Vector::numActives).sum();
    values =
        entries >= DENSE_SHARE * columns * rows.size()
            ? rows.stream().map(Vector::toArray).toArray(double[][]::new)
            : new double[][] {compress(rows, entries)};
  }

  private double[] compress(List<Vector> rows, int entries) {
    double[] stored = new double[entries];
    indices = new int[entries];
    starts = new int[rows.size() + 1];
    for (int row = 0; row < rows.size(); row++) {
      SparseVector sparse = rows.get(row) instanceof SparseVector s ? s : rows.get(row).toSparse();
      int count = sparse.indices().length;
      System.arraycopy(sparse.indices(), 0, indices, starts[row], count);
      System.arraycopy(sparse.values(), 0, stored, starts[row], count);
      starts[row + 1] = starts[row] + count;
      longestRow = Math.max(longestRow, count);
    }
    return stored;
  }

  double largestLabel() {
    return Arrays.stream(labels).max().orElseThrow();
  }

  /** A view that copies nothing. */
  Block block() {
    // A partition has fewer than 2⁴⁰ rows, so no two blocks share this.
    long id = (long) partition << 40 | firstRow;
    return new Block(id, new LabelledRows(design(), labels, weights, offsets, List.of()));
  }

  private Design design() {
    if (starts.length == 0) {
      return new DoubleRows(values, columns);
    }
    List<SparseRows.Segment> whole = List.of(new SparseRows.Segment(starts, indices, values[0]));
    return new SparseRows(whole, 31, labels.length, columns, starts[labels.length], longestRow);
  }
}
