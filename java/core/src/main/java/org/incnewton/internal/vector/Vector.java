package org.incnewton.internal.vector;

import java.util.Arrays;

/**
 * A vector as long as the unknowns, which a back end may keep on its device. Every operation is
 * written here for the host, and a device repeats those that an iteration needs. The vectors of one
 * operation come from one {@link VectorSpace}.
 */
public interface Vector {
  /** Shares the array. */
  static Vector of(double[] entries) {
    return () -> entries;
  }

  /** The entries on the host, to be read before the next operation. From a device they cross. */
  double[] read();

  /** The same, to be changed before the next operation. */
  default double[] edit() {
    return read();
  }

  /** The same, for a caller that will overwrite every entry, so that nothing need cross. */
  default double[] replace() {
    return edit();
  }

  default void clear() {
    Arrays.fill(edit(), 0);
  }

  default void copyFrom(Vector source) {
    Vectors.copy(source.read(), edit());
  }

  /** Overwrites {@code into} with as many of the first entries. Only those cross. */
  default void readStart(double[] into) {
    System.arraycopy(read(), 0, into, 0, into.length);
  }

  /** Overwrites the first entries, or all, with these. */
  default void writeStart(double[] values) {
    Vectors.copy(values, edit());
  }

  default void copyTo(Vector target) {
    target.copyFrom(this);
  }

  /** Target += multiplier × this. */
  default void addTo(Vector target, Scalar multiplier) {
    target.combine(target, multiplier, this);
  }

  /** This = base + multiplier × step, where this may be either of them. */
  default void combine(Vector base, Scalar multiplier, Vector step) {
    Vectors.combine(base.read(), multiplier.value(), step.read(), edit());
  }

  default void scale(Scalar multiplier) {
    Vectors.scale(edit(), multiplier.value());
  }

  /** Multiplies each entry by its own multiplier. */
  default void multiplyEach(Vector multipliers) {
    Vectors.multiplyEach(edit(), multipliers.read());
  }

  /** This += a × b, entry by entry. */
  default void addProducts(Vector a, Vector b) {
    double[] entries = edit();
    double[] left = a.read();
    double[] right = b.read();
    for (int j = 0; j < entries.length; j++) {
      entries[j] += left[j] * right[j];
    }
  }

  /** Sets to 0 the entries whose mark is not 0. */
  default void clearWhere(Vector marks) {
    double[] entries = edit();
    double[] marked = marks.read();
    for (int j = 0; j < entries.length; j++) {
      entries[j] = marked[j] == 0 ? entries[j] : 0;
    }
  }

  default Scalar dot(Vector other) {
    return Scalar.of(Vectors.dot(read(), other.read()));
  }

  /** Σ (unit × entry × weight)². The weights never change. */
  default Scalar sumOfSquares(double unit, double[] weights) {
    double[] entries = read();
    double sum = 0;
    for (int j = 0; j < entries.length; j++) {
      double term = unit * entries[j] * weights[j];
      sum += term * term;
    }
    return Scalar.of(sum);
  }

  /** Adds a ridge's gradient at a point, and returns its value. */
  default Scalar addRidge(Ridge ridge, Vector point) {
    return Scalar.of(ridge.addRidge(point.read(), edit()));
  }

  default void gradientToScaled(Centring centring) {
    centring.gradientToScaled(edit());
  }

  default void stepToUser(Centring centring) {
    centring.stepToUser(edit());
  }

  default void divide(CentredDiagonal diagonal) {
    diagonal.solve(edit());
  }
}
