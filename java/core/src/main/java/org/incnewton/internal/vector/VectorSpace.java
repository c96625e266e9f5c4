package org.incnewton.internal.vector;

/** Where a method's vectors lie, and the arithmetic of the numbers that come from them. */
public interface VectorSpace extends AutoCloseable {
  VectorSpace HOST = new VectorSpace() {};

  /** A vector that starts as this array, and that {@link Vector#read} brings back into it. */
  default Vector wrap(double[] entries) {
    return Vector.of(entries);
  }

  default Vector zeros(int length) {
    return wrap(new double[length]);
  }

  /** Whether {@link Vector#read} costs nothing. */
  default boolean isOnHost() {
    return true;
  }

  default Scalar difference(Scalar a, Scalar b) {
    return Scalar.of(a.value() - b.value());
  }

  default Scalar quotient(Scalar a, Scalar b) {
    return Scalar.of(a.value() / b.value());
  }

  /** The number if it is positive, finite and not subnormal, and otherwise the fallback. */
  default Scalar positiveOr(Scalar number, double fallback) {
    double value = number.value();
    return Scalar.of(
        value > Double.MIN_NORMAL && value < Double.POSITIVE_INFINITY ? value : fallback);
  }

  /** Frees its vectors. Whoever opened it closes it. */
  @Override
  default void close() {}
}
