package org.incnewton;

/** What an interval around a prediction should hold. */
public enum Interval {
  /** The mean of the label, or the probability of the second class. */
  CONFIDENCE,

  /** A new label, of weight 1. Only a gaussian model with the identity link has one. */
  PREDICTION
}
