package org.incnewton.internal.cpu;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * exp and log1p, good to a few units in the last place. The Vector API's own give other bits once
 * they are compiled than before, which would make a fit depend on the timing of the compiler.
 */
final class VectorMath {
  private static final VectorSpecies<Double> SPECIES = VectorRowKernels.DOUBLES;
  private static final double LOG2_E = 1.4426950408889634;
  private static final double LN2_HIGH = 0.6931471805599453;
  private static final double LN2_LOW = 2.3190468138462996e-17;

  /** Adding this rounds to an integer k, and leaves the exponent field of 2ᵏ in the low bits. */
  private static final double ROUNDER = 0x1.8p52 + 1023;

  private VectorMath() {}

  /** eˣ = 2ᵏ eʳ with |r| ≤ ln 2 / 2. Two factors make 2ᵏ, so that it can overflow or underflow. */
  static void exp(double[] values, int count) {
    for (int i = 0; i < count; i += SPECIES.length()) {
      DoubleVector x = DoubleVector.fromArray(SPECIES, values, i).max(-750.0).min(750.0);
      DoubleVector k = x.mul(LOG2_E).add(ROUNDER).sub(ROUNDER);
      DoubleVector r = k.fma(constant(-LN2_LOW), k.fma(constant(-LN2_HIGH), x));
      DoubleVector sum = constant(1.0 / 6227020800L).fma(r, constant(1.0 / 479001600));
      sum = sum.fma(r, constant(1.0 / 39916800)).fma(r, constant(1.0 / 3628800));
      sum = sum.fma(r, constant(1.0 / 362880)).fma(r, constant(1.0 / 40320));
      sum = sum.fma(r, constant(1.0 / 5040)).fma(r, constant(1.0 / 720));
      sum = sum.fma(r, constant(1.0 / 120)).fma(r, constant(1.0 / 24));
      sum = sum.fma(r, constant(1.0 / 6)).fma(r, constant(0.5));
      sum = sum.fma(r, constant(1)).fma(r, constant(1));
      DoubleVector half = k.mul(0.5).add(ROUNDER);
      DoubleVector rest = k.sub(half.sub(ROUNDER)).add(ROUNDER);
      sum.mul(powerOfTwo(half)).mul(powerOfTwo(rest)).intoArray(values, i);
    }
  }

  /** log(1 + v) = 2 atanh s with s = v / (2 + v) ≤ 1/3, where 16 terms of the series suffice. */
  static void log1p(double[] values, int count) {
    for (int i = 0; i < count; i += SPECIES.length()) {
      DoubleVector v = DoubleVector.fromArray(SPECIES, values, i);
      DoubleVector s = v.div(v.add(2.0));
      DoubleVector t = s.mul(s);
      DoubleVector sum = constant(2.0 / 31).fma(t, constant(2.0 / 29));
      sum = sum.fma(t, constant(2.0 / 27)).fma(t, constant(2.0 / 25));
      sum = sum.fma(t, constant(2.0 / 23)).fma(t, constant(2.0 / 21));
      sum = sum.fma(t, constant(2.0 / 19)).fma(t, constant(2.0 / 17));
      sum = sum.fma(t, constant(2.0 / 15)).fma(t, constant(2.0 / 13));
      sum = sum.fma(t, constant(2.0 / 11)).fma(t, constant(2.0 / 9));
      sum = sum.fma(t, constant(2.0 / 7)).fma(t, constant(2.0 / 5));
      sum = sum.fma(t, constant(2.0 / 3)).fma(t, constant(2));
      sum.mul(s).intoArray(values, i);
    }
  }

  private static DoubleVector powerOfTwo(DoubleVector rounded) {
    return rounded.reinterpretAsLongs().lanewise(VectorOperators.LSHL, 52).reinterpretAsDoubles();
  }

  private static DoubleVector constant(double value) {
    return DoubleVector.broadcast(SPECIES, value);
  }
}
