package org.incnewton.internal.cpu.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link TileKernels} on doubles with the Vector API. */
final class VectorDoubleTiles extends ScalarDoubleTiles {
  private static final VectorSpecies<Double> SPECIES = VectorRowKernels.DOUBLES;
  static final int LANES = SPECIES.length();

  static final int SPAN = (VectorRowKernels.FEW_REGISTERS ? 2 : 3) * LANES;

  VectorDoubleTiles() {
    super(LANES, SPAN);
  }

  @Override
  public void scaleLine(double[] array, int at, double multiplier) {
    for (int j = 0; j < WIDTH; j += LANES) {
      load(array, at + j).mul(multiplier).intoArray(array, at + j);
    }
  }

  @Override
  public void addLine(
      double[] source, int sourceAt, double multiplier, double[] target, int targetAt) {
    DoubleVector factor = DoubleVector.broadcast(SPECIES, multiplier);
    for (int j = 0; j < WIDTH; j += LANES) {
      add(load(source, sourceAt + j), factor, target, targetAt + j);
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
    if (VectorRowKernels.FEW_REGISTERS) {
      fourByTwo(left, leftAt, right, rightAt, depth, sign, target, targetAt);
    } else {
      fourByThree(left, leftAt, right, rightAt, depth, sign, target, targetAt);
    }
  }

  /** Four lines by two vectors. One index for both operands lets the compiler drop its checks. */
  private static void fourByTwo(
      double[] left,
      int leftAt,
      double[] right,
      int rightAt,
      int depth,
      double sign,
      double[] target,
      int targetAt) {
    DoubleVector c00 = DoubleVector.zero(SPECIES);
    DoubleVector c01 = c00, c10 = c00, c11 = c00, c20 = c00, c21 = c00, c30 = c00, c31 = c00;
    int toLeft = leftAt - rightAt;
    for (int at = rightAt, end = rightAt + depth * WIDTH; at < end; at += WIDTH) {
      DoubleVector b0 = load(right, at);
      DoubleVector b1 = load(right, at + LANES);
      DoubleVector a = DoubleVector.broadcast(SPECIES, left[at + toLeft]);
      c00 = a.fma(b0, c00);
      c01 = a.fma(b1, c01);
      a = DoubleVector.broadcast(SPECIES, left[at + toLeft + 1]);
      c10 = a.fma(b0, c10);
      c11 = a.fma(b1, c11);
      a = DoubleVector.broadcast(SPECIES, left[at + toLeft + 2]);
      c20 = a.fma(b0, c20);
      c21 = a.fma(b1, c21);
      a = DoubleVector.broadcast(SPECIES, left[at + toLeft + 3]);
      c30 = a.fma(b0, c30);
      c31 = a.fma(b1, c31);
    }
    DoubleVector factor = DoubleVector.broadcast(SPECIES, sign);
    add(c00, factor, target, targetAt);
    add(c01, factor, target, targetAt + LANES);
    add(c10, factor, target, targetAt + WIDTH);
    add(c11, factor, target, targetAt + WIDTH + LANES);
    add(c20, factor, target, targetAt + 2 * WIDTH);
    add(c21, factor, target, targetAt + 2 * WIDTH + LANES);
    add(c30, factor, target, targetAt + 3 * WIDTH);
    add(c31, factor, target, targetAt + 3 * WIDTH + LANES);
  }

  /** Four lines by three vectors. */
  private static void fourByThree(
      double[] left,
      int leftAt,
      double[] right,
      int rightAt,
      int depth,
      double sign,
      double[] target,
      int targetAt) {
    DoubleVector c00 = DoubleVector.zero(SPECIES);
    DoubleVector c01 = c00, c02 = c00, c10 = c00, c11 = c00, c12 = c00;
    DoubleVector c20 = c00, c21 = c00, c22 = c00, c30 = c00, c31 = c00, c32 = c00;
    for (int k = 0; k < depth; k++) {
      int at = k * WIDTH;
      DoubleVector b0 = load(right, rightAt + at);
      DoubleVector b1 = load(right, rightAt + at + LANES);
      DoubleVector b2 = load(right, rightAt + at + 2 * LANES);
      DoubleVector a = DoubleVector.broadcast(SPECIES, left[leftAt + at]);
      c00 = a.fma(b0, c00);
      c01 = a.fma(b1, c01);
      c02 = a.fma(b2, c02);
      a = DoubleVector.broadcast(SPECIES, left[leftAt + at + 1]);
      c10 = a.fma(b0, c10);
      c11 = a.fma(b1, c11);
      c12 = a.fma(b2, c12);
      a = DoubleVector.broadcast(SPECIES, left[leftAt + at + 2]);
      c20 = a.fma(b0, c20);
      c21 = a.fma(b1, c21);
      c22 = a.fma(b2, c22);
      a = DoubleVector.broadcast(SPECIES, left[leftAt + at + 3]);
      c30 = a.fma(b0, c30);
      c31 = a.fma(b1, c31);
      c32 = a.fma(b2, c32);
    }
    DoubleVector factor = DoubleVector.broadcast(SPECIES, sign);
    add(c00, factor, target, targetAt);
    add(c01, factor, target, targetAt + LANES);
    add(c02, factor, target, targetAt + 2 * LANES);
    add(c10, factor, target, targetAt + WIDTH);
    add(c11, factor, target, targetAt + WIDTH + LANES);
    add(c12, factor, target, targetAt + WIDTH + 2 * LANES);
    add(c20, factor, target, targetAt + 2 * WIDTH);
    add(c21, factor, target, targetAt + 2 * WIDTH + LANES);
    add(c22, factor, target, targetAt + 2 * WIDTH + 2 * LANES);
    add(c30, factor, target, targetAt + 3 * WIDTH);
    add(c31, factor, target, targetAt + 3 * WIDTH + LANES);
    add(c32, factor, target, targetAt + 3 * WIDTH + 2 * LANES);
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
    for (int j = 0; j < WIDTH; j += 3 * LANES) {
      DoubleVector c0 = DoubleVector.zero(SPECIES);
      DoubleVector c1 = c0, c2 = c0;
      for (int k = from; k < to; k++) {
        DoubleVector weight = DoubleVector.broadcast(SPECIES, weights[k]);
        c0 = weight.fma(load(strip, k * WIDTH + j), c0);
        c1 = weight.fma(load(strip, k * WIDTH + j + LANES), c1);
        c2 = weight.fma(load(strip, k * WIDTH + j + 2 * LANES), c2);
      }
      DoubleVector factor = DoubleVector.broadcast(SPECIES, sign);
      add(c0, factor, target, targetAt + j);
      add(c1, factor, target, targetAt + j + LANES);
      add(c2, factor, target, targetAt + j + 2 * LANES);
    }
  }

  @Override
  public void addLineProducts(
      double[] tile, int tileAt, double[] vector, int vectorAt, double[] partials) {
    for (int j = 0; j < WIDTH; j += 3 * LANES) {
      DoubleVector x0 = load(vector, vectorAt + j);
      DoubleVector x1 = load(vector, vectorAt + j + LANES);
      DoubleVector x2 = load(vector, vectorAt + j + 2 * LANES);
      for (int i = 0; i < WIDTH; i++) {
        int at = tileAt + i * WIDTH + j;
        DoubleVector sum = load(tile, at).fma(x0, load(partials, i * PARTIALS));
        sum = load(tile, at + LANES).fma(x1, sum);
        load(tile, at + 2 * LANES).fma(x2, sum).intoArray(partials, i * PARTIALS);
      }
    }
  }

  private static DoubleVector load(double[] array, int at) {
    return DoubleVector.fromArray(SPECIES, array, at);
  }

  private static void add(DoubleVector term, DoubleVector factor, double[] target, int at) {
    term.fma(factor, load(target, at)).intoArray(target, at);
  }
}
