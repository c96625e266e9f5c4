package org.incnewton.io;

import java.util.Arrays;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.Scores;
import org.incnewton.internal.data.FollowUp;

/** What a model says about one row. It is immutable. */
public final class Prediction {
  private final GlmModel model;
  private final Encoding encoding;
  private final double[] margins;
  private final double observed;
  private final double weight;
  private final double lower;
  private final double upper;
  private final Observation observation;

  /** What a row of survival data has beside its time. */
  record Observation(double start, boolean event, int stratum) {
    static final Observation NONE = new Observation(Double.NaN, false, 0);

    static Observation of(FollowUp followUp, int row) {
      return followUp.isEmpty()
          ? NONE
          : new Observation(followUp.start(row), followUp.isEvent(row), followUp.stratum(row));
    }
  }

  /** A row that lacks a value has no margins. */
  Prediction(
      GlmModel model,
      Encoding encoding,
      double[] margins,
      double observed,
      double weight,
      double[] interval,
      Observation observation) {
    this.observation = observation;
    lower = interval[0];
    upper = interval[1];
    this.encoding = encoding;
    this.model = model;
    this.margins = margins;
    this.observed = observed;
    this.weight = weight;
  }

  /**
   * The mean, a cox model's relative risk, or a classifier's most likely label, which {@link
   * #label} spells. It is NaN for a row that lacks a value, under {@link
   * DataReader#withMissingDropped}.
   *
   * @throws IllegalStateException if the model has many targets, as {@link #label} and {@link
   *     #probabilities} do: see {@link #values}
   */
  public double value() {
    if (margins.length == 0) {
      return Double.NaN;
    }
    return model.family().classifies() ? model.classifyAt(margins) : model.predictAt(margins);
  }

  /**
   * For each of a model's many targets, its mean or its second class's probability; see {@link
   * GlmModel#predictTargets}. It is empty where there is no prediction.
   */
  public double[] values() {
    return margins.length == 0 ? new double[0] : model.predictTargetsAt(margins);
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

  /**
   * A cox model's probability that the row has no event up to this time. It is NaN where there is
   * no prediction, or the fit had no rows of the row's stratum.
   *
   * @throws IllegalStateException if the model has no baseline hazard
   * @throws InvalidInputException if the time is negative or not finite
   */
  public double survival(double time) {
    return model
        .baselineHazard()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "this " + model.family().name() + " model has no baseline hazard"))
        .survival(observation.stratum, margin(), time);
  }

  private double margin() {
    return margins.length == 0 ? Double.NaN : margins[0];
  }

  /** Scores this prediction against what the row observed, for a model of any family. */
  public void addTo(Scores.Builder scores) {
    if (model.family().takesEvents()) {
      scores.addFollowUp(
          observation.start, observed, observation.event, observation.stratum, weight, margin());
    } else {
      scores.add(observed, weight, value(), probabilities());
    }
  }

  @Override
  public String toString() {
    if (!model.targets().isEmpty()) {
      return Arrays.toString(values());
    }
    double[] probabilities = probabilities();
    String shown = Double.isFinite(value()) ? label() : Double.toString(value());
    return probabilities.length == 0 ? shown : shown + " " + Arrays.toString(probabilities);
  }
}
