package org.incnewton.io;

import java.util.Arrays;
import org.incnewton.GlmModel;

/** What a model says about one row. It is immutable. */
public final class Prediction {
  private final GlmModel model;
  private final Encoding encoding;
  private final double[] margins;
  private final double observed;
  private final double weight;
  private final double lower;
  private final double upper;

  /** A row that lacks a value has no margins. */
  Prediction(
      GlmModel model,
      Encoding encoding,
      double[] margins,
      double observed,
      double weight,
      double[] interval) {
    lower = interval[0];
    upper = interval[1];
    this.encoding = encoding;
    this.model = model;
    this.margins = margins;
    this.observed = observed;
    this.weight = weight;
  }

  /**
   * The mean, or a classifier's most likely label, which {@link #label} spells. It is NaN for a row
   * that lacks a value, under {@link DataReader#withMissingDropped}.
   */
  public double value() {
    if (margins.length == 0) {
      return Double.NaN;
    }
    return model.family().classifies() ? model.classifyAt(margins) : model.predictAt(margins);
  }

  /** The linear predictor of each output, offsets included; empty where there is no prediction. */
  public double[] margins() {
    return margins.clone();
  }

  /**
   * The {@link #value} as the data would write it, such as {@code yes}; empty unless it is finite.
   */
  public String label() {
    double value = value();
    return Double.isFinite(value) ? encoding.labelName(value) : "";
  }

  /** In the order of the model's classes; empty where there are none, or no prediction. */
  public double[] probabilities() {
    return margins.length > 0 && model.family().givesProbabilities()
        ? model.probabilitiesAt(margins)
        : new double[0];
  }

  /**
   * The lower end of the interval that was asked for; otherwise NaN. For two classes, it bounds the
   * second's probability.
   */
  public double lower() {
    return lower;
  }

  public double upper() {
    return upper;
  }

  /** The row's own label, or NaN if it has none that the model could know. */
  public double observed() {
    return observed;
  }

  /** The row's weight: 1 where the file has no weights, NaN where just this row lacks one. */
  public double weight() {
    return weight;
  }

  @Override
  public String toString() {
    double[] probabilities = probabilities();
    String shown = Double.isFinite(value()) ? label() : Double.toString(value());
    return probabilities.length == 0 ? shown : shown + " " + Arrays.toString(probabilities);
  }
}
