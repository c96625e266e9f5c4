package org.incnewton.internal.cpu.batch;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;
import org.incnewton.internal.data.SparseRows;

/**
 * Sparse rows under many classes. Coefficients and gradients are held by column, so that an entry
 * of a row meets all its classes in a few neighbouring cache lines.
 */
public final class SparseClassBatch extends SparseBatch {
  /** The columns that are transposed together, while their lines stay in the first-level cache. */
  private static final int TRANSPOSED_COLUMNS = 16;

  private final int classes;
  private final int columns;

  /** By column and class. */
  private double[][] coefficientLines = {};

  private double[][] gradientLines = {};

  /** One row's margins or slopes, and the lines of its entries, as the kernels take them. */
  private final double[][] ofRow;

  private final double[][] lines;
  private final double[][] entries;

  SparseClassBatch(SparseRows design, RowKernels kernels, int classes) {
    super(design, kernels);
    this.classes = classes;
    columns = design.columns();
    ofRow = new double[1][classes];
    lines = new double[design.longestRow()][];
    entries = new double[][] {values};
  }

  @Override
  public void begin(double[][] coefficients, double[][] gradients) {
    if (coefficientLines.length < columns) {
      coefficientLines = new double[columns][classes];
      gradientLines = new double[columns][classes];
    }
    for (int from = 0; from < columns; from += TRANSPOSED_COLUMNS) {
      int to = Math.min(columns, from + TRANSPOSED_COLUMNS);
      for (int k = 0; k < classes; k++) {
        double[] ofClass = coefficients[k];
        for (int j = from; j < to; j++) {
          coefficientLines[j][k] = ofClass[j];
        }
      }
    }
    for (double[] line : gradientLines) {
      Arrays.fill(line, 0);
    }
    for (double[] gradient : gradients) {
      gradient[columns] = 0;
    }
  }

  @Override
  public void end(double[][] gradients) {
    for (int from = 0; from < columns; from += TRANSPOSED_COLUMNS) {
      int to = Math.min(columns, from + TRANSPOSED_COLUMNS);
      for (int k = 0; k < classes; k++) {
        double[] ofClass = gradients[k];
        for (int j = from; j < to; j++) {
          ofClass[j] = gradientLines[j][k];
        }
      }
    }
  }

  @Override
  public void freeScratch() {
    coefficientLines = new double[0][];
    gradientLines = coefficientLines;
    Arrays.fill(lines, null);
  }

  @Override
  public void addMargins(double[][] coefficients, double[][] margins) {
    double[] sums = ofRow[0];
    for (int i = 0; i < count; i++) {
      int stored = read(rows[i]);
      for (int e = 0; e < stored; e++) {
        lines[e] = coefficientLines[indices[e]];
      }
      Arrays.fill(sums, 0);
      kernels.addGradients(lines, stored, classes, entries, ofRow);
      for (int k = 0; k < classes; k++) {
        margins[k][i] += sums[k];
      }
    }
  }

  @Override
  public void addGradients(double[][] slopes, double[][] gradients) {
    for (int i = 0; i < count; i++) {
      addRow(slopes, i, read(rows[i]));
    }
  }

  /** {@link #addGradients} with z² in place of each stored entry. */
  public void addSquares(double[][] weights, double[] centers, double[] scales) {
    for (int i = 0; i < count; i++) {
      int stored = read(rows[i]);
      for (int e = 0; e < stored; e++) {
        double z = (values[e] - centers[indices[e]]) * scales[indices[e]];
        values[e] = z * z;
      }
      addRow(weights, i, stored);
    }
  }

  /** Adds the row that was last read, times the multipliers at its place in the batch. */
  private void addRow(double[][] multipliers, int place, int stored) {
    double[] byClass = ofRow[0];
    for (int k = 0; k < classes; k++) {
      byClass[k] = multipliers[k][place];
    }
    for (int e = 0; e < stored; e++) {
      ScalarRowKernels.addScaled(byClass, values[e], gradientLines[indices[e]], 0, classes);
    }
  }
}
