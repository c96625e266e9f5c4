package org.incnewton.internal.cpu.kernel;

import static org.incnewton.internal.cpu.kernel.VectorRowKernels.LANES;
import static org.incnewton.internal.cpu.kernel.VectorRowKernels.all;
import static org.incnewton.internal.cpu.kernel.VectorRowKernels.load;

import jdk.incubator.vector.DoubleVector;

/**
 * The matrix products of {@link RowKernels}, with the Vector API. Each holds up to five lines by
 * two vectors: ten sums, the most that the compiler keeps in 16 registers.
 */
final class VectorPanelProducts {
  private VectorPanelProducts() {}

  /** Two vectors of each of the four lines of the result, from entry j on. */
  static void multiplyColumns(
      double[] matrix, int at, int stride, int depth, int j, int line, double[] into) {
    DoubleVector s0 = all(0), t0 = s0, s1 = s0, t1 = s0, s2 = s0, t2 = s0, s3 = s0, t3 = s0;
    for (int k = 0, row = at; k < depth; k++, row += stride) {
      DoubleVector left = load(matrix, row + j);
      DoubleVector right = load(matrix, row + j + LANES);
      DoubleVector x = all(matrix[row]);
      s0 = x.fma(left, s0);
      t0 = x.fma(right, t0);
      x = all(matrix[row + 1]);
      s1 = x.fma(left, s1);
      t1 = x.fma(right, t1);
      x = all(matrix[row + 2]);
      s2 = x.fma(left, s2);
      t2 = x.fma(right, t2);
      x = all(matrix[row + 3]);
      s3 = x.fma(left, s3);
      t3 = x.fma(right, t3);
    }
    s0.intoArray(into, j);
    t0.intoArray(into, j + LANES);
    s1.intoArray(into, line + j);
    t1.intoArray(into, line + j + LANES);
    s2.intoArray(into, 2 * line + j);
    t2.intoArray(into, 2 * line + j + LANES);
    s3.intoArray(into, 3 * line + j);
    t3.intoArray(into, 3 * line + j + LANES);
  }

  static void multiplyPanel(
      double[][] rows, int first, int at, double[] panel, int depth, double[] tile) {
    double[] r0 = rows[first], r1 = rows[first + 1], r2 = rows[first + 2];
    double[] r3 = rows[first + 3], r4 = rows[first + 4];
    int line = first * 2 * LANES;
    DoubleVector s0 = load(tile, line), t0 = load(tile, line + LANES);
    DoubleVector s1 = load(tile, line + 2 * LANES), t1 = load(tile, line + 3 * LANES);
    DoubleVector s2 = load(tile, line + 4 * LANES), t2 = load(tile, line + 5 * LANES);
    DoubleVector s3 = load(tile, line + 6 * LANES), t3 = load(tile, line + 7 * LANES);
    DoubleVector s4 = load(tile, line + 8 * LANES), t4 = load(tile, line + 9 * LANES);
    for (int k = 0; k < depth; k++) {
      DoubleVector left = load(panel, k * 2 * LANES);
      DoubleVector right = load(panel, k * 2 * LANES + LANES);
      DoubleVector x = all(r0[at + k]);
      s0 = x.fma(left, s0);
      t0 = x.fma(right, t0);
      x = all(r1[at + k]);
      s1 = x.fma(left, s1);
      t1 = x.fma(right, t1);
      x = all(r2[at + k]);
      s2 = x.fma(left, s2);
      t2 = x.fma(right, t2);
      x = all(r3[at + k]);
      s3 = x.fma(left, s3);
      t3 = x.fma(right, t3);
      x = all(r4[at + k]);
      s4 = x.fma(left, s4);
      t4 = x.fma(right, t4);
    }
    s0.intoArray(tile, line);
    t0.intoArray(tile, line + LANES);
    s1.intoArray(tile, line + 2 * LANES);
    t1.intoArray(tile, line + 3 * LANES);
    s2.intoArray(tile, line + 4 * LANES);
    t2.intoArray(tile, line + 5 * LANES);
    s3.intoArray(tile, line + 6 * LANES);
    t3.intoArray(tile, line + 7 * LANES);
    s4.intoArray(tile, line + 8 * LANES);
    t4.intoArray(tile, line + 9 * LANES);
  }

  static void combineRows(
      double[][] slopes, int first, double[][] rows, int count, int at, double[] tile) {
    double[] r0 = slopes[first], r1 = slopes[first + 1], r2 = slopes[first + 2];
    double[] r3 = slopes[first + 3], r4 = slopes[first + 4];
    int line = first * 2 * LANES;
    DoubleVector s0 = load(tile, line), t0 = load(tile, line + LANES);
    DoubleVector s1 = load(tile, line + 2 * LANES), t1 = load(tile, line + 3 * LANES);
    DoubleVector s2 = load(tile, line + 4 * LANES), t2 = load(tile, line + 5 * LANES);
    DoubleVector s3 = load(tile, line + 6 * LANES), t3 = load(tile, line + 7 * LANES);
    DoubleVector s4 = load(tile, line + 8 * LANES), t4 = load(tile, line + 9 * LANES);
    for (int k = 0; k < count; k++) {
      double[] row = rows[k];
      DoubleVector left = load(row, at);
      DoubleVector right = load(row, at + LANES);
      DoubleVector x = all(r0[k]);
      s0 = x.fma(left, s0);
      t0 = x.fma(right, t0);
      x = all(r1[k]);
      s1 = x.fma(left, s1);
      t1 = x.fma(right, t1);
      x = all(r2[k]);
      s2 = x.fma(left, s2);
      t2 = x.fma(right, t2);
      x = all(r3[k]);
      s3 = x.fma(left, s3);
      t3 = x.fma(right, t3);
      x = all(r4[k]);
      s4 = x.fma(left, s4);
      t4 = x.fma(right, t4);
    }
    s0.intoArray(tile, line);
    t0.intoArray(tile, line + LANES);
    s1.intoArray(tile, line + 2 * LANES);
    t1.intoArray(tile, line + 3 * LANES);
    s2.intoArray(tile, line + 4 * LANES);
    t2.intoArray(tile, line + 5 * LANES);
    s3.intoArray(tile, line + 6 * LANES);
    t3.intoArray(tile, line + 7 * LANES);
    s4.intoArray(tile, line + 8 * LANES);
    t4.intoArray(tile, line + 9 * LANES);
  }

  static void gatherLines(
      int[] indices, double[] values, int count, double[] panel, double[] tile, int line) {
    DoubleVector left = all(0), right = left;
    for (int k = 0; k < count; k++) {
      DoubleVector x = all(values[k]);
      left = x.fma(load(panel, indices[k] * 2 * LANES), left);
      right = x.fma(load(panel, indices[k] * 2 * LANES + LANES), right);
    }
    left.intoArray(tile, line * 2 * LANES);
    right.intoArray(tile, line * 2 * LANES + LANES);
  }

  static void scatterLines(
      int[] indices, double[] values, int count, double[] tile, int line, double[] panel) {
    DoubleVector left = load(tile, line * 2 * LANES), right = load(tile, line * 2 * LANES + LANES);
    for (int k = 0; k < count; k++) {
      DoubleVector x = all(values[k]);
      int at = indices[k] * 2 * LANES;
      x.fma(left, load(panel, at)).intoArray(panel, at);
      x.fma(right, load(panel, at + LANES)).intoArray(panel, at + LANES);
    }
  }
}
