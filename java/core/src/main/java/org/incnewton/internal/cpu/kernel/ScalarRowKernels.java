package org.incnewton.internal.cpu.kernel;

import static org.incnewton.internal.cpu.kernel.Jit.fma;

import org.incnewton.internal.data.ColumnSums;

/**
 * {@link RowKernels} in plain Java. Each adds in the order of the vector kernel with so many lanes,
 * and so gives the same bits. The vector kernels use its pieces for the ends of rows.
 */
public final class ScalarRowKernels extends Elementary implements RowKernels {
  private final int lanes;

  /** The lanes are a power of two, and at least 2. */
  ScalarRowKernels(int lanes) {
    this.lanes = lanes;
  }

  @Override
  public int panelWidth() {
    return 2 * lanes;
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
        s0 = fma(matrix[row], left, s0);
        t0 = fma(matrix[row], right, t0);
        s1 = fma(matrix[row + 1], left, s1);
        t1 = fma(matrix[row + 1], right, t1);
        s2 = fma(matrix[row + 2], left, s2);
        t2 = fma(matrix[row + 2], right, t2);
        s3 = fma(matrix[row + 3], left, s3);
        t3 = fma(matrix[row + 3], right, t3);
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
    int width = panelWidth();
    for (int i = first; i < first + PANEL_LINES; i++) {
      double[] row = rows[i];
      for (int j = 0, to = i * width; j < width; j += 4, to += 4) {
        double s0 = tile[to], s1 = tile[to + 1], s2 = tile[to + 2], s3 = tile[to + 3];
        for (int k = 0, line = j; k < depth; k++, line += width) {
          double x = row[at + k];
          s0 = fma(x, panel[line], s0);
          s1 = fma(x, panel[line + 1], s1);
          s2 = fma(x, panel[line + 2], s2);
          s3 = fma(x, panel[line + 3], s3);
        }
        store(tile, to, s0, s1, s2, s3);
      }
    }
  }

  private static void store(double[] tile, int at, double s0, double s1, double s2, double s3) {
    tile[at] = s0;
    tile[at + 1] = s1;
    tile[at + 2] = s2;
    tile[at + 3] = s3;
  }

  @Override
  public void gatherLines(
      int[] indices, double[] values, int count, double[] panel, double[] tile, int line) {
    int width = panelWidth();
    for (int j = 0; j < width; j += 4) {
      double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
      for (int k = 0; k < count; k++) {
        int at = indices[k] * width + j;
        s0 = fma(values[k], panel[at], s0);
        s1 = fma(values[k], panel[at + 1], s1);
        s2 = fma(values[k], panel[at + 2], s2);
        s3 = fma(values[k], panel[at + 3], s3);
      }
      store(tile, line * width + j, s0, s1, s2, s3);
    }
  }

  @Override
  public void scatterLines(
      int[] indices, double[] values, int count, double[] tile, int line, double[] panel) {
    int width = panelWidth();
    for (int k = 0; k < count; k++) {
      for (int j = 0, at = indices[k] * width; j < width; j++, at++) {
        panel[at] = fma(values[k], tile[line * width + j], panel[at]);
      }
    }
  }

  @Override
  public void combineRows(
      double[][] slopes, int first, double[][] rows, int count, int at, double[] tile) {
    int width = panelWidth();
    for (int k = first; k < first + PANEL_LINES; k++) {
      double[] ofClass = slopes[k];
      for (int j = at, to = k * width; j < at + width; j += 4, to += 4) {
        double s0 = tile[to], s1 = tile[to + 1], s2 = tile[to + 2], s3 = tile[to + 3];
        for (int i = 0; i < count; i++) {
          double[] row = rows[i];
          s0 = fma(ofClass[i], row[j], s0);
          s1 = fma(ofClass[i], row[j + 1], s1);
          s2 = fma(ofClass[i], row[j + 2], s2);
          s3 = fma(ofClass[i], row[j + 3], s3);
        }
        store(tile, to, s0, s1, s2, s3);
      }
    }
  }

