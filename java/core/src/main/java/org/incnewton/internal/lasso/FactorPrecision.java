package org.incnewton.internal.lasso;

import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.spi.Precision;

/** The precision that suits a working set's factor. It outlives the sets, and learns from them. */
final class FactorPrecision {
  /** A factor in float32 works on tiles, which fewer members than this would not fill. */
  private static final int FEWEST_MEMBERS = 192;

  /** The entries in the members' columns from which float32 saves more than it costs. */
  private static final double FEWEST_ENTRIES = 1 << 17;

  /** The same for least squares, which float64 solves in one step and never factors again. */
  private static final double FEWEST_QUADRATIC_ENTRIES = 1 << 21;

  private double fewest = Double.POSITIVE_INFINITY;

  FactorPrecision(GlmObjective whole) {
    if (whole.costs().dense() && whole.layout().outputs() == 1) {
      double entries = whole.loss().isQuadratic() ? FEWEST_QUADRATIC_ENTRIES : FEWEST_ENTRIES;
      fewest = Math.max(FEWEST_MEMBERS, entries / whole.components());
    }
  }

  Precision of(double members) {
    return members >= fewest ? Precision.FLOAT32 : Precision.FLOAT64;
  }

  /** Hears that float32 was not enough for so many members. It is tried again for twice as many. */
  void fellShort(int members) {
    fewest = 2 * Math.max(fewest, members);
  }
}
