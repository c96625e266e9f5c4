package org.incnewton.internal.cpu.kernel;

import org.incnewton.internal.data.ColumnSums;

/** {@link RowKernels} in plain Java. The vector kernels use its pieces for the ends of rows. */
public final class ScalarRowKernels extends Elementary implements RowKernels {
  private static final int PANEL_WIDTH = 2;

  @Override
  public int panelWidth() {
    return PANEL_WIDTH;
  }

  @Override
  public void multiplyColumns(
      double[] matrix, int at, int stride, int depth, int count, double[] into) {
    int line = count + OVERRUN;
    for (int j = 0; j < count; j += 2) {
      double s0 = 0, t0 = 0, s1 = 0, t1 = 0, s2 = 0, t2 = 0, s3 = 0, t3 = 0;
      for (int k = 0, row = at; k < depth; k++, row += stride) {
        double left = matrix[row + j];
        double right = matrix[row + j + 1];
        s0 += matrix[row] * left;
        t0 += matrix[row] * right;
        s1 += matrix[row + 1] * left;
        t1 += matrix[row + 1] * right;
        s2 += matrix[row + 2] * left;
        t2 += matrix[row + 2] * right;
        s3 += matrix[row + 3] * left;
        t3 += matrix[row + 3] * right;
      }
      into[j] = s0;
      into[j + 1] = t0;
      into[line + j] = s1;
      into[line + j + 1] = t1;
      into[2 * line + j] = s2;
      into[2 * line + j + 1] = t2;
      into[3 * line + j] = s3;
      into[3 * line + j + 1] = t3;
    }
  }

  @Override
  public void multiplyPanel(
      double[][] rows, int first, int at, double[] panel, int depth, double[] tile) {
    for (int i = first; i < first + PANEL_LINES; i++) {
      double[] row = rows[i];
      double left = 0;
      double right = 0;
      for (int k = 0; k < depth; k++) {
        left += row[at + k] * panel[k * PANEL_WIDTH];
        right += row[at + k] * panel[k * PANEL_WIDTH + 1];
      }
      tile[i * PANEL_WIDTH] += left;
      tile[i * PANEL_WIDTH + 1] += right;
    }
  }

  @Override
  public void gatherLines(
      int[] indices, double[] values, int count, double[] panel, double[] tile, int line) {
    double left = 0;
    double right = 0;
    for (int k = 0; k < count; k++) {
      left += values[k] * panel[indices[k] * PANEL_WIDTH];
      right += values[k] * panel[indices[k] * PANEL_WIDTH + 1];
    }
    tile[line * PANEL_WIDTH] = left;
    tile[line * PANEL_WIDTH + 1] = right;
  }

  @Override
  public void scatterLines(
      int[] indices, double[] values, int count, double[] tile, int line, double[] panel) {
    for (int k = 0; k < count; k++) {
      panel[indices[k] * PANEL_WIDTH] += values[k] * tile[line * PANEL_WIDTH];
      panel[indices[k] * PANEL_WIDTH + 1] += values[k] * tile[line * PANEL_WIDTH + 1];
    }
  }

  @Override
  public void combineRows(
      double[][] slopes, int first, double[][] rows, int count, int at, double[] tile) {
    for (int k = first; k < first + PANEL_LINES; k++) {
      double[] ofClass = slopes[k];
      double left = 0;
      double right = 0;
      for (int i = 0; i < count; i++) {
        left += ofClass[i] * rows[i][at];
        right += ofClass[i] * rows[i][at + 1];
      }
      tile[k * PANEL_WIDTH] += left;
      tile[k * PANEL_WIDTH + 1] += right;
    }
  }

  @Override
  public void addDots(
      double[][] rows, int count, boolean backward, double[] vector, double[] into) {
    for (int n = 0; n < count; n++) {
      int i = backward ? count - 1 - n : n;
      into[i] += dot(rows[i], vector, 0, vector.length);
    }
  }

  @Override
  public void addDots(float[][] rows, int count, boolean backward, double[] vector, double[] into) {
    for (int n = 0; n < count; n++) {
      int i = backward ? count - 1 - n : n;
      into[i] += dot(rows[i], vector, 0);
    }
  }

