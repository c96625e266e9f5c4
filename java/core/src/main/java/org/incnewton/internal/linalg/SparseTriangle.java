package org.incnewton.internal.linalg;

import java.util.stream.IntStream;
import org.incnewton.internal.cpu.kernel.RowKernels;

/** The factor U of a {@link SparseCholesky}, and substitution in it. */
final class SparseTriangle {
  /** The entries above the diagonal, as the plan lays them out. */
  final double[] entries;

  /** By row, 1 / its diagonal entry; 0 for a row that is left out or dependent. */
  final double[] inversePivots;

  /** The most columns in a supernode. */
  final int widest;

  private final CholeskyPlan plan;
  private final double[] byRow;
  private final double[] gathered;

  SparseTriangle(CholeskyPlan plan) {
    this.plan = plan;
    entries = new double[(int) plan.fill() + RowKernels.OVERRUN];
    inversePivots = new double[plan.pattern.dimension()];
    byRow = new double[inversePivots.length];
    widest = IntStream.range(0, plan.supernodes()).map(plan::width).max().orElse(0);
    gathered = new double[widest];
  }

  /** Replaces a vector, by unknown, by (UᵀU)⁻¹ × it. */
  void solve(double[] vector) {
    int[] unknowns = plan.tree.unknowns;
    for (int row = 0; row < byRow.length; row++) {
      byRow[row] = vector[unknowns[row]];
    }
    for (int s = 0; s < plan.supernodes(); s++) {
      substituteForward(s);
    }
    if (byRow.length > 0) {
      substituteBack(byRow, 0, byRow.length);
    }
    for (int row = 0; row < byRow.length; row++) {
      vector[unknowns[row]] = byRow[row];
    }
  }

  private void substituteForward(int s) {
    int width = gather(byRow, s);
    for (int i = 0; i < plan.rows(s); i++) {
      double solved = gathered[i] * inversePivots[plan.firstRows[s] + i];
      gathered[i] = solved;
      int at = plan.offsets[s] + i * width;
      for (int j = i + 1; j < width; j++) {
        gathered[j] -= solved * entries[at + j];
      }
    }
    for (int j = 0; j < width; j++) {
      byRow[plan.columns[plan.firstColumns[s] + j]] = gathered[j];
    }
  }

  /** Solves with U for the rows from a supernode's first up to {@code toRow}, given the rest. */
  void substituteBack(double[] vector, int fromSupernode, int toRow) {
    for (int s = plan.supernodeOfRow[Math.max(0, toRow - 1)]; s >= fromSupernode; s--) {
      int width = gather(vector, s);
      int first = plan.firstRows[s];
      for (int i = Math.min(plan.rows(s), toRow - first) - 1; i >= 0; i--) {
        double known = dot(plan.offsets[s] + i * width, i + 1, width);
        gathered[i] = (gathered[i] - known) * inversePivots[first + i];
        vector[first + i] = gathered[i];
      }
    }
  }

  private double dot(int at, int from, int to) {
    double even = 0;
    double odd = 0;
    int j = from;
    for (; j + 1 < to; j += 2) {
      even += entries[at + j] * gathered[j];
      odd += entries[at + j + 1] * gathered[j + 1];
    }
    return j < to ? even + odd + entries[at + j] * gathered[j] : even + odd;
  }

  private int gather(double[] vector, int s) {
    int width = plan.width(s);
    for (int j = 0; j < width; j++) {
      gathered[j] = vector[plan.columns[plan.firstColumns[s] + j]];
    }
    return width;
  }

  /** A vector in the order of the factor's rows, put in the order of the unknowns. */
  double[] byUnknown(double[] vector) {
    double[] result = new double[vector.length];
    for (int row = 0; row < vector.length; row++) {
      result[plan.tree.unknowns[row]] = vector[row];
    }
    return result;
  }
}
