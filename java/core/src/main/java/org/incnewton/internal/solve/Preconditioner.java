package org.incnewton.internal.solve;

import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.Vectors;

/** What a {@link SmoothStep} asks of the curvature. */
public interface Preconditioner extends CurvatureModel {
  /** The rows in the sweep's first block, or 0 where a sweep would not pay. */
  int firstBlock();

  /** In the sweep: adds a block's curvature, and factors it with a prior that steadies M. */
  void extend(RowRange block);

  /** Ends the sweep: drops the prior, and lets the share of the rows seen stand for them all. */
  void complete(double share);

  /** Saves the choices that, with a point and an effort, decide the next refresh. */
  default void save(SavedState state) {}

  default void restore(SavedState state) {}

  /**
   * How far the linear predictor may move, in root mean square, before M must be made again, after
   * the few steps that repay part of its cost. Infinite where only the cost decides.
   */
  default double range() {
    return Double.POSITIVE_INFINITY;
  }

  /** Whether a solve is an iteration, which can cost more than a pass. */
  default boolean solvesIteratively() {
    return false;
  }

  /** Whether M takes {@link #setDamping}. One that has no true scale gains nothing from it. */
  default boolean takesDamping() {
    return false;
  }

  /** From the next refresh on, M has this ridge added, in coordinates of its own choice. */
  default void setDamping(double ridge) {}

  /**
   * For the next refresh: how far the last step moved the linear predictor, as in {@link #range}.
   */
  default void setLastMove(double move) {}

  /** The squared length of a move in those coordinates. It may overwrite the move. */
  default double squaredLength(double[] move) {
    return Vectors.dot(move, move);
  }

  /** Whether a whole step by M⁻¹ is about the right length. */
  default boolean hasTrueScale() {
    return quality() != Quality.ROUGH;
  }

  /** Replaces {@code vector} by M⁻¹ × vector. */
  void solve(double[] vector);

  /** The same, where the vector lies if M can. */
  default void solve(Vector vector) {
    solve(vector.edit());
  }

  /** {@link #roundingFloor(double[])}, where the point lies if M can. */
  default Scalar roundingFloor(Vector point) {
    return Scalar.of(roundingFloor(point.read()));
  }

  /** About the bound on F − F* that strong convexity gives without any Hessian; or infinity. */
  double gapBound(double[] gradient);

  /** Whether fetching the gradient for that bound costs a notable share of a step. */
  default boolean gapBoundIsDear() {
    return false;
  }
}
