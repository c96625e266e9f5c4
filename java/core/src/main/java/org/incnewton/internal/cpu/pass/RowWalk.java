package org.incnewton.internal.cpu.pass;

import java.util.Arrays;
import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.batch.RowList;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.spi.GlmProblem;

/** Goes through some rows on one thread, a batch at a time, with a point's margins. */
final class RowWalk {
  /** With fewer entries than this for each column, rows are read one by one against the point. */
  private static final int FEW_ENTRIES = 4;

  final RowBatch batch;
  private final RowList list;
  private final double[] point;

  /** Copies for the batch's own kernels; empty where those would outweigh the rows. */
  private final double[][] coefficients;

  private final double[][] sums;
  private final int width;
  private int next;

  /** The point is in the user's coordinates. */
  RowWalk(GlmProblem problem, RowList list, double[] point, RowKernels kernels) {
    this.list = list;
    this.point = point;
    width = problem.width();
    Design design = problem.design();
    batch = RowBatch.of(design, kernels, problem.outputs());
    double entries = (double) design.entries() / design.rows() * list.rows().count();
    coefficients = new double[entries < (double) FEW_ENTRIES * width ? 0 : problem.outputs()][];
    Arrays.setAll(coefficients, k -> Arrays.copyOfRange(point, k * width + 1, (k + 1) * width));
    sums = new double[coefficients.length][width];
    if (usesKernels()) {
      batch.begin(coefficients, sums);
    }
  }

  private boolean usesKernels() {
    return coefficients.length > 0;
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
