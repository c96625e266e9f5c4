package org.incnewton.internal.cpu.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import org.incnewton.internal.data.ColumnSums;

/**
 * {@link RowKernels} with the Vector API. Rows go four at a time and outputs two at a time, so that
 * each vector loaded is used several times. Lanes are summed by hand, because the order of {@code
 * reduceLanes} may change when the method is compiled.
 */
final class VectorRowKernels extends Elementary implements RowKernels {
  static final int BITS = Math.min(512, DoubleVector.SPECIES_PREFERRED.vectorBitSize());
  static final VectorSpecies<Double> DOUBLES =
      VectorSpecies.of(double.class, VectorShape.forBitSize(BITS));
  static final VectorSpecies<Float> FLOATS =
      VectorSpecies.of(float.class, VectorShape.forBitSize(BITS));
  static final VectorSpecies<Float> HALF_FLOATS =
      VectorSpecies.of(float.class, VectorShape.forBitSize(Math.max(64, BITS / 2)));

  /** AVX2 has 16 registers, and the compiler spills a kernel with twelve sums from them. */
  static final boolean FEW_REGISTERS = BITS == 256;

  static final int LANES = DOUBLES.length();

  private final double[] lanes = new double[8 * LANES];

  @Override
  public int panelWidth() {
    return 2 * LANES;
  }

  @Override
  public void multiplyPanel(
      double[][] rows, int first, int at, double[] panel, int depth, double[] tile) {
    VectorPanelProducts.multiplyPanel(rows, first, at, panel, depth, tile);
  }

  @Override
  public void combineRows(
      double[][] slopes, int first, double[][] rows, int count, int at, double[] tile) {
    VectorPanelProducts.combineRows(slopes, first, rows, count, at, tile);
  }

  @Override
  public void gatherLines(
      int[] indices, double[] values, int count, double[] panel, double[] tile, int line) {
    VectorPanelProducts.gatherLines(indices, values, count, panel, tile, line);
  }

  @Override
  public void scatterLines(
      int[] indices, double[] values, int count, double[] tile, int line, double[] panel) {
    VectorPanelProducts.scatterLines(indices, values, count, tile, line, panel);
  }

  @Override
  public void multiplyColumns(
      double[] matrix, int at, int stride, int depth, int count, double[] into) {
    for (int j = 0; j < count; j += 2 * LANES) {
      VectorPanelProducts.multiplyColumns(matrix, at, stride, depth, j, count + OVERRUN, into);
    }
  }

  /** Reads four runs of rows side by side: several streams keep more loads in flight than one. */
  @Override
  public void addDots(
      double[][] rows, int count, boolean backward, double[] vector, double[] into) {
    int bound = DOUBLES.loopBound(vector.length);
    int run = (count + 3) / 4;
    int last = count - 1;
    for (int n = 0; n < run; n++) {
      int first = backward ? run - 1 - n : n;
      double[] r1 = rows[Math.min(first + run, last)];
      double[] r2 = rows[Math.min(first + 2 * run, last)];
      double[] r3 = rows[Math.min(first + 3 * run, last)];
      dots(rows[first], r1, r2, r3, bound, vector);
      for (int slot = 0, i = first; i < count; slot++, i += run) {
        into[i] += sumOfLanes(slot) + ScalarRowKernels.dot(rows[i], vector, bound, vector.length);
      }
    }
  }

  @Override
  public void addDots(float[][] rows, int count, boolean backward, double[] vector, double[] into) {
    int bound = DOUBLES.loopBound(vector.length);
    int run = (count + 3) / 4;
    int last = count - 1;
    for (int n = 0; n < run; n++) {
      int first = backward ? run - 1 - n : n;
      float[] r1 = rows[Math.min(first + run, last)];
      float[] r2 = rows[Math.min(first + 2 * run, last)];
      float[] r3 = rows[Math.min(first + 3 * run, last)];
      dots(rows[first], r1, r2, r3, bound, vector);
      for (int slot = 0, i = first; i < count; slot++, i += run) {
        into[i] += sumOfLanes(slot) + ScalarRowKernels.dot(rows[i], vector, bound);
      }
    }
  }

