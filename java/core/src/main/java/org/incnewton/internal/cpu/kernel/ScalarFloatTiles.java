package org.incnewton.internal.cpu.kernel;

import static org.incnewton.internal.cpu.kernel.Jit.fma;

/**
 * {@link TileKernels} on floats in plain Java, with the bits of the vector kernels of so many
 * lanes.
 */
public class ScalarFloatTiles implements TileKernels<float[]> {
  static final int WIDTH = 48;

  private final int lanes;
  private final int span;

  /** For a JVM that has no vector kernels. */
  public ScalarFloatTiles() {
    this(1, WIDTH);
  }

  ScalarFloatTiles(int lanes, int span) {
    this.lanes = lanes;
    this.span = span;
  }

  @Override
  public final int width() {
    return WIDTH;
  }

  @Override
  public final int span() {
    return span;
  }

  @Override
  public final float[] allocate(int length) {
    return new float[length];
  }

  @Override
  public final double get(float[] array, int at) {
    return array[at];
  }

  @Override
  public final void set(float[] array, int at, double value) {
    array[at] = (float) value;
  }

  @Override
  public final void addRange(
      double[] source, int sourceAt, double multiplier, float[] target, int targetAt, int length) {
    for (int j = 0; j < length; j++) {
      target[targetAt + j] += (float) (multiplier * source[sourceAt + j]);
    }
  }

  @Override
  public void storeLine(double[] source, int sourceAt, float[] target, int targetAt) {
    for (int j = 0; j < WIDTH; j++) {
      target[targetAt + j] = (float) source[sourceAt + j];
    }
  }

  @Override
  public void scaleLine(float[] array, int at, double multiplier) {
    for (int j = 0; j < WIDTH; j++) {
      array[at + j] *= (float) multiplier;
    }
  }

  @Override
  public void addLine(
      float[] source, int sourceAt, double multiplier, float[] target, int targetAt) {
    for (int j = 0; j < WIDTH; j++) {
      target[targetAt + j] = fma(source[sourceAt + j], (float) multiplier, target[targetAt + j]);
    }
  }

  @Override
  public void multiplyAdd(
      float[] left,
      int leftAt,
      float[] right,
      int rightAt,
      int depth,
      double sign,
      float[] target,
      int targetAt) {
    for (int j = 0; j < span; j += 2) {
      float c00 = 0, c01 = 0, c10 = 0, c11 = 0, c20 = 0, c21 = 0, c30 = 0, c31 = 0;
      for (int k = 0; k < depth * WIDTH; k += WIDTH) {
        float b0 = right[rightAt + j + k];
        float b1 = right[rightAt + j + k + 1];
        c00 = fma(left[leftAt + k], b0, c00);
        c01 = fma(left[leftAt + k], b1, c01);
        c10 = fma(left[leftAt + k + 1], b0, c10);
        c11 = fma(left[leftAt + k + 1], b1, c11);
        c20 = fma(left[leftAt + k + 2], b0, c20);
        c21 = fma(left[leftAt + k + 2], b1, c21);
        c30 = fma(left[leftAt + k + 3], b0, c30);
        c31 = fma(left[leftAt + k + 3], b1, c31);
      }
      addPair(target, targetAt + j, sign, c00, c01);
      addPair(target, targetAt + j + WIDTH, sign, c10, c11);
      addPair(target, targetAt + j + 2 * WIDTH, sign, c20, c21);
      addPair(target, targetAt + j + 3 * WIDTH, sign, c30, c31);
    }
  }

  private static void addPair(float[] target, int at, double sign, float first, float second) {
    target[at] = fma(first, (float) sign, target[at]);
    target[at + 1] = fma(second, (float) sign, target[at + 1]);
  }

  @Override
  public void combineLines(
      float[] strip, int from, int to, float[] weights, double sign, float[] target, int targetAt) {
    for (int j = 0; j < WIDTH; j += 4) {
      float c0 = 0, c1 = 0, c2 = 0, c3 = 0;
      for (int k = from; k < to; k++) {
        c0 = fma(weights[k], strip[k * WIDTH + j], c0);
        c1 = fma(weights[k], strip[k * WIDTH + j + 1], c1);
        c2 = fma(weights[k], strip[k * WIDTH + j + 2], c2);
        c3 = fma(weights[k], strip[k * WIDTH + j + 3], c3);
      }
      addPair(target, targetAt + j, sign, c0, c1);
      addPair(target, targetAt + j + 2, sign, c2, c3);
    }
  }

  @Override
  public void addLineProducts(
      float[] tile, int tileAt, float[] vector, int vectorAt, float[] partials) {
    for (int i = 0; i < WIDTH; i++) {
      for (int lane = 0; lane < lanes; lane++) {
        float sum = partials[i * PARTIALS + lane];
        for (int j = lane; j < WIDTH; j += lanes) {
          sum = fma(tile[tileAt + i * WIDTH + j], vector[vectorAt + j], sum);
        }
        partials[i * PARTIALS + lane] = sum;
      }
    }
  }
}