  @Override
  public void addDots(
      double[][] rows, int count, boolean backward, double[] vector, double[] into) {
    for (int n = 0; n < count; n++) {
      int i = backward ? count - 1 - n : n;
      into[i] += dotByLanes(rows[i], vector, vector.length);
    }
  }

  private double dotByLanes(double[] row, double[] vector, int length) {
    int bound = length & -lanes;
    double sum = 0;
    for (int lane = 0; lane < lanes; lane += 2) {
      double even = 0;
      double odd = 0;
      for (int j = lane; j < bound; j += lanes) {
        even = fma(row[j], vector[j], even);
        odd = fma(row[j + 1], vector[j + 1], odd);
      }
      sum += even + odd;
    }
    return sum + dot(row, vector, bound, length);
  }

  @Override
  public void addDots(float[][] rows, int count, boolean backward, double[] vector, double[] into) {
    for (int n = 0; n < count; n++) {
      int i = backward ? count - 1 - n : n;
      into[i] += dotByLanes(rows[i], vector);
    }
  }

  private double dotByLanes(float[] row, double[] vector) {
    int bound = vector.length & -lanes;
    double sum = 0;
    for (int lane = 0; lane < lanes; lane += 2) {
      double even = 0;
      double odd = 0;
      for (int j = lane; j < bound; j += lanes) {
        even = fma(row[j], vector[j], even);
        odd = fma(row[j + 1], vector[j + 1], odd);
      }
      sum += even + odd;
    }
    return sum + dot(row, vector, bound);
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
    int bound = rows[0].length & -lanes;
    for (int i = 0; i + 4 <= count; i += 4) {
      combine(rows, i, bound, slopes, gradient);
    }
    finishGradient(rows, count, bound, slopes, gradient);
  }

  private static void combine(float[][] rows, int i, int bound, double[] a, double[] into) {
    float[] r0 = rows[i], r1 = rows[i + 1], r2 = rows[i + 2], r3 = rows[i + 3];
    double a0 = a[i], a1 = a[i + 1], a2 = a[i + 2], a3 = a[i + 3];
    for (int j = 0; j < bound; j++) {
      into[j] = fma(r3[j], a3, fma(r2[j], a2, fma(r1[j], a1, fma(r0[j], a0, into[j]))));
    }
  }