  @Override
  public void addMargins(
      double[][] rows, int count, int length, double[][] coefficients, double[][] margins) {
    int bound = DOUBLES.loopBound(length);
    for (int i = 0; i < count; i += 4) {
      // A short last group repeats its last row, and the repeats are not stored.
      int last = Math.min(i + 3, count - 1);
      double[] r0 = rows[i];
      double[] r1 = rows[Math.min(i + 1, last)];
      double[] r2 = rows[Math.min(i + 2, last)];
      double[] r3 = rows[last];
      for (int k = 0; k < coefficients.length; k += 2) {
        if (k + 1 < coefficients.length) {
          dots(r0, r1, r2, r3, bound, coefficients[k], coefficients[k + 1]);
          finishDots(rows, i, last, length, coefficients[k + 1], 4, margins[k + 1]);
        } else {
          dots(r0, r1, r2, r3, bound, coefficients[k]);
        }
        finishDots(rows, i, last, length, coefficients[k], 0, margins[k]);
      }
    }
  }

  @Override
  public double dot(double[] a, double[] b, int length) {
    int bound = length & -2 * LANES;
    DoubleVector even = DoubleVector.zero(DOUBLES);
    DoubleVector odd = even;
    for (int j = 0; j < bound; j += 2 * LANES) {
      even = load(a, j).fma(load(b, j), even);
      odd = load(a, j + LANES).fma(load(b, j + LANES), odd);
    }
    even.add(odd).intoArray(lanes, 0);
    return sumOfLanes(0) + ScalarRowKernels.dot(a, b, bound, length);
  }

  private void finishDots(
      double[][] rows, int first, int last, int length, double[] vector, int slot, double[] into) {
    int bound = DOUBLES.loopBound(length);
    for (int i = first; i <= last; i++) {
      double rest = ScalarRowKernels.dot(rows[i], vector, bound, length);
      into[i] += sumOfLanes(slot + i - first) + rest;
    }
  }

  private double sumOfLanes(int slot) {
    double sum = 0;
    for (int lane = 0; lane < LANES; lane += 2) {
      sum += lanes[slot * LANES + lane] + lanes[slot * LANES + lane + 1];
    }
    return sum;
  }

