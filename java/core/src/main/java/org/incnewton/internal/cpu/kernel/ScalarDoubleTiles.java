package org.incnewton.internal.cpu.kernel;

/** {@link TileKernels} on doubles in plain Java. */
public class ScalarDoubleTiles implements TileKernels<double[]> {
  public static final int WIDTH = 24;

  @Override
  public final int width() {
    return WIDTH;
  }

  @Override
  public int span() {
    return WIDTH;
  }

  @Override
  public final double[] allocate(int length) {
    return new double[length];
  }

  @Override
  public final double get(double[] array, int at) {
    return array[at];
  }

  @Override
  public final void set(double[] array, int at, double value) {
    array[at] = value;
  }

  @Override
  public final void addRange(
      double[] source, int sourceAt, double multiplier, double[] target, int targetAt, int length) {
    for (int j = 0; j < length; j++) {
      target[targetAt + j] += multiplier * source[sourceAt + j];
    }
  }

  @Override
  public void storeLine(double[] source, int sourceAt, double[] target, int targetAt) {
    System.arraycopy(source, sourceAt, target, targetAt, WIDTH);
  }

  @Override
  public void scaleLine(double[] array, int at, double multiplier) {
    for (int j = 0; j < WIDTH; j++) {
      array[at + j] *= multiplier;
    }
  }

  @Override
  public void addLine(
      double[] source, int sourceAt, double multiplier, double[] target, int targetAt) {
    for (int j = 0; j < WIDTH; j++) {
      target[targetAt + j] += multiplier * source[sourceAt + j];
    }
  }

  @Override
  public void multiplyAdd(
      double[] left,
      int leftAt,
      double[] right,
      int rightAt,
      int depth,
      double sign,
      double[] target,
      int targetAt) {
    for (int j = 0; j < WIDTH; j += 2) {
      double c00 = 0, c01 = 0, c10 = 0, c11 = 0, c20 = 0, c21 = 0, c30 = 0, c31 = 0;
      for (int k = 0; k < depth * WIDTH; k += WIDTH) {
        double b0 = right[rightAt + j + k];
        double b1 = right[rightAt + j + k + 1];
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

  private static void addPair(double[] target, int at, double sign, double first, double second) {
    target[at] += sign * first;
    target[at + 1] += sign * second;
  }

  @Override
  public void combineLines(
      double[] strip,
      int from,
      int to,
      double[] weights,
      double sign,
      double[] target,
      int targetAt) {
    for (int k = from; k < to; k++) {
      addLine(strip, k * WIDTH, sign * weights[k], target, targetAt);
    }
  }

  @Override
  public void addLineProducts(
      double[] tile, int tileAt, double[] vector, int vectorAt, double[] partials) {
    for (int i = 0; i < WIDTH; i++) {
      double sum = 0;
      for (int j = 0; j < WIDTH; j++) {
        sum += tile[tileAt + i * WIDTH + j] * vector[vectorAt + j];
      }
      partials[i * PARTIALS] += sum;
    }
  }
}