  static double dot(float[] row, double[] vector, int from) {
    double even = 0;
    double odd = 0;
    int j = from;
    for (; j + 1 < row.length; j += 2) {
      even += row[j] * vector[j];
      odd += row[j + 1] * vector[j + 1];
    }
    return j < row.length ? even + odd + row[j] * vector[j] : even + odd;
  }

  @Override
  public void addGradient(float[][] rows, int count, double[] slopes, double[] gradient) {
    for (int i = 0; i < count; i++) {
      addScaled(rows[i], slopes[i], gradient);
    }
  }

  static void addScaled(float[] row, double multiplier, double[] target) {
    for (int j = 0; j < row.length; j++) {
      target[j] += multiplier * row[j];
    }
  }

  @Override
  public void addMargins(
      double[][] rows, int count, int length, double[][] coefficients, double[][] margins) {
    for (int i = 0; i < count; i++) {
      for (int k = 0; k < coefficients.length; k++) {
        margins[k][i] += dot(rows[i], coefficients[k], 0, length);
      }
    }
  }

  @Override
  public double dot(double[] a, double[] b, int length) {
    return dot(a, b, 0, length);
  }

  public static double dot(double[] a, double[] b, int from, int to) {
    double even = 0;
    double odd = 0;
    int j = from;
    for (; j + 1 < to; j += 2) {
      even += a[j] * b[j];
      odd += a[j + 1] * b[j + 1];
    }
    return j < to ? even + odd + a[j] * b[j] : even + odd;
  }

  @Override
  public void addGradients(
      double[][] rows, int count, int length, double[][] slopes, double[][] gradients) {
    for (int i = 0; i < count; i++) {
      for (int k = 0; k < gradients.length; k++) {
        addScaled(rows[i], slopes[k][i], gradients[k], 0, length);
      }
    }
  }

  public static void addScaled(
      double[] source, double multiplier, double[] target, int from, int to) {
    for (int j = from; j < to; j++) {
      target[j] += multiplier * source[j];
    }
  }

  @Override
  public void addMoments(double[][] rows, int count, ColumnSums moments) {
    for (int i = 0; i < count; i++) {
      addMoments(rows[i], 0, moments);
    }
  }

  static void addMoments(double[] row, int from, ColumnSums moments) {
    for (int j = from; j < moments.origin.length; j++) {
      moments.add(j, row[j]);
    }
  }

  @Override
  public double squaredNorm(double[] row, double[] centers, double[] scales) {
    return squaredNorm(row, centers, scales, 0);
  }

  static double squaredNorm(double[] row, double[] centers, double[] scales, int from) {
    double sum = 0;
    for (int j = from; j < centers.length; j++) {
      double z = (row[j] - centers[j]) * scales[j];
      sum += z * z;
    }
    return sum;
  }

  @Override
  public void standardize(
      double[] row, double[] centers, double[] scales, double multiplier, double[] into) {
    standardize(row, centers, scales, multiplier, into, 0);
  }

  static void standardize(
      double[] row, double[] centers, double[] scales, double multiplier, double[] into, int from) {
    for (int j = from; j < centers.length; j++) {
      into[1 + j] = (row[j] - centers[j]) * scales[j] * multiplier;
    }
  }

  @Override
  public void narrow(double[] row, double[] centers, double[] scales, float[] into) {
    narrow(row, centers, scales, into, 0);
  }

  static void narrow(double[] row, double[] centers, double[] scales, float[] into, int from) {
    for (int j = from; j < centers.length; j++) {
      into[j] = (float) ((row[j] - centers[j]) * scales[j]);
    }
  }

  @Override
  public void widen(float[] row, double[] into) {
    widen(row, into, 0);
  }

  static void widen(float[] row, double[] into, int from) {
    for (int j = from; j < row.length; j++) {
      into[j] = row[j];
    }
  }

  @Override
  public void reflect(
      double[] top, int topAt, double[] block, int rows, double[] vector, double tau) {
    int width = ScalarDoubleTiles.WIDTH;
    for (int j = 0; j < width; j++) {
      double sum = top[topAt + j];
      for (int k = 0; k < rows; k++) {
        sum += vector[k] * block[k * width + j];
      }
      sum *= tau;
      top[topAt + j] = sum - top[topAt + j];
      for (int k = 0; k < rows; k++) {
        block[k * width + j] -= vector[k] * sum;
      }
    }
  }
}