  /** Adds the entries from {@code bound} on of the groups of four rows, and the rows left over. */
  static void finishGradient(
      float[][] rows, int count, int bound, double[] slopes, double[] gradient) {
    int grouped = count & -4;
    for (int j = bound; j < rows[0].length; j++) {
      double sum = 0;
      for (int i = 0; i < grouped; i++) {
        sum += slopes[i] * rows[i][j];
      }
      gradient[j] += sum;
    }
    for (int i = grouped; i < count; i++) {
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
        margins[k][i] += dotByLanes(rows[i], coefficients[k], length);
      }
    }
  }

  @Override
  public double dot(double[] a, double[] b, int length) {
    int bound = length & -2 * lanes;
    double sum = 0;
    for (int lane = 0; lane < lanes; lane += 2) {
      double s0 = 0, s1 = 0, t0 = 0, t1 = 0;
      for (int j = lane; j < bound; j += 2 * lanes) {
        s0 = fma(a[j], b[j], s0);
        s1 = fma(a[j + 1], b[j + 1], s1);
        t0 = fma(a[j + lanes], b[j + lanes], t0);
        t1 = fma(a[j + lanes + 1], b[j + lanes + 1], t1);
      }
      sum += s0 + t0 + (s1 + t1);
    }
    return sum + dot(a, b, bound, length);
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
    int bound = length & -lanes;
    for (int i = 0; i + 4 <= count; i += 4) {
      for (int k = 0; k < gradients.length; k++) {
        combine(rows, i, bound, slopes[k], gradients[k]);
      }
    }
    finishGradients(rows, count, bound, length, slopes, gradients);
  }

  private static void combine(double[][] rows, int i, int bound, double[] a, double[] into) {
    double[] r0 = rows[i], r1 = rows[i + 1], r2 = rows[i + 2], r3 = rows[i + 3];
    double a0 = a[i], a1 = a[i + 1], a2 = a[i + 2], a3 = a[i + 3];
    for (int j = 0; j < bound; j++) {
      into[j] = fma(r3[j], a3, fma(r2[j], a2, fma(r1[j], a1, fma(r0[j], a0, into[j]))));
    }
  }

  /** See {@link #finishGradient}. */
  static void finishGradients(
      double[][] rows, int count, int bound, int length, double[][] slopes, double[][] gradients) {
    int grouped = count & -4;
    for (int k = 0; k < gradients.length; k++) {
      for (int j = bound; j < length; j++) {
        double sum = 0;
        for (int i = 0; i < grouped; i++) {
          sum += slopes[k][i] * rows[i][j];
        }
        gradients[k][j] += sum;
      }
      for (int i = grouped; i < count; i++) {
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
    int bound = moments.origin.length & -lanes;
    for (int i = 0; i + 4 <= count; i += 4) {
      addMoments(rows[i], rows[i + 1], rows[i + 2], rows[i + 3], bound, moments);
    }
    finishMoments(rows, count, bound, moments);
  }

  private static void addMoments(
      double[] r0, double[] r1, double[] r2, double[] r3, int bound, ColumnSums moments) {
    double[] origins = moments.origin, sums = moments.sums;
    double[] squares = moments.squares, extents = moments.extents;
    for (int j = 0; j < bound; j++) {
      double origin = origins[j];
      double d0 = r0[j] - origin, d1 = r1[j] - origin, d2 = r2[j] - origin, d3 = r3[j] - origin;
      sums[j] += d0 + d1 + (d2 + d3);
      squares[j] = fma(d3, d3, fma(d2, d2, fma(d1, d1, fma(d0, d0, squares[j]))));
      double a0 = Math.abs(d0), a1 = Math.abs(d1), a2 = Math.abs(d2), a3 = Math.abs(d3);
      double extent = extents[j];
      // Math.max is slow, and after the first rows it seldom has anything to do.
      if (!(a0 <= extent && a1 <= extent && a2 <= extent && a3 <= extent)) {
        extents[j] = Math.max(Math.max(Math.max(a0, a1), Math.max(a2, a3)), extent);
      }
    }
  }

  /** See {@link #finishGradient}. */
  static void finishMoments(double[][] rows, int count, int bound, ColumnSums moments) {
    for (int i = 0; i < count; i++) {
      for (int j = i < (count & -4) ? bound : 0; j < moments.origin.length; j++) {
        moments.add(j, rows[i][j]);
      }
    }
  }

  @Override
  public double squaredNorm(double[] row, double[] centers, double[] scales) {
    int bound = centers.length & -lanes;
    double sum = 0;
    for (int lane = 0; lane < lanes; lane += 2) {
      double even = 0;
      double odd = 0;
      for (int j = lane; j < bound; j += lanes) {
        double z = (row[j] - centers[j]) * scales[j];
        double next = (row[j + 1] - centers[j + 1]) * scales[j + 1];
        even = fma(z, z, even);
        odd = fma(next, next, odd);
      }
      sum += even + odd;
    }
    return sum + squaredNorm(row, centers, scales, bound);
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
        sum = fma(vector[k], block[k * width + j], sum);
      }
      sum *= tau;
      top[topAt + j] = sum - top[topAt + j];
      for (int k = 0; k < rows; k++) {
        block[k * width + j] = fma(-vector[k], sum, block[k * width + j]);
      }
    }
  }
}
