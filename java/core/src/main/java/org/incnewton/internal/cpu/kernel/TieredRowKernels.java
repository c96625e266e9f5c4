package org.incnewton.internal.cpu.kernel;

import org.incnewton.internal.data.ColumnSums;

/** {@link RowKernels} that change from scalar to vector as each {@link Kernel} says. */
final class TieredRowKernels extends Elementary implements RowKernels {
  private final RowKernels scalar = new ScalarRowKernels(VectorRowKernels.LANES);
  private final RowKernels compiled = new VectorRowKernels();

  private RowKernels form(Kernel kernel, long entries) {
    return kernel.isCompiled(entries) ? compiled : scalar;
  }

  private long panelWork(int depth) {
    return (long) depth * PANEL_LINES * panelWidth() / Kernel.TERMS_PER_ENTRY;
  }

  @Override
  public int panelWidth() {
    return 2 * VectorRowKernels.LANES;
  }

  @Override
  public void multiplyPanel(
      double[][] rows, int first, int at, double[] panel, int depth, double[] tile) {
    form(Kernel.MULTIPLY_PANEL, panelWork(depth))
        .multiplyPanel(rows, first, at, panel, depth, tile);
  }

  @Override
  public void combineRows(
      double[][] slopes, int first, double[][] rows, int count, int at, double[] tile) {
    form(Kernel.COMBINE_ROWS, panelWork(count)).combineRows(slopes, first, rows, count, at, tile);
  }

  @Override
  public void gatherLines(
      int[] indices, double[] values, int count, double[] panel, double[] tile, int line) {
    form(Kernel.GATHER_LINES, (long) count * panelWidth())
        .gatherLines(indices, values, count, panel, tile, line);
  }

  @Override
  public void scatterLines(
      int[] indices, double[] values, int count, double[] tile, int line, double[] panel) {
    form(Kernel.SCATTER_LINES, (long) count * panelWidth())
        .scatterLines(indices, values, count, tile, line, panel);
  }

  @Override
  public void multiplyColumns(
      double[] matrix, int at, int stride, int depth, int count, double[] into) {
    form(Kernel.MULTIPLY_COLUMNS, (long) depth * count)
        .multiplyColumns(matrix, at, stride, depth, count, into);
  }

  @Override
  public void addDots(
      double[][] rows, int count, boolean backward, double[] vector, double[] into) {
    form(Kernel.ADD_DOTS, (long) count * vector.length)
        .addDots(rows, count, backward, vector, into);
  }

  @Override
  public void addDots(float[][] rows, int count, boolean backward, double[] vector, double[] into) {
    form(Kernel.ADD_DOTS_OF_FLOATS, (long) count * vector.length)
        .addDots(rows, count, backward, vector, into);
  }

  @Override
  public void addGradient(float[][] rows, int count, double[] slopes, double[] gradient) {
    form(Kernel.ADD_GRADIENT, (long) count * rows[0].length)
        .addGradient(rows, count, slopes, gradient);
  }

  @Override
  public double dot(double[] a, double[] b, int length) {
    return form(Kernel.DOT, length).dot(a, b, length);
  }

  @Override
  public void addMargins(
      double[][] rows, int count, int length, double[][] coefficients, double[][] margins) {
    form(Kernel.ADD_MARGINS, (long) count * length * coefficients.length)
        .addMargins(rows, count, length, coefficients, margins);
  }

  @Override
  public void addGradients(
      double[][] rows, int count, int length, double[][] slopes, double[][] gradients) {
    form(Kernel.ADD_GRADIENTS, (long) count * length * gradients.length)
        .addGradients(rows, count, length, slopes, gradients);
  }

  @Override
  public void addMoments(double[][] rows, int count, ColumnSums moments) {
    form(Kernel.ADD_MOMENTS, (long) count * moments.origin.length).addMoments(rows, count, moments);
  }

  @Override
  public double squaredNorm(double[] row, double[] centers, double[] scales) {
    return form(Kernel.SQUARED_NORM, centers.length).squaredNorm(row, centers, scales);
  }

  @Override
  public void standardize(
      double[] row, double[] centers, double[] scales, double multiplier, double[] into) {
    form(Kernel.STANDARDIZE, centers.length).standardize(row, centers, scales, multiplier, into);
  }

  @Override
  public void narrow(double[] row, double[] centers, double[] scales, float[] into) {
    form(Kernel.NARROW, centers.length).narrow(row, centers, scales, into);
  }

  @Override
  public void widen(float[] row, double[] into) {
    form(Kernel.WIDEN, row.length).widen(row, into);
  }

  @Override
  public void reflect(
      double[] top, int topAt, double[] block, int rows, double[] vector, double tau) {
    form(Kernel.REFLECT, 2L * rows * ScalarDoubleTiles.WIDTH)
        .reflect(top, topAt, block, rows, vector, tau);
  }
}
