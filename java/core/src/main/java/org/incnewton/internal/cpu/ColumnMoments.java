package org.incnewton.internal.cpu;

import java.util.Arrays;
import java.util.function.Supplier;
import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.batch.RowList;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.spi.RowRange;

/**
 * Sums over each column's stored entries, taken about the first row so that a large mean cancels no
 * digits and a constant column comes out as exactly constant.
 */
public final class ColumnMoments extends ColumnSums {
  private static final long serialVersionUID = 1;

  private ColumnMoments(double[] origin) {
    super(origin);
  }

  /** One pass over a design that has at least one row. */
  static ColumnMoments of(Design design, Workers workers, Supplier<RowKernels> kernels) {
    RowBatch[] batches = new RowBatch[workers.threads()];
    Arrays.setAll(batches, worker -> RowBatch.of(design, kernels.get(), 1));
    double[] origin = aboutFirstRow(design).origin;
    RowRange all = RowRange.all(design.rows());
    RowList list = RowList.of(all);
    Chunks chunks = Chunks.of(all, design);
    ColumnMoments[] parts = new ColumnMoments[chunks.count()];
    workers.run(
        chunks.count(),
        (chunk, worker) -> {
          parts[chunk] = new ColumnMoments(origin);
          RowBatch batch = batches[worker];
          for (int from = chunks.from(chunk); from < chunks.to(chunk); from += batch.count) {
            batch.moveTo(list, from, chunks.to(chunk));
            batch.addMoments(parts[chunk]);
          }
        });
    for (int chunk = 1; chunk < parts.length; chunk++) {
      parts[0].absorb(parts[chunk]);
    }
    if (design instanceof DenseRows) {
      Arrays.fill(parts[0].counts, design.rows());
    }
    return parts[0];
  }

  /** No rows yet, about the first row of a design. */
  public static ColumnMoments aboutFirstRow(Design design) {
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    double[] origin = new double[design.columns()];
    for (int k = design.readRow(0, indices, values) - 1; k >= 0; k--) {
      origin[indices[k]] = values[k];
    }
    return new ColumnMoments(origin);
  }

  /** Adds a block of rows, on the calling thread. */
  public void addRows(Design design) {
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    for (int row = 0; row < design.rows(); row++) {
      for (int k = 0, count = design.readRow(row, indices, values); k < count; k++) {
        addCounted(indices[k], values[k]);
      }
    }
  }

  /** Adds sums that were taken about another origin. The extents become upper bounds. */
  public void absorb(ColumnMoments other) {
    for (int j = 0; j < origin.length; j++) {
      double shift = other.counts[j] == 0 ? 0 : other.origin[j] - origin[j];
      squares[j] += other.squares[j] + shift * (2 * other.sums[j] + shift * other.counts[j]);
      sums[j] += other.sums[j] + shift * other.counts[j];
      extents[j] = Math.max(extents[j], other.extents[j] + Math.abs(shift));
      counts[j] += other.counts[j];
    }
  }
}
