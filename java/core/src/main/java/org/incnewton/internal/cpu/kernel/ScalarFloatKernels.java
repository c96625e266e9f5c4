package org.incnewton.internal.cpu.kernel;

import static org.incnewton.internal.cpu.kernel.Jit.fma;

/** {@link FloatKernels} in plain Java, with the bits of the vector kernels of so many lanes. */
final class ScalarFloatKernels implements FloatKernels {
  private final int lanes;

  /** The lanes are a power of two, from 4 to {@link #WIDTH}. */
  ScalarFloatKernels(int lanes) {
    this.lanes = lanes;
  }

  @Override
  public float dot(float[] a, float[] b) {
    float sum = 0;
    for (int lane = 0; lane < lanes; lane += 4) {
      float s0 = 0, s1 = 0, s2 = 0, s3 = 0, t0 = 0, t1 = 0, t2 = 0, t3 = 0;
      for (int j = lane, k = lane + lanes; j < a.length; j += 2 * lanes, k += 2 * lanes) {
        s0 = fma(a[j], b[j], s0);
        s1 = fma(a[j + 1], b[j + 1], s1);
        s2 = fma(a[j + 2], b[j + 2], s2);
        s3 = fma(a[j + 3], b[j + 3], s3);
        if (k < a.length) {
          t0 = fma(a[k], b[k], t0);
          t1 = fma(a[k + 1], b[k + 1], t1);
          t2 = fma(a[k + 2], b[k + 2], t2);
          t3 = fma(a[k + 3], b[k + 3], t3);
        }
      }
      sum += s0 + t0 + (s1 + t1) + (s2 + t2 + (s3 + t3));
    }
    return sum;
  }

  @Override
  public void dots(float[] row, float[] a, float[] b, float[] into, int at) {
    into[at] = dot(row, a);
    into[at + 1] = dot(row, b);
  }

  @Override
  public void addScaled(float[] source, float multiplier, float[] target) {
    for (int j = 0; j < source.length; j++) {
      target[j] = fma(source[j], multiplier, target[j]);
    }
  }

  @Override
  public void addScaled(float[] source, float a, float[] first, float b, float[] second) {
    addScaled(source, a, first);
    addScaled(source, b, second);
  }

  @Override
  public void addMoments(float[][] rows, float[] weights, float[] sums, float[] squares) {
    float[] r0 = rows[0], r1 = rows[1], r2 = rows[2], r3 = rows[3];
    float w0 = weights[0], w1 = weights[1], w2 = weights[2], w3 = weights[3];
    for (int j = 0; j < sums.length; j++) {
      float y0 = r0[j] * w0, y1 = r1[j] * w1, y2 = r2[j] * w2, y3 = r3[j] * w3;
      sums[j] += y0 + y1 + (y2 + y3);
      squares[j] = fma(y3, r3[j], fma(y2, r2[j], fma(y1, r1[j], fma(y0, r0[j], squares[j]))));
    }
  }

  @Override
  public void rotate(float[] a, float[] b, float cosine, float sine) {
    for (int j = 0; j < a.length; j++) {
      float x = a[j];
      float y = b[j];
      a[j] = fma(x, cosine, y * -sine);
      b[j] = fma(x, sine, y * cosine);
    }
  }

  @Override
  public void addProduct(
      float[][] rows, int count, int from, float[][] panels, int depth, float[][] target) {
    for (int p = 0; p < panels.length; p++) {
      for (int first = 0; first < count; first += LINES) {
        addTile(rows, first, from, panels[p], depth, target, p * WIDTH);
      }
    }
  }

  private static void addTile(
      float[][] rows, int first, int from, float[] panel, int depth, float[][] target, int at) {
    for (int i = first; i < first + LINES; i++) {
      float[] row = rows[i];
      for (int j = 0; j < WIDTH; j += 4) {
        float s0 = 0, s1 = 0, s2 = 0, s3 = 0;
        for (int k = 0; k < depth; k++) {
          s0 = fma(row[from + k], panel[k * WIDTH + j], s0);
          s1 = fma(row[from + k], panel[k * WIDTH + j + 1], s1);
          s2 = fma(row[from + k], panel[k * WIDTH + j + 2], s2);
          s3 = fma(row[from + k], panel[k * WIDTH + j + 3], s3);
        }
        target[i][at + j] += s0;
        target[i][at + j + 1] += s1;
        target[i][at + j + 2] += s2;
        target[i][at + j + 3] += s3;
      }
    }
  }
}
