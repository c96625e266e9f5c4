package org.incnewton.internal.solve;

import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.RowRange;

/**
 * The default method's stand-in M for the Hessian, penalty included, in the objective's own
 * coordinates. It takes the curvature that each row had when it was last evaluated.
 */
public interface Preconditioner extends AutoCloseable {
  /** How near M was to the Hessian when it was made. */
  enum Quality {
    /** A diagonal, or diagonal blocks: it guides steps, but says little of the gap. */
    ROUGH,
    /** The whole matrix, from a sample of the rows or in float32. */
    THINNED,
    EXACT
  }

  /** What a refresh is for. */
  enum Effort {
    /** The same kind of M, at the present point. */
    USUAL,
    /** A better kind if there is one, because progress is slow. */
    STRONGER,
    /** The best that memory allows. */
    UTMOST
  }

  Quality quality();

  /** The rows in the sweep's first block, or 0 where a sweep would not pay. */
  int firstBlock();

  /** In the sweep: adds a block's curvature, and factors it with a prior that steadies M. */
  void extend(RowRange block);

  /** Ends the sweep: drops the prior, and lets the share of the rows seen stand for them all. */
  void complete(double share);

  /** Makes M afresh from all rows. */
  void refresh(Effort effort);

  /** What that refresh would cost, in steps. */
  double refreshCost(Effort effort);

  /** Whether the last evaluation has already paid for an {@link Effort#USUAL} refresh. */
  default boolean refreshIsFree() {
    return false;
  }

  /** Saves or restores the choices that, with a point and an effort, decide the next refresh. */
  default void keep(SavedState state) {}

  /** Whether {@link Effort#UTMOST} would give a better kind of M than the present one. */
  boolean canImprove();

  /** How far the rows' curvature has moved since M took it. */
  Drift drift();

  /** Replaces {@code vector} by M⁻¹ × vector. */
  void solve(double[] vector);

  /** A bound on F − F* that needs no Hessian, from strong convexity; or infinity. */
  double gapBound(double[] gradient);

  /** The gap that rounding the point to float64 can leave: Σ Hⱼⱼ (ε xⱼ)². */
  double roundingFloor(double[] point);

  @Override
  void close();
}
