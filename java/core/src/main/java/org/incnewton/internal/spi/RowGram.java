package org.incnewton.internal.spi;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.ByColumn;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;

/** The products of every row with every other, as a rank-k update whose terms are the columns. */
final class RowGram {
  /** The columns that go to the device at a time: few enough to stay in cache. */
  private static final int PANEL = 768;

  /** A column that more than this share of the rows store is cheaper to treat as dense. */
  private static final double DENSE_SHARE = 0.15;

  private final Design design;
  private final double[] centers;
  private final @Nullable double[] scales;
  private final Curvature sum;
  private final double[][] panel;
  private int held;

  private RowGram(
      Design design, @Nullable double[] centers, @Nullable double[] scales, Curvature sum) {
    this.design = design;
    this.centers = centers == null ? new double[design.columns()] : centers;
    this.scales = scales;
    this.sum = sum;
    panel = new double[Math.min(PANEL, design.columns())][design.rows()];
  }

  /** See {@link Backend#rowGram}. */
  static double[][] of(
      Backend backend, Design design, @Nullable double[] centers, @Nullable double[] scales) {
    try (Curvature sum = backend.curvature(design.rows(), Precision.FLOAT64)) {
      RowGram gram = new RowGram(design, centers, scales, sum);
      double[][] matrix = design instanceof DenseRows dense ? gram.dense(dense) : gram.sparse();
      for (int i = 0; i < matrix.length; i++) {
        for (int k = 0; k < i; k++) {
          matrix[i][k] = matrix[k][i];
        }
      }
      return matrix;
    }
  }

  private double scale(int column) {
    return scales == null ? 1 : scales[column];
  }

  private double[][] dense(DenseRows rows) {
    double[][] pieces = new double[Math.min(8, rows.rows())][panel.length];
    for (int first = 0; first < rows.columns(); first += panel.length) {
      held = Math.min(panel.length, rows.columns() - first);
      for (int row = 0; row < rows.rows(); row += pieces.length) {
        int count = Math.min(pieces.length, rows.rows() - row);
        for (int i = 0; i < count; i++) {
          rows.readColumns(row + i, first, held, pieces[i]);
        }
        transpose(pieces, count, first, row);
      }
      flush();
    }
    return sum.readHessian();
  }

  /** Takes several rows at once, so that each store fills a cache line of the panel. */
  private void transpose(double[][] pieces, int count, int firstColumn, int firstRow) {
    for (int j = 0; j < held; j++) {
      double[] column = panel[j];
      double center = centers[firstColumn + j];
      double scale = scale(firstColumn + j);
      for (int i = 0; i < count; i++) {
        column[firstRow + i] = (pieces[i][j] - center) * scale;
      }
    }
  }

  private void flush() {
    if (held > 0) {
      sum.addRows(panel, held);
    }
    held = 0;
  }

  private double[][] sparse() {
    ByColumn columns = ByColumn.of(design);
    for (int j = 0; j < design.columns(); j++) {
      if (isDense(columns, j)) {
        double[] column = panel[held++];
        Arrays.fill(column, -centers[j] * scale(j));
        for (int at = columns.starts()[j]; at < columns.starts()[j + 1]; at++) {
          column[columns.rows()[at]] = (columns.values()[at] - centers[j]) * scale(j);
        }
        if (held == panel.length) {
          flush();
        }
      }
    }
    flush();
    double[][] matrix = sum.readHessian();
    for (int j = 0; j < design.columns(); j++) {
      if (!isDense(columns, j)) {
        addProducts(columns, j, scale(j), matrix);
      }
    }
    return matrix;
  }

  private boolean isDense(ByColumn columns, int j) {
    return centers[j] != 0
        || columns.starts()[j + 1] - columns.starts()[j] > DENSE_SHARE * design.rows();
  }

  private static void addProducts(ByColumn columns, int j, double scale, double[][] upper) {
    int[] rows = columns.rows();
    double[] values = columns.values();
    for (int a = columns.starts()[j], end = columns.starts()[j + 1]; a < end; a++) {
      double[] line = upper[rows[a]];
      double value = values[a] * scale;
      for (int b = a; b < end; b++) {
        line[rows[b]] += value * (values[b] * scale);
      }
    }
  }
}
