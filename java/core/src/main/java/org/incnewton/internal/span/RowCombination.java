package org.incnewton.internal.span;

import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;

/**
 * Xᵀα for each output. It runs once in a fit, so its loops are plain ones, which are quick long
 * before the JIT has compiled a vector kernel.
 */
final class RowCombination {
  /** The sums of so many columns stay in cache while the rows go by. */
  private static final int BLOCK = 1024;

  private static final int ROWS_AT_ONCE = 4;

  private RowCombination() {}

  static double[][] of(Design design, double[][] alphas, int threads) {
    double[][] sums = new double[alphas.length][design.columns()];
    if (design instanceof DenseRows dense) {
      try (Workers workers = new Workers(threads)) {
        int blocks = (design.columns() + BLOCK - 1) / BLOCK;
        workers.run(blocks, (block, worker) -> addBlock(dense, alphas, block * BLOCK, sums));
      }
      return sums;
    }
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    for (int row = 0; row < design.rows(); row++) {
      int count = design.readRow(row, indices, values);
      for (int k = 0; k < alphas.length; k++) {
        for (int entry = 0; entry < count; entry++) {
          sums[k][indices[entry]] += alphas[k][row] * values[entry];
        }
      }
    }
    return sums;
  }

  private static void addBlock(DenseRows design, double[][] alphas, int first, double[][] sums) {
    int length = Math.min(BLOCK, design.columns() - first);
    double[][] pieces = new double[ROWS_AT_ONCE][length];
    double[][] parts = new double[alphas.length][length];
    double[] shares = new double[ROWS_AT_ONCE];
    for (int row = 0; row < design.rows(); row += ROWS_AT_ONCE) {
      int count = Math.min(ROWS_AT_ONCE, design.rows() - row);
      for (int i = 0; i < count; i++) {
        design.readColumns(row + i, first, length, pieces[i]);
      }
      for (int k = 0; k < alphas.length; k++) {
        for (int i = 0; i < ROWS_AT_ONCE; i++) {
          shares[i] = i < count ? alphas[k][row + i] : 0;
        }
        add(pieces, shares, parts[k]);
      }
    }
    for (int k = 0; k < alphas.length; k++) {
      System.arraycopy(parts[k], 0, sums[k], first, length);
    }
  }

  private static void add(double[][] pieces, double[] shares, double[] into) {
    double[] r0 = pieces[0], r1 = pieces[1], r2 = pieces[2], r3 = pieces[3];
    double a0 = shares[0], a1 = shares[1], a2 = shares[2], a3 = shares[3];
    for (int j = 0; j < into.length; j++) {
      into[j] += a0 * r0[j] + a1 * r1[j] + a2 * r2[j] + a3 * r3[j];
    }
  }
}
