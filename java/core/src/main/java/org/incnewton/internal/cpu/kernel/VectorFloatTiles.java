package org.incnewton.internal.cpu.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/** {@link TileKernels} on floats with the Vector API. */
final class VectorFloatTiles extends ScalarFloatTiles {
  private static final VectorSpecies<Float> SPECIES = VectorRowKernels.FLOATS;
  static final int LANES = SPECIES.length();

  static final int SPAN = (VectorRowKernels.FEW_REGISTERS ? 2 : 3) * LANES;

  VectorFloatTiles() {
    super(LANES, SPAN);
  }

  @Override
  public void storeLine(double[] source, int sourceAt, float[] target, int targetAt) {
    for (int j = 0; j < WIDTH; j += LANES / 2) {
      ((FloatVector)
              DoubleVector.fromArray(VectorRowKernels.DOUBLES, source, sourceAt + j)
                  .convertShape(VectorOperators.D2F, VectorRowKernels.HALF_FLOATS, 0))
          .intoArray(target, targetAt + j);
    }
  }

  @Override
  public void scaleLine(float[] array, int at, double multiplier) {
    for (int j = 0; j < WIDTH; j += LANES) {
      load(array, at + j).mul((float) multiplier).intoArray(array, at + j);
    }
  }

  @Override
  public void addLine(
      float[] source, int sourceAt, double multiplier, float[] target, int targetAt) {
    FloatVector factor = FloatVector.broadcast(SPECIES, (float) multiplier);
    for (int j = 0; j < WIDTH; j += LANES) {
      add(load(source, sourceAt + j), factor, target, targetAt + j);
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
    if (VectorRowKernels.FEW_REGISTERS) {
      fourByTwo(left, leftAt, right, rightAt, depth, (float) sign, target, targetAt);
    } else {
      fourByThree(left, leftAt, right, rightAt, depth, (float) sign, target, targetAt);
    }
  }

  /** Four lines by two vectors. One index for both operands lets the compiler drop its checks. */
  private static void fourByTwo(
      float[] left,
      int leftAt,
      float[] right,
      int rightAt,
      int depth,
      float sign,
      float[] target,
      int targetAt) {
    FloatVector c00 = FloatVector.zero(SPECIES);
    FloatVector c01 = c00, c10 = c00, c11 = c00, c20 = c00, c21 = c00, c30 = c00, c31 = c00;
    int toLeft = leftAt - rightAt;
    for (int at = rightAt, end = rightAt + depth * WIDTH; at < end; at += WIDTH) {
      FloatVector b0 = load(right, at);
      FloatVector b1 = load(right, at + LANES);
      FloatVector a = FloatVector.broadcast(SPECIES, left[at + toLeft]);
      c00 = a.fma(b0, c00);
      c01 = a.fma(b1, c01);
      a = FloatVector.broadcast(SPECIES, left[at + toLeft + 1]);
      c10 = a.fma(b0, c10);
      c11 = a.fma(b1, c11);
      a = FloatVector.broadcast(SPECIES, left[at + toLeft + 2]);
      c20 = a.fma(b0, c20);
      c21 = a.fma(b1, c21);
      a = FloatVector.broadcast(SPECIES, left[at + toLeft + 3]);
      c30 = a.fma(b0, c30);
      c31 = a.fma(b1, c31);
    }
    FloatVector factor = FloatVector.broadcast(SPECIES, sign);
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
      float[] left,
      int leftAt,
      float[] right,
      int rightAt,
      int depth,
      float sign,
      float[] target,
      int targetAt) {
    FloatVector c00 = FloatVector.zero(SPECIES);
    FloatVector c01 = c00, c02 = c00, c10 = c00, c11 = c00, c12 = c00;
    FloatVector c20 = c00, c21 = c00, c22 = c00, c30 = c00, c31 = c00, c32 = c00;
    for (int k = 0; k < depth; k++) {
      int at = k * WIDTH;
      FloatVector b0 = load(right, rightAt + at);
      FloatVector b1 = load(right, rightAt + at + LANES);
      FloatVector b2 = load(right, rightAt + at + 2 * LANES);
      FloatVector a = FloatVector.broadcast(SPECIES, left[leftAt + at]);
      c00 = a.fma(b0, c00);
      c01 = a.fma(b1, c01);
      c02 = a.fma(b2, c02);
      a = FloatVector.broadcast(SPECIES, left[leftAt + at + 1]);
      c10 = a.fma(b0, c10);
      c11 = a.fma(b1, c11);
      c12 = a.fma(b2, c12);
      a = FloatVector.broadcast(SPECIES, left[leftAt + at + 2]);
      c20 = a.fma(b0, c20);
      c21 = a.fma(b1, c21);
      c22 = a.fma(b2, c22);
      a = FloatVector.broadcast(SPECIES, left[leftAt + at + 3]);
      c30 = a.fma(b0, c30);
      c31 = a.fma(b1, c31);
      c32 = a.fma(b2, c32);
    }
    FloatVector factor = FloatVector.broadcast(SPECIES, sign);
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
      float[] strip, int from, int to, float[] weights, double sign, float[] target, int targetAt) {
    for (int j = 0; j < WIDTH; j += 3 * LANES) {
      FloatVector c0 = FloatVector.zero(SPECIES);
      FloatVector c1 = c0, c2 = c0;
      for (int k = from; k < to; k++) {
        FloatVector weight = FloatVector.broadcast(SPECIES, weights[k]);
        c0 = weight.fma(load(strip, k * WIDTH + j), c0);
        c1 = weight.fma(load(strip, k * WIDTH + j + LANES), c1);
        c2 = weight.fma(load(strip, k * WIDTH + j + 2 * LANES), c2);
      }
      FloatVector factor = FloatVector.broadcast(SPECIES, (float) sign);
      add(c0, factor, target, targetAt + j);
      add(c1, factor, target, targetAt + j + LANES);
      add(c2, factor, target, targetAt + j + 2 * LANES);
    }
  }

  @Override
  public void addLineProducts(
      float[] tile, int tileAt, float[] vector, int vectorAt, float[] partials) {
    for (int j = 0; j < WIDTH; j += 3 * LANES) {
      FloatVector x0 = load(vector, vectorAt + j);
      FloatVector x1 = load(vector, vectorAt + j + LANES);
      FloatVector x2 = load(vector, vectorAt + j + 2 * LANES);
      for (int i = 0; i < WIDTH; i++) {
        int at = tileAt + i * WIDTH + j;
        FloatVector sum = load(tile, at).fma(x0, load(partials, i * PARTIALS));
        sum = load(tile, at + LANES).fma(x1, sum);
        load(tile, at + 2 * LANES).fma(x2, sum).intoArray(partials, i * PARTIALS);
      }
    }
  }

  private static FloatVector load(float[] array, int at) {
    return FloatVector.fromArray(SPECIES, array, at);
  }

  private static void add(FloatVector term, FloatVector factor, float[] target, int at) {
    term.fma(factor, load(target, at)).intoArray(target, at);
  }
}
