package org.incnewton;

import java.util.Map;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.stats.Distributions;
import org.incnewton.internal.stats.MarginSpread;

/**
 * Puts intervals around a model's predictions, from the covariance behind a {@link
 * CoefficientTable}. They are made for the linear predictor, as R's {@code predict} makes them, and
 * then taken through the link. It is immutable.
 */
public final class PredictionIntervals {
  /** A model needs fewer columns than this, because their whole covariance is kept. */
  public static final int COLUMN_LIMIT = MarginSpread.MOST_COEFFICIENTS;

  private final GlmModel model;
  private final MarginSpread spread;

  PredictionIntervals(GlmModel model, MarginSpread spread) {
    this.model = model;
    this.spread = spread;
  }

  /**
   * The intervals that gave these {@link #fields}, for the same model.
   *
   * @throws InvalidInputException if the fields are damaged, or are not of this model's size
   */
  public static PredictionIntervals restore(GlmModel model, Map<String, ?> fields) {
    Checks.sameCount("outputs in the model", model.outputs(), "can have intervals", 1);
    return new PredictionIntervals(model, MarginSpread.of(fields, model.columns()));
  }

  /** All that {@link #restore} needs beside the model, fit to be a section of a model file. */
  public Map<String, Object> fields() {
    return spread.fields();
  }

  /**
   * For each row, the lower and the upper end. The rows' labels and weights are ignored.
   *
   * @param level the confidence, such as 0.95
   * @throws InvalidInputException if the model's family has no such interval
   */
  public double[][] predict(Dataset data, Interval kind, double level) {
    double critical = Distributions.critical(Checks.fraction("the level", level), spread.freedom());
    double noise = kind == Interval.PREDICTION ? spread.noise() : 0;
    if (Double.isNaN(noise)) {
      throw new InvalidInputException(
          "the family "
              + model.family()
              + " has no prediction interval, which needs normal errors about a linear mean;"
              + " it has a confidence interval for its mean");
    }
    double[][] margins = model.margins(data);
    double[] variances = spread.variances(LabelledRows.of(data).design());
    double[][] ends = new double[margins.length][];
    for (int row = 0; row < ends.length; row++) {
      ends[row] = throughLink(margins[row][0], critical * Math.sqrt(variances[row] + noise));
    }
    return ends;
  }

  /** An end that passes a pole of the link lands on the wrong side of the mean, and is infinite. */
  private double[] throughLink(double margin, double reach) {
    LinkFunction link = model.family().loss().link();
    LinkFunction.Mean mean = link.mean(margin);
    double rising = Math.copySign(reach, mean.slope());
    double lower = link.mean(margin - rising).value();
    double upper = link.mean(margin + rising).value();
    return new double[] {
      lower > mean.value() ? Double.NEGATIVE_INFINITY : lower,
      upper < mean.value() ? Double.POSITIVE_INFINITY : upper
    };
  }
}
