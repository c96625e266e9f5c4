package org.incnewton.internal.cpu.batch;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.SparseRows;
import org.incnewton.internal.spi.LossBatch;

/**
 * One thread's view of a few rows, few enough to stay in cache between the margins and the
 * gradient. There is a subclass for each layout.
 */
public abstract class RowBatch {
  final int[] rows = new int[LossBatch.CAPACITY];
  public int count;
  boolean consecutive;

  /** One row's stored entries, after {@link #read}. */
  public final int[] indices;

  public final double[] values;

  /** Those of the thread that owns the batch. */
  public final RowKernels kernels;

  private final Design design;

  RowBatch(Design design, RowKernels kernels) {
    this.kernels = kernels;
    this.design = design;
    indices = new int[design.longestRow()];
    values = new double[design.longestRow()];
  }

  public static RowBatch of(Design design, RowKernels kernels, int outputs) {
    if (design instanceof DenseRows dense) {
      return DenseBatch.of(dense, kernels, outputs);
    }
    if (design instanceof SparseRows sparse) {
      return outputs >= Chunks.MANY_OUTPUTS
          ? new SparseClassBatch(sparse, kernels, outputs)
          : new SparseBatch(sparse, kernels);
    }
    return new CodedBatch((CodedColumns) design, kernels);
  }

  public int capacity() {
    return LossBatch.CAPACITY;
  }

  /** Moves to the rows from position {@code from}: as many as fit, up to {@code to}. */
  public void moveTo(RowList block, int from, int to) {
    count = Math.min(capacity(), to - from);
    consecutive = block.isConsecutive();
    for (int i = 0; i < count; i++) {
      rows[i] = block.row(from + i);
    }
  }

  /** Copies the batch's entries of an array that has one for every row. */
  public final void gather(double[] byRow, double[] into) {
    if (consecutive) {
      System.arraycopy(byRow, rows[0], into, 0, count);
      return;
    }
    for (int i = 0; i < count; i++) {
      into[i] = byRow[rows[i]];
    }
  }

  /** The reverse of {@link #gather}. */
  public final void scatter(double[] from, double[] byRow) {
    if (consecutive) {
      System.arraycopy(from, 0, byRow, rows[0], count);
      return;
    }
    for (int i = 0; i < count; i++) {
      byRow[rows[i]] = from[i];
    }
  }

  /**
   * Reads any row of the data into {@link #indices} and {@link #values}, and counts its entries.
   */
  public final int read(int row) {
    return design.readRow(row, indices, values);
  }

  /** Comes before a run of batches that share these coefficients and gradients. */
  public void begin(double[][] coefficients, double[][] gradients) {
    for (double[] gradient : gradients) {
      Arrays.fill(gradient, 0);
    }
  }

  /** Ends that run. Only then must the gradients hold their sums. */
  public void end(double[][] gradients) {}

  /** Room for two numbers for each column and the intercept, to be used between such runs. */
  public double[] scratch() {
    return new double[2 * (design.columns() + 1)];
  }

  /** Gives back what {@link #begin} has taken. */
  public void freeScratch() {}

  /** margins[k][i] += row i · coefficients[k]. */
  public abstract void addMargins(double[][] coefficients, double[][] margins);

  /** gradients[k] += Σ slopes[k][i] × row i. */
  public abstract void addGradients(double[][] slopes, double[][] gradients);

  public abstract void addMoments(ColumnSums moments);

  /** Sets norms[row] = 1 + Σ ((x − centers) × scales)² over the stored entries of each row. */
  public abstract void storeNorms(double[] centers, double[] scales, float[] norms);

  /** Overwrites {@code into} with multiplier × z, for any row of the data. */
  public void standardize(
      int row, double[] centers, double[] scales, double multiplier, double[] into) {
    Arrays.fill(into, 0, 1 + centers.length, 0);
    into[0] = multiplier;
    for (int k = read(row) - 1; k >= 0; k--) {
      int j = indices[k];
      into[1 + j] = (values[k] - centers[j]) * scales[j] * multiplier;
    }
  }
}
