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

  /** Whether every η gives a mean between 0 and 1. */
  default boolean givesProbabilities() {
    return false;
  }
}
