package org.incnewton.internal.solve;

import java.util.Optional;

/**
 * What a {@link ProximalStep} asks of the curvature. Its M is definite: the loss's curvature, the
 * ridge and a trace of damping.
 */
public interface QuadraticModel extends CurvatureModel {
  boolean isDiagonal();

  /** Whether a change of the free coordinates costs by how many change, and not a new factor. */
  default boolean updatesFactor() {
    return false;
  }

  /**
   * Whether it has curvature from an earlier run, so that a new one need not start by a refresh.
   */
  default boolean holdsCurvature() {
    return false;
  }

  /**
   * Whether a product costs as much as an evaluation, and steps are several whatever is done, so
   * that a search should end at the first minimum of a face.
   */
  default boolean hasCostlyProducts() {
    return false;
  }

  /** Changes the ridge, and keeps the curvature. */
  void setRidge(double[] ridge);

  /** M's diagonal, to be read only. */
  double[] diagonal();

  /** Overwrites {@code product} with M × vector. */
  void multiply(double[] vector, double[] product);

  /**
   * Solves with the rows and columns of M that are {@code free}, in place. The other entries are 0
   * before and after. It factors only if those coordinates or M have changed.
   */
  void solve(boolean[] free, double[] vector);

  /** Present where M is held through its rows, because they are fewer than its coordinates. */
  default Optional<LowRankModel> lowRank() {
    return Optional.empty();
  }

  /** From now on damps M no more than its factor needs. */
  default void dampLeast() {}

  default boolean isRough() {
    return quality() == Quality.ROUGH;
  }

  @Override
  default double roundingFloor(double[] point) {
    double[] diagonal = diagonal();
    double sum = 0;
    for (int j = 0; j < point.length; j++) {
      double error = Math.ulp(1.0) * point[j];
      sum += diagonal[j] * error * error;
    }
    return Double.isFinite(sum) ? sum : 0;
  }
}