  private void dots(double[] r0, double[] r1, double[] r2, double[] r3, int bound, double[] a) {
    DoubleVector s0 = DoubleVector.zero(DOUBLES);
    DoubleVector s1 = s0, s2 = s0, s3 = s0;
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector x = load(a, j);
      s0 = load(r0, j).fma(x, s0);
      s1 = load(r1, j).fma(x, s1);
      s2 = load(r2, j).fma(x, s2);
      s3 = load(r3, j).fma(x, s3);
    }
    s0.intoArray(lanes, 0);
    s1.intoArray(lanes, LANES);
    s2.intoArray(lanes, 2 * LANES);
    s3.intoArray(lanes, 3 * LANES);
  }

  private void dots(float[] r0, float[] r1, float[] r2, float[] r3, int bound, double[] a) {
    DoubleVector s0 = DoubleVector.zero(DOUBLES);
    DoubleVector s1 = s0, s2 = s0, s3 = s0;
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector x = load(a, j);
      s0 = load(r0, j).fma(x, s0);
      s1 = load(r1, j).fma(x, s1);
      s2 = load(r2, j).fma(x, s2);
      s3 = load(r3, j).fma(x, s3);
    }
    s0.intoArray(lanes, 0);
    s1.intoArray(lanes, LANES);
    s2.intoArray(lanes, 2 * LANES);
    s3.intoArray(lanes, 3 * LANES);
  }

  private void dots(
      double[] r0, double[] r1, double[] r2, double[] r3, int bound, double[] a, double[] b) {
    DoubleVector s0 = DoubleVector.zero(DOUBLES);
    DoubleVector s1 = s0, s2 = s0, s3 = s0, t0 = s0, t1 = s0, t2 = s0, t3 = s0;
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector x = load(a, j);
      DoubleVector y = load(b, j);
      DoubleVector row = load(r0, j);
      s0 = row.fma(x, s0);
      t0 = row.fma(y, t0);
      row = load(r1, j);
      s1 = row.fma(x, s1);
      t1 = row.fma(y, t1);
      row = load(r2, j);
      s2 = row.fma(x, s2);
      t2 = row.fma(y, t2);
      row = load(r3, j);
      s3 = row.fma(x, s3);
      t3 = row.fma(y, t3);
    }
    s0.intoArray(lanes, 0);
    s1.intoArray(lanes, LANES);
    s2.intoArray(lanes, 2 * LANES);
    s3.intoArray(lanes, 3 * LANES);
    t0.intoArray(lanes, 4 * LANES);
    t1.intoArray(lanes, 5 * LANES);
    t2.intoArray(lanes, 6 * LANES);
    t3.intoArray(lanes, 7 * LANES);
  }

  @Override
  public void addGradient(float[][] rows, int count, double[] slopes, double[] gradient) {
    int length = rows[0].length;
    int bound = DOUBLES.loopBound(length);
    int grouped = count & -4;
    for (int i = 0; i < grouped; i += 4) {
      combine(rows, i, bound, slopes, gradient);
    }
    ScalarRowKernels.finishGradient(rows, count, bound, slopes, gradient);
  }

  @Override
  public void addGradients(
      double[][] rows, int count, int length, double[][] slopes, double[][] gradients) {
    int bound = DOUBLES.loopBound(length);
    int grouped = count & -4;
    for (int i = 0; i < grouped; i += 4) {
      for (int k = 0; k < gradients.length; k += 2) {
        if (k + 1 < gradients.length) {
          combine(rows, i, bound, slopes[k], gradients[k], slopes[k + 1], gradients[k + 1]);
        } else {
          combine(rows, i, bound, slopes[k], gradients[k]);
        }
      }
    }
    ScalarRowKernels.finishGradients(rows, count, bound, length, slopes, gradients);
  }

  private static void combine(double[][] rows, int i, int bound, double[] a, double[] into) {
    double[] r0 = rows[i], r1 = rows[i + 1], r2 = rows[i + 2], r3 = rows[i + 3];
    DoubleVector a0 = all(a[i]), a1 = all(a[i + 1]), a2 = all(a[i + 2]), a3 = all(a[i + 3]);
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector sum = load(r1, j).fma(a1, load(r0, j).fma(a0, load(into, j)));
      load(r3, j).fma(a3, load(r2, j).fma(a2, sum)).intoArray(into, j);
    }
  }

  private static void combine(float[][] rows, int i, int bound, double[] a, double[] into) {
    float[] r0 = rows[i], r1 = rows[i + 1], r2 = rows[i + 2], r3 = rows[i + 3];
    DoubleVector a0 = all(a[i]), a1 = all(a[i + 1]), a2 = all(a[i + 2]), a3 = all(a[i + 3]);
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector sum = load(r1, j).fma(a1, load(r0, j).fma(a0, load(into, j)));
      load(r3, j).fma(a3, load(r2, j).fma(a2, sum)).intoArray(into, j);
    }
  }

  private static void combine(
      double[][] rows, int i, int bound, double[] a, double[] intoA, double[] b, double[] intoB) {
    double[] r0 = rows[i], r1 = rows[i + 1], r2 = rows[i + 2], r3 = rows[i + 3];
    DoubleVector a0 = all(a[i]), a1 = all(a[i + 1]), a2 = all(a[i + 2]), a3 = all(a[i + 3]);
    DoubleVector b0 = all(b[i]), b1 = all(b[i + 1]), b2 = all(b[i + 2]), b3 = all(b[i + 3]);
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector x0 = load(r0, j), x1 = load(r1, j), x2 = load(r2, j), x3 = load(r3, j);
      DoubleVector sumA = x3.fma(a3, x2.fma(a2, x1.fma(a1, x0.fma(a0, load(intoA, j)))));
      DoubleVector sumB = x3.fma(b3, x2.fma(b2, x1.fma(b1, x0.fma(b0, load(intoB, j)))));
      sumA.intoArray(intoA, j);
      sumB.intoArray(intoB, j);
    }
  }

  @Override
  public void addMoments(double[][] rows, int count, ColumnSums moments) {
    int bound = DOUBLES.loopBound(moments.origin.length);
    int grouped = count & -4;
    for (int i = 0; i < grouped; i += 4) {
      addMoments(rows[i], rows[i + 1], rows[i + 2], rows[i + 3], bound, moments);
    }
    ScalarRowKernels.finishMoments(rows, count, bound, moments);
  }

  private static void addMoments(
      double[] r0, double[] r1, double[] r2, double[] r3, int bound, ColumnSums moments) {
    double[] origins = moments.origin, sums = moments.sums;
    double[] squares = moments.squares, extents = moments.extents;
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector origin = load(origins, j);
      DoubleVector d0 = load(r0, j).sub(origin), d1 = load(r1, j).sub(origin);
      DoubleVector d2 = load(r2, j).sub(origin), d3 = load(r3, j).sub(origin);
      DoubleVector sum = d0.add(d1).add(d2.add(d3)).add(load(sums, j));
      DoubleVector square = d3.fma(d3, d2.fma(d2, d1.fma(d1, d0.fma(d0, load(squares, j)))));
      DoubleVector extent = d0.abs().max(d1.abs()).max(d2.abs().max(d3.abs()));
      extent.max(load(extents, j)).intoArray(extents, j);
      sum.intoArray(sums, j);
      square.intoArray(squares, j);
    }
  }

  @Override
  public double squaredNorm(double[] row, double[] centers, double[] scales) {
    int bound = DOUBLES.loopBound(centers.length);
    DoubleVector sum = DoubleVector.zero(DOUBLES);
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector z = load(row, j).sub(load(centers, j)).mul(load(scales, j));
      sum = z.fma(z, sum);
    }
    sum.intoArray(lanes, 0);
    return sumOfLanes(0) + ScalarRowKernels.squaredNorm(row, centers, scales, bound);
  }

  @Override
  public void standardize(
      double[] row, double[] centers, double[] scales, double multiplier, double[] into) {
    int bound = DOUBLES.loopBound(centers.length);
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector z = load(row, j).sub(load(centers, j)).mul(load(scales, j));
      z.mul(multiplier).intoArray(into, 1 + j);
    }
    ScalarRowKernels.standardize(row, centers, scales, multiplier, into, bound);
  }

  @Override
  public void narrow(double[] row, double[] centers, double[] scales, float[] into) {
    int bound = DOUBLES.loopBound(centers.length);
    for (int j = 0; j < bound; j += LANES) {
      DoubleVector z = load(row, j).sub(load(centers, j)).mul(load(scales, j));
      ((FloatVector) z.convertShape(VectorOperators.D2F, HALF_FLOATS, 0)).intoArray(into, j);
    }
    ScalarRowKernels.narrow(row, centers, scales, into, bound);
  }

  @Override
  public void widen(float[] row, double[] into) {
    int bound = DOUBLES.loopBound(row.length);
    for (int j = 0; j < bound; j += LANES) {
      load(row, j).intoArray(into, j);
    }
    ScalarRowKernels.widen(row, into, bound);
  }

  @Override
  public void reflect(
      double[] top, int topAt, double[] block, int rows, double[] vector, double tau) {
    int width = ScalarDoubleTiles.WIDTH;
    for (int j = 0; j < width; j += 3 * LANES) {
      int at = topAt + j;
      DoubleVector w0 = load(top, at), w1 = load(top, at + LANES), w2 = load(top, at + 2 * LANES);
      for (int k = 0; k < rows; k++) {
        DoubleVector v = all(vector[k]);
        w0 = v.fma(load(block, k * width + j), w0);
        w1 = v.fma(load(block, k * width + j + LANES), w1);
        w2 = v.fma(load(block, k * width + j + 2 * LANES), w2);
      }
      w0 = w0.mul(tau);
      w1 = w1.mul(tau);
      w2 = w2.mul(tau);
      w0.sub(load(top, at)).intoArray(top, at);
      w1.sub(load(top, at + LANES)).intoArray(top, at + LANES);
      w2.sub(load(top, at + 2 * LANES)).intoArray(top, at + 2 * LANES);
      for (int k = 0; k < rows; k++) {
        DoubleVector v = all(-vector[k]);
        int line = k * width + j;
        v.fma(w0, load(block, line)).intoArray(block, line);
        v.fma(w1, load(block, line + LANES)).intoArray(block, line + LANES);
        v.fma(w2, load(block, line + 2 * LANES)).intoArray(block, line + 2 * LANES);
      }
    }
  }

  static DoubleVector load(double[] array, int at) {
    return DoubleVector.fromArray(DOUBLES, array, at);
  }

  private static DoubleVector load(float[] array, int at) {
    return (DoubleVector)
        FloatVector.fromArray(HALF_FLOATS, array, at).convertShape(VectorOperators.F2D, DOUBLES, 0);
  }

  static DoubleVector all(double value) {
    return DoubleVector.broadcast(DOUBLES, value);
  }
}
