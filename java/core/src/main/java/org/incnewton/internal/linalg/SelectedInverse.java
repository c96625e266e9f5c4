package org.incnewton.internal.linalg;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;

/**
 * The entries of Z = (UᵀU)⁻¹ that lie in the pattern of U, by Takahashi's equations. UZ is lower
 * triangular, so each row of Z follows from the later rows, and needs only entries in that pattern.
 */
final class SelectedInverse {
  private final CholeskyPlan plan;
  private final SparseTriangle upper;

  /** Laid out as U is. */
  private final double[] inverse;

  /** Both triangles of Z, on the columns of one supernode. */
  private final double[][] block;

  SelectedInverse(CholeskyPlan plan, SparseTriangle upper) {
    this.plan = plan;
    this.upper = upper;
    inverse = new double[upper.entries.length];
    block = new double[upper.widest][upper.widest];
    for (int s = plan.supernodes() - 1; s >= 0; s--) {
      for (int i = plan.rows(s); i < plan.width(s); i++) {
        gatherRow(s, i);
      }
      for (int i = plan.rows(s) - 1; i >= 0; i--) {
        solveRow(s, i);
      }
    }
  }

  /** By row of the factor. */
  double[] diagonal() {
    double[] diagonal = new double[upper.inversePivots.length];
    Arrays.setAll(diagonal, row -> inverse[plan.diagonal(row)]);
    return diagonal;
  }

  /** Copies a finished row, that of a supernode's column i, into the block. */
  private void gatherRow(int s, int i) {
    int[] columns = plan.columns;
    int row = columns[plan.firstColumns[s] + i];
    int owner = plan.supernodeOfRow[row];
    int own = plan.firstColumns[owner] + row - plan.firstRows[owner];
    int shift = plan.diagonal(row) - own;
    for (int j = i, at = own; j < plan.width(s); j++) {
      while (columns[at] != columns[plan.firstColumns[s] + j]) {
        at++;
      }
      block[i][j] = inverse[at + shift];
      block[j][i] = block[i][j];
    }
  }

  private void solveRow(int s, int i) {
    int width = plan.width(s);
    int at = plan.offsets[s] + i * width;
    double scale = upper.inversePivots[plan.firstRows[s] + i];
    double[] row = block[i];
    Arrays.fill(row, i, width, 0);
    for (int k = i + 1; k < width; k++) {
      ScalarRowKernels.addScaled(block[k], -scale * upper.entries[at + k], row, i + 1, width);
    }
    double own = scale;
    for (int k = i + 1; k < width; k++) {
      own -= upper.entries[at + k] * row[k];
      block[k][i] = row[k];
    }
    row[i] = own * scale;
    System.arraycopy(row, i, inverse, at + i, width - i);
  }
}
