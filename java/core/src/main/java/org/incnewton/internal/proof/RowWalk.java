package org.incnewton.internal.proof;

import java.util.Arrays;
import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.batch.RowList;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.RowDuals;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.spi.RowRange;

/** Goes through some of a block's rows on the host, a batch at a time, with a point's margins. */
final class RowWalk {
  /** With fewer entries than this for each column, rows are read one by one against the point. */
  private static final int FEW_ENTRIES = 4;

  final RowBatch batch;
  private final LabelledRows rows;
  private final RowList list;
  private final double[] point;

  /** Copies for the batch's own kernels; empty where those would outweigh the rows. */
  private final double[][] coefficients;

  private final double[][] sums;
  private final int width;
  private int next;

  /** Takes at most {@code most} rows, spread evenly. The point is in the user's coordinates. */
  RowWalk(LabelledRows rows, int most, RowModel model, double[] point) {
    this.rows = rows;
    this.point = point;
    width = model.width();
    int total = rows.rows();
    list = RowList.of(most < total ? RowRange.spread(0, most, total) : RowRange.all(total));
    batch = RowBatch.of(rows.design(), kernels(), model.outputs());
    double entries = (double) rows.design().entries() / total * list.rows().count();
    coefficients = new double[entries < (double) FEW_ENTRIES * width ? 0 : model.outputs()][];
    Arrays.setAll(coefficients, k -> Arrays.copyOfRange(point, k * width + 1, (k + 1) * width));
    sums = new double[coefficients.length][width];
    if (usesKernels()) {
      batch.begin(coefficients, sums);
    }
  }

  private boolean usesKernels() {
    return coefficients.length > 0;
  }

  static RowKernels kernels() {
    return Kernels.BEST.rows().get();
  }

  /** Moves to the next batch, if there is one. */
  boolean advance() {
    if (next == list.rows().to()) {
      return false;
    }
    batch.moveTo(list, next, list.rows().to());
    next += batch.count;
    return true;
  }

  /** The row at a place in the batch. */
  int row(int place) {
    return list.row(next - batch.count + place);
  }

  /** Overwrites {@code margins}, by output and row. They have no offset. */
  void margins(double[][] margins) {
    for (int k = 0; k < margins.length; k++) {
      Arrays.fill(margins[k], 0, batch.count, point[k * width]);
    }
    if (usesKernels()) {
      batch.addMargins(coefficients, margins);
      return;
    }
    for (int i = 0; i < batch.count; i++) {
      int entries = batch.read(row(i));
      for (int k = 0; k < margins.length; k++) {
        for (int e = 0; e < entries; e++) {
          margins[k][i] += batch.values[e] * point[k * width + 1 + batch.indices[e]];
        }
      }
    }
  }

  /** Evaluates the batch's losses. */
  void evaluate(RowDuals duals) {
    duals.batch.count = batch.count;
    batch.gather(rows.labels(), duals.batch.labels);
    margins(duals.batch.margins);
    for (int i = 0; i < batch.count; i++) {
      duals.batch.weights[i] = rows.weight(row(i));
      duals.batch.margins[0][i] += rows.offset(row(i));
    }
    duals.evaluate();
  }

  /** Adds each row times its slopes to a gradient's columns, by the end of the walk. */
  void project(double[][] slopes, double[] gradient) {
    if (usesKernels()) {
      batch.addGradients(slopes, sums);
      return;
    }
    for (int i = 0; i < batch.count; i++) {
      int entries = batch.read(row(i));
      for (int k = 0; k < slopes.length; k++) {
        for (int e = 0; e < entries; e++) {
          gradient[k * width + 1 + batch.indices[e]] += slopes[k][i] * batch.values[e];
        }
      }
    }
  }

  /** Ends the walk, with the gradient that {@link #project} was given. */
  void addProjections(double[] gradient) {
    if (usesKernels()) {
      batch.end(sums);
    }
    for (int k = 0; k < sums.length; k++) {
      for (int j = 1; j < width; j++) {
        gradient[k * width + j] += sums[k][j - 1];
      }
    }
  }
}
