package org.incnewton.internal.solve;

import org.incnewton.internal.spi.Drift;

/**
 * A stand-in M for the Hessian, penalty included, in the objective's own coordinates. It takes the
 * curvature that each row had when it was last evaluated.
 */
public interface CurvatureModel extends AutoCloseable {
  /** How near M was to the Hessian when it was made. */
  enum Quality {
    /** A diagonal, or diagonal blocks: it guides steps, but says little of the gap. */
    ROUGH,
    /** The whole matrix, from a sample of the rows or in float32. */
    APPROXIMATE,
    EXACT
  }

  /** What a refresh is for. */
  enum Effort {
    /** The same kind of M, at the present point. */
    USUAL,
    /** A better kind if there is one, because progress is slow. */
    STRONGER,
    /** The best that memory allows. */
    BEST;

    /** Checkpoints hold this, so it never changes. */
    String storedName() {
      return this == BEST ? "UTMOST" : name();
    }
  }

  Quality quality();

  /** Makes M afresh from all rows. */
  void refresh(Effort effort);

  /** What that refresh would cost, in steps; infinite where it would gain nothing. */
  double refreshCost(Effort effort);

  /** Whether the last evaluation has already paid for an {@link Effort#USUAL} refresh. */
  default boolean refreshIsFree() {
    return false;
  }

  /** Whether {@link Effort#BEST} would give a better kind of M than the present one. */
  boolean canImprove();

  /** From now on every refresh takes all the rows. */
  default void stopSampling() {}

  /** What the last solve cost beyond what {@link #refreshCost} counts for a step, in steps. */
  default double unplannedWork() {
    return 0;
  }

  /** How far the rows' curvature has moved since M took it. */
  Drift drift();

  /** The gap that rounding the point to float64 can leave: Σ Hⱼⱼ (ε xⱼ)². */
  double roundingFloor(double[] point);

  @Override
  void close();
}
