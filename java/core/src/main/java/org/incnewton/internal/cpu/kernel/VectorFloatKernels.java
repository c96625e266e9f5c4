package org.incnewton.internal.cpu.kernel;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link FloatKernels} with the Vector API, two vectors at a time. They are as wide as every other
 * kernel's: once the API's shared code has multiplied floats of two widths, the compiler no longer
 * knows a product's width and boxes it.
 */
final class VectorFloatKernels implements FloatKernels {
  private static final VectorSpecies<Float> SPECIES = VectorRowKernels.FLOATS;
  private static final int LANES = SPECIES.length();

  private final float[] lanes = new float[2 * LANES];

  @Override
  public float dot(float[] a, float[] b) {
    FloatVector even = FloatVector.zero(SPECIES);
    FloatVector odd = even;
    int j = 0;
    for (; j < a.length - LANES; j += 2 * LANES) {
      even = load(a, j).fma(load(b, j), even);
      odd = load(a, j + LANES).fma(load(b, j + LANES), odd);
    }
    for (; j < a.length; j += LANES) {
      even = load(a, j).fma(load(b, j), even);
    }
    even.add(odd).intoArray(lanes, 0);
    return sumOfLanes(0);
  }

  @Override
  public void dots(float[] row, float[] a, float[] b, float[] into, int at) {
    FloatVector s0 = FloatVector.zero(SPECIES);
    FloatVector s1 = s0, t0 = s0, t1 = s0;
    int j = 0;
    for (; j < row.length - LANES; j += 2 * LANES) {
      FloatVector x0 = load(row, j), x1 = load(row, j + LANES);
      s0 = load(a, j).fma(x0, s0);
      s1 = load(a, j + LANES).fma(x1, s1);
      t0 = load(b, j).fma(x0, t0);
      t1 = load(b, j + LANES).fma(x1, t1);
    }
    for (; j < row.length; j += LANES) {
      FloatVector x = load(row, j);
      s0 = load(a, j).fma(x, s0);
      t0 = load(b, j).fma(x, t0);
    }
    s0.add(s1).intoArray(lanes, 0);
    t0.add(t1).intoArray(lanes, LANES);
    into[at] = sumOfLanes(0);
    into[at + 1] = sumOfLanes(LANES);
  }

  private float sumOfLanes(int from) {
    float sum = 0;
    for (int at = from; at < from + LANES; at += 4) {
      sum += lanes[at] + lanes[at + 1] + (lanes[at + 2] + lanes[at + 3]);
    }
    return sum;
  }

  @Override
  public void addScaled(float[] source, float multiplier, float[] target) {
    FloatVector factor = all(multiplier);
    for (int j = 0; j < source.length; j += LANES) {
      load(source, j).fma(factor, load(target, j)).intoArray(target, j);
    }
  }

  @Override
  public void addScaled(float[] source, float a, float[] first, float b, float[] second) {
    FloatVector byFirst = all(a), bySecond = all(b);
    for (int j = 0; j < source.length; j += LANES) {
      FloatVector x = load(source, j);
      x.fma(byFirst, load(first, j)).intoArray(first, j);
      x.fma(bySecond, load(second, j)).intoArray(second, j);
    }
  }

  @Override
  public void addMoments(float[][] rows, float[] weights, float[] sums, float[] squares) {
    float[] r0 = rows[0], r1 = rows[1], r2 = rows[2], r3 = rows[3];
    FloatVector w0 = all(weights[0]), w1 = all(weights[1]);
    FloatVector w2 = all(weights[2]), w3 = all(weights[3]);
    for (int j = 0; j < sums.length; j += LANES) {
      FloatVector x0 = load(r0, j), x1 = load(r1, j), x2 = load(r2, j), x3 = load(r3, j);
      FloatVector y0 = x0.mul(w0), y1 = x1.mul(w1), y2 = x2.mul(w2), y3 = x3.mul(w3);
      FloatVector sum = y0.add(y1).add(y2.add(y3)).add(load(sums, j));
      FloatVector square = y3.fma(x3, y2.fma(x2, y1.fma(x1, y0.fma(x0, load(squares, j)))));
      sum.intoArray(sums, j);
      square.intoArray(squares, j);
    }
  }

