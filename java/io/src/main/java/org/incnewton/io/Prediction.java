package org.incnewton.io;

/** What a model says about one row of a file. It is immutable. */
public final class Prediction {
  private final double value;
  private final double[] probabilities;
  private final double observed;
  private final double weight;

  Prediction(double value, double[] probabilities, double observed, double weight) {
    this.value = value;
    this.probabilities = probabilities;
    this.observed = observed;
    this.weight = weight;
  }

  /**
   * The mean, or a classifier's most likely label, which {@link Encoding#labelName} spells. It is
   * NaN for a row that lacks a value, under {@link DataReader#withMissingDropped}.
   */
  public double value() {
    return value;
  }

  /** In the order of the model's classes; empty where there are none, or no prediction. */
  public double[] probabilities() {
    return probabilities.clone();
  }

  /** The row's own label, or NaN if it has none that the model could know. */
  public double observed() {
    return observed;
  }

  /** The row's weight: 1 where the file has no weights, NaN where just this row lacks one. */
  public double weight() {
    return weight;
  }
}
