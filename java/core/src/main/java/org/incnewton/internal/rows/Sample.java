package org.incnewton.internal.rows;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.SparseRowsBuilder;
import org.incnewton.internal.spi.ImportanceSampling;

/**
 * A uniform sample of rows in bounded memory. Each row draws a key, and those with the least keys
 * stay, so two samples merge into one.
 */
public final class Sample implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int ROW_OVERHEAD = 100;
  private static final int[] ALL_COLUMNS = {};

  private record Row(
      double key, double label, double weight, double offset, int[] indices, double[] values)
      implements Serializable {
    long bytes() {
      return ROW_OVERHEAD + 4L * indices.length + 8L * values.length;
    }
  }

  private final long mostBytes;
  private final List<Row> kept = new ArrayList<>();
  private long bytes;
  private double keyLimit = 1;

  public Sample(long mostBytes) {
    this.mostBytes = mostBytes;
  }

  /** Offers a block's rows, and copies those that it keeps. */
  public void add(long blockId, LabelledRows rows) {
    Design design = rows.design();
    ImportanceSampling draws = new ImportanceSampling(0, ~blockId);
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    for (int row = 0; row < rows.rows(); row++) {
      double key = draws.uniform(row, 0);
      if (key < keyLimit) {
        int count = design.readRow(row, indices, values);
        keep(
            new Row(
                key,
                rows.labels()[row],
                rows.weight(row),
                rows.offset(row),
                design instanceof DenseRows ? ALL_COLUMNS : Arrays.copyOf(indices, count),
                Arrays.copyOf(values, count)));
      }
    }
  }

  public void absorb(Sample other) {
    keyLimit = Math.min(keyLimit, other.keyLimit);
    shrinkTo(mostBytes);
    for (Row row : other.kept) {
      if (row.key < keyLimit) {
        keep(row);
      }
    }
  }

  private void keep(Row row) {
    kept.add(row);
    bytes += row.bytes();
    if (bytes > mostBytes) {
      shrinkTo(mostBytes / 4 * 3);
    }
  }

  /** Drops the rows with the greatest keys, but never the last. */
  private void shrinkTo(long target) {
    kept.sort(Comparator.comparingDouble(Row::key));
    while (kept.size() > 1 && (bytes > target || kept.get(kept.size() - 1).key >= keyLimit)) {
      Row dropped = kept.remove(kept.size() - 1);
      bytes -= dropped.bytes();
      keyLimit = Math.min(keyLimit, dropped.key);
    }
  }

  /** The rows, which have weights, and offsets if asked for. */
  public LabelledRows rows(int columns, boolean offsets) {
    shrinkTo(mostBytes);
    return new LabelledRows(
        design(columns),
        kept.stream().mapToDouble(Row::label).toArray(),
        kept.stream().mapToDouble(Row::weight).toArray(),
        offsets ? kept.stream().mapToDouble(Row::offset).toArray() : null,
        List.of());
  }

  private Design design(int columns) {
    if (kept.stream().allMatch(row -> row.values.length == columns)) {
      return new DoubleRows(kept.stream().map(Row::values).toArray(double[][]::new), columns);
    }
    int[] all = new int[columns];
    Arrays.setAll(all, j -> j);
    SparseRowsBuilder builder = new SparseRowsBuilder();
    for (Row row : kept) {
      int count = row.values.length;
      builder.append(count == columns ? all : row.indices, row.values, 0, count);
    }
    return builder.build(columns);
  }
}