  @Override
  public void rotate(float[] a, float[] b, float cosine, float sine) {
    FloatVector c = all(cosine), s = all(sine), minusS = all(-sine);
    for (int j = 0; j < a.length; j += LANES) {
      FloatVector x = load(a, j), y = load(b, j);
      x.fma(c, y.mul(minusS)).intoArray(a, j);
      x.fma(s, y.mul(c)).intoArray(b, j);
    }
  }

  @Override
  public void addProduct(
      float[][] rows, int count, int from, float[][] panels, int depth, float[][] target) {
    int end = panels.length * WIDTH;
    for (int at = 0; at < end; at += 2 * LANES) {
      float[] left = panels[at / WIDTH];
      for (int first = 0; first < count; first += LINES) {
        if (at + LANES < end) {
          fiveByTwo(rows, first, from, left, panels[(at + LANES) / WIDTH], depth, target, at);
        } else {
          fiveByOne(rows, first, from, left, depth, target, at);
        }
      }
    }
  }

  private static void fiveByOne(
      float[][] rows, int first, int from, float[] panel, int depth, float[][] target, int at) {
    float[] r0 = rows[first], r1 = rows[first + 1], r2 = rows[first + 2];
    float[] r3 = rows[first + 3], r4 = rows[first + 4];
    FloatVector s0 = FloatVector.zero(SPECIES);
    FloatVector s1 = s0, s2 = s0, s3 = s0, s4 = s0;
    for (int k = 0; k < depth; k++) {
      FloatVector line = load(panel, k * WIDTH);
      s0 = all(r0[from + k]).fma(line, s0);
      s1 = all(r1[from + k]).fma(line, s1);
      s2 = all(r2[from + k]).fma(line, s2);
      s3 = all(r3[from + k]).fma(line, s3);
      s4 = all(r4[from + k]).fma(line, s4);
    }
    add(s0, target[first], at);
    add(s1, target[first + 1], at);
    add(s2, target[first + 2], at);
    add(s3, target[first + 3], at);
    add(s4, target[first + 4], at);
  }

  /** Ten sums keep both multipliers busy. With more, the compiler stops inlining and boxes. */
  private static void fiveByTwo(
      float[][] rows,
      int first,
      int from,
      float[] leftPanel,
      float[] rightPanel,
      int depth,
      float[][] target,
      int at) {
    float[] r0 = rows[first], r1 = rows[first + 1], r2 = rows[first + 2];
    float[] r3 = rows[first + 3], r4 = rows[first + 4];
    FloatVector s0 = FloatVector.zero(SPECIES);
    FloatVector s1 = s0, s2 = s0, s3 = s0, s4 = s0, t0 = s0, t1 = s0, t2 = s0, t3 = s0, t4 = s0;
    int leftAt = 2 * LANES < WIDTH ? at % WIDTH : 0;
    for (int k = 0; k < depth; k++) {
      FloatVector left = load(leftPanel, leftAt + k * WIDTH);
      FloatVector right = load(rightPanel, leftAt + k * WIDTH + LANES % WIDTH);
      FloatVector x = all(r0[from + k]);
      s0 = x.fma(left, s0);
      t0 = x.fma(right, t0);
      x = all(r1[from + k]);
      s1 = x.fma(left, s1);
      t1 = x.fma(right, t1);
      x = all(r2[from + k]);
      s2 = x.fma(left, s2);
      t2 = x.fma(right, t2);
      x = all(r3[from + k]);
      s3 = x.fma(left, s3);
      t3 = x.fma(right, t3);
      x = all(r4[from + k]);
      s4 = x.fma(left, s4);
      t4 = x.fma(right, t4);
    }
    add(s0, target[first], at);
    add(t0, target[first], at + LANES);
    add(s1, target[first + 1], at);
    add(t1, target[first + 1], at + LANES);
    add(s2, target[first + 2], at);
    add(t2, target[first + 2], at + LANES);
    add(s3, target[first + 3], at);
    add(t3, target[first + 3], at + LANES);
    add(s4, target[first + 4], at);
    add(t4, target[first + 4], at + LANES);
  }

  /**
   * A sum that a loop carried must not store itself. The compiler would guess its width from other
   * stores, some of half a vector, and then box it at every turn of that loop.
   */
  private static void add(FloatVector sum, float[] target, int at) {
    load(target, at).add(sum).intoArray(target, at);
  }

  private static FloatVector load(float[] array, int at) {
    return FloatVector.fromArray(SPECIES, array, at);
  }

  private static FloatVector all(float value) {
    return FloatVector.broadcast(SPECIES, value);
  }
}
