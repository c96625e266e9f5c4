package org.incnewton.internal.cpu.kernel;

/** {@link TileKernels} on floats in plain Java. */
public class ScalarFloatTiles implements TileKernels<float[]> {
  static final int WIDTH = 48;

  @Override
  public final int width() {
    return WIDTH;
  }

  @Override
  public int span() {
    return WIDTH;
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
      target[targetAt + j] += (float) multiplier * source[sourceAt + j];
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
    for (int j = 0; j < WIDTH; j += 2) {
      float c00 = 0, c01 = 0, c10 = 0, c11 = 0, c20 = 0, c21 = 0, c30 = 0, c31 = 0;
      for (int k = 0; k < depth * WIDTH; k += WIDTH) {
        float b0 = right[rightAt + j + k];
        float b1 = right[rightAt + j + k + 1];
        c00 += left[leftAt + k] * b0;
        c01 += left[leftAt + k] * b1;
        c10 += left[leftAt + k + 1] * b0;
        c11 += left[leftAt + k + 1] * b1;
        c20 += left[leftAt + k + 2] * b0;
        c21 += left[leftAt + k + 2] * b1;
        c30 += left[leftAt + k + 3] * b0;
        c31 += left[leftAt + k + 3] * b1;
      }
      addPair(target, targetAt + j, sign, c00, c01);
      addPair(target, targetAt + j + WIDTH, sign, c10, c11);
      addPair(target, targetAt + j + 2 * WIDTH, sign, c20, c21);
      addPair(target, targetAt + j + 3 * WIDTH, sign, c30, c31);
    }
  }

  private static void addPair(float[] target, int at, double sign, float first, float second) {
    target[at] += (float) sign * first;
    target[at + 1] += (float) sign * second;
  }

  @Override
  public void combineLines(
      float[] strip, int from, int to, float[] weights, double sign, float[] target, int targetAt) {
    for (int k = from; k < to; k++) {
      addLine(strip, k * WIDTH, sign * weights[k], target, targetAt);
    }
  }

  @Override
  public void addLineProducts(
      float[] tile, int tileAt, float[] vector, int vectorAt, float[] partials) {
    for (int i = 0; i < WIDTH; i++) {
      float sum = 0;
      for (int j = 0; j < WIDTH; j++) {
        sum += tile[tileAt + i * WIDTH + j] * vector[vectorAt + j];
      }
      partials[i * PARTIALS] += sum;
    }
  }
}
