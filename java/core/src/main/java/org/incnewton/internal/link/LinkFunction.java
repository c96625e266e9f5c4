package org.incnewton.internal.link;

import java.io.Serializable;

/** The map between a label's mean μ and the linear predictor η. Its twin is in cuda/links.cuh. */
public interface LinkFunction extends Serializable {
  /**
   * μ and its derivatives in η.
   *
   * @param complement 1 − μ, which keeps its digits where a probability is near 1
   */
  record Mean(double value, double complement, double slope, double secondDerivative) {}

  String name();

  /** η at a mean. */
  double margin(double mean);

  Mean mean(double margin);

  /** −log of a probability, and its derivatives in η. */
  record Surprise(double value, double slope, double curvature) {}

  /**
   * For a link that {@link #givesProbabilities}, that of the smaller of μ and 1 − μ where it is too
   * small for a double. This serves where it falls like e^−|η|.
   */
  default Surprise farSurprise(double margin) {
    return new Surprise(Math.abs(margin), Math.signum(margin), 0);
  }

  /** Whether every η gives a mean between 0 and 1. */
  default boolean givesProbabilities() {
    return false;
  }
}
