package org.incnewton.internal.proof;

import java.util.Arrays;
import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.batch.RowList;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.spi.RowRange;

/** Goes through some of a block's rows on the host, a batch at a time, with a point's margins. */
final class RowWalk {
  final RowBatch batch;
  private final LabelledRows rows;
  private final RowList list;
  private final double[] point;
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
    coefficients = new double[model.outputs()][];
    Arrays.setAll(coefficients, k -> Arrays.copyOfRange(point, k * width + 1, (k + 1) * width));
    sums = new double[model.outputs()][width];
    batch.begin(coefficients, sums);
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
    batch.addMargins(coefficients, margins);
  }

  /** Evaluates the batch's losses. */
  void evaluate(RowDuals duals) {
    duals.batch.count = batch.count;
    batch.gather(rows.labels(), duals.batch.labels);
    margins(duals.batch.margins);
    for (int i = 0; i < batch.count; i++) {
      duals.weights[i] = rows.weight(row(i));
      duals.batch.margins[0][i] += rows.offset(row(i));
    }
    duals.evaluate();
  }

  /** Adds each row times its slopes to the walk's sums. */
  void project(double[][] slopes) {
    batch.addGradients(slopes, sums);
  }

  /** Ends the walk, and adds those sums to a gradient's columns. */
  void addProjections(double[] gradient) {
    batch.end(sums);
    for (int k = 0; k < sums.length; k++) {
      for (int j = 1; j < width; j++) {
        gradient[k * width + j] += sums[k][j - 1];
      }
    }
  }
}
