package org.incnewton;

import java.util.Arrays;
import java.util.Locale;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.FollowUp;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.stats.RocArea;
import org.incnewton.internal.survival.ScoredRows;

/**
 * How well a model predicts some labelled rows, each counted by its weight. A figure that does not
 * apply to the model, or that the rows cannot give, is NaN. It is immutable.
 */
public final class Scores {
  private final long rows;
  private final long unscoredRows;
  private final double accuracy;
  private final double auc;
  private final double logLoss;
  private final double meanSquaredError;
  private final double meanAbsoluteError;
  private final double variance;
  private final double deviance;
  private final double concordance;

  private Scores(Builder sums) {
    rows = sums.rows;
    unscoredRows = sums.unscored;
    double ofClasses = sums.family.classifies() ? sums.weight : Double.NaN;
    double ofMeans =
        sums.family.classifies() || sums.family.takesEvents() ? Double.NaN : sums.weight;
    accuracy = sums.correct / ofClasses;
    auc = sums.roc.area();
    logLoss = sums.family.givesProbabilities() ? sums.logLoss / ofClasses : Double.NaN;
    meanSquaredError = sums.squaredError / ofMeans;
    meanAbsoluteError = sums.absoluteError / ofMeans;
    variance = sums.squaresAboutMean / ofMeans;
    ScoredRows.Figures ofEvents = sums.followedUp.figures(sums.family.equals(Family.cox()));
    concordance = ofEvents.concordance();
    deviance =
        sums.family.takesEvents() ? ofEvents.deviance() / sums.weight : sums.deviance / ofMeans;
  }

  /**
   * The model's scores on these rows, which should be ones that it was not fitted to.
   *
   * @throws InvalidInputException if a row has another length than the model, or a value that is
   *     not finite
   */
  public static Scores of(GlmModel model, Dataset data) {
    return builder(model).add(data).build();
  }

  /** For rows that come a few at a time. */
  public static Builder builder(GlmModel model) {
    return new Builder(model);
  }

  /** The rows that were scored. Those of weight 0 are not counted. */
  public long rows() {
    return rows;
  }

  /** The rows that have no prediction, no label, or a label that is none of the model's classes. */
  public long unscoredRows() {
    return unscoredRows;
  }

  /** The share of rows whose likeliest class is right. A proportion is so much of each class. */
  public double accuracy() {
    return accuracy;
  }

  /**
   * For two classes, the area under the ROC curve, with a tie counting half. It needs every row's
   * score in memory, so it is NaN beyond 4,194,304 rows.
   */
  public double auc() {
    return auc;
  }

  /** The mean of −log p, for the probability p that the model gives to a row's own class. */
  public double logLoss() {
    return logLoss;
  }

  public double rootMeanSquaredError() {
    return Math.sqrt(meanSquaredError);
  }

  public double meanAbsoluteError() {
    return meanAbsoluteError;
  }

  /** One less the squared error over that of these rows' own mean. */
  public double rSquared() {
    return variance > 0 ? 1 - meanSquaredError / variance : Double.NaN;
  }

  /**
   * Harrell's C of a {@link Family#cox} model. Of the pairs in which one row has its event while
   * another of its stratum is at risk and lives on, it is the share in which the first has the
   * higher risk. Equal risks count half. Like the {@link #auc}, it is NaN beyond 4,194,304 rows.
   */
  public double concordance() {
    return concordance;
  }

  /**
   * The mean {@link Family#unitDeviance} of a model that has no classes. For a cox model it is the
   * deviance of these rows' own partial likelihood, for each unit of weight.
   */
  public double meanDeviance() {
    return deviance;
  }

  @Override
  public String toString() {
    if (!Double.isNaN(concordance)) {
      return String.format(Locale.ROOT, "concordance %.6g on %d rows", concordance, rows);
    }
    return Double.isNaN(accuracy)
        ? String.format(Locale.ROOT, "RMSE %.6g on %d rows", rootMeanSquaredError(), rows)
        : String.format(Locale.ROOT, "accuracy %.6g on %d rows", accuracy, rows);
  }

  /** Sums the scores in bounded memory. */
  public static final class Builder {
    private final GlmModel model;
    private final Family family;
    private final double[] classes;
    private final boolean takesProportions;
    private final RocArea roc = new RocArea();
    private final ScoredRows followedUp = new ScoredRows();
    private int folds;
    private long rows;
    private long unscored;
    private double weight;
    private double correct;
    private double logLoss;
    private double squaredError;
    private double absoluteError;
    private double deviance;
    private double mean;
    private double squaresAboutMean;

    private Builder(GlmModel model) {
      this.model = model;
      family = model.family();
      classes = model.classes();
      takesProportions =
          family.givesProbabilities()
              && model.outputs() == 1
              && Arrays.equals(classes, new double[] {0, 1});
    }

    /**
     * Predicts some rows, and scores them.
     *
     * @throws InvalidInputException if a row has another length than the model, or a value that is
     *     not finite
     */
    public Builder add(Dataset data) {
      return add(model, data);
    }

    /** The same by another model of the same family and classes, such as a fold's. */
    Builder add(GlmModel predictor, Dataset data) {
      LabelledRows block = LabelledRows.of(data);
      double[] labels = block.labels();
      if (family.takesEvents()) {
        // Two models' risks are on different scales, so rows are compared only within a fold.
        addFollowUp(block, predictor.margins(data), predictor == model ? 0 : ++folds);
      } else if (!family.classifies()) {
        double[] means = predictor.predict(data);
        for (int row = 0; row < labels.length; row++) {
          add(labels[row], block.weight(row), means[row], new double[0]);
        }
      } else if (family.givesProbabilities()) {
        double[][] probabilities = predictor.probabilities(data);
        for (int row = 0; row < labels.length; row++) {
          add(labels[row], block.weight(row), likeliest(probabilities[row]), probabilities[row]);
        }
      } else {
        double[][] margins = predictor.margins(data);
        for (int row = 0; row < labels.length; row++) {
          double margin = margins[row][0];
          add(labels[row], block.weight(row), classes[margin > 0 ? 1 : 0], new double[0], margin);
        }
      }
      return this;
    }

    private void addFollowUp(LabelledRows block, double[][] margins, int fold) {
      FollowUp followUp = block.followUp();
      followUp.checkTimes(block);
      for (int row = 0; row < margins.length; row++) {
        addFollowUp(
            followUp.start(row),
            block.labels()[row],
            followUp.isEvent(row),
            block.weight(row),
            margins[row][0],
            fold,
            followUp.stratum(row));
      }
    }

    /**
     * Scores one prediction of a {@link Family#cox} model that is already made. A NaN, or times
     * that a fit would refuse, leave the row unscored.
     *
     * @param start minus infinity where there is no late entry
     * @param margin the linear predictor
     */
    public Builder addFollowUp(
        double start, double time, boolean event, int stratum, double weight, double margin) {
      addFollowUp(start, time, event, weight, margin, 0, stratum);
      return this;
    }

    private void addFollowUp(
        double start,
        double time,
        boolean event,
        double share,
        double margin,
        int fold,
        int stratum) {
      if (!(family.takesEvents()
          && time >= 0
          && time > start
          && share >= 0
          && Double.isFinite(margin))) {
        unscored += share == 0 ? 0 : 1;
      } else if (share > 0) {
        rows++;
        weight += share;
        followedUp.add(start, time, event, share, margin, fold, stratum);
      }
    }

    private double likeliest(double[] probabilities) {
      int best = 0;
      for (int k = 1; k < probabilities.length; k++) {
        best = probabilities[k] > probabilities[best] ? k : best;
      }
      return classes[best];
    }

    /**
     * Scores one prediction that is already made. A NaN leaves the row unscored.
     *
     * @param predicted the mean, or a classifier's label
     * @param probabilities of each class; empty for a model that gives none
     * @throws InvalidInputException unless there is a probability for each class, where the family
     *     gives them
     */
    public Builder add(double label, double weight, double predicted, double[] probabilities) {
      if (!Double.isNaN(predicted)) {
        int needed = family.givesProbabilities() ? classes.length : 0;
        Checks.sameCount("probabilities", probabilities.length, "are needed", needed);
      }
      // The odds still tell rows apart where the probability has rounded to 1.
      double odds = probabilities.length == 2 ? probabilities[1] / probabilities[0] : Double.NaN;
      add(label, weight, predicted, probabilities, odds);
      return this;
    }

    /** {@code rank} rises with the second class's chances, and is NaN where there is none. */
    private void add(
        double label, double share, double predicted, double[] probabilities, double rank) {
      if (Double.isNaN(predicted) || !(share >= 0) || !isPossible(label + 0.0)) {
        unscored++;
      } else if (share > 0) {
        rows++;
        weight += share;
        int known = Arrays.binarySearch(classes, label + 0.0);
        if (classes.length == 0) {
          addMean(label, predicted, share);
        } else if (known >= 0) {
          addClass(known, share, predicted, probabilities, rank);
        } else {
          addClass(0, share * (1 - label), predicted, probabilities, rank);
          addClass(1, share * label, predicted, probabilities, rank);
        }
      }
    }

    private boolean isPossible(double label) {
      if (classes.length == 0) {
        return !Double.isNaN(label) && !family.takesEvents();
      }
      return Arrays.binarySearch(classes, label) >= 0
          || (takesProportions && label > 0 && label < 1);
    }

    private void addClass(
        int actual, double share, double predicted, double[] probabilities, double rank) {
      correct += classes[actual] == predicted ? share : 0;
      if (probabilities.length > 0) {
        logLoss -= share * Math.log(probabilities[actual]);
      }
      if (!Double.isNaN(rank)) {
        roc.add(rank + 0.0, actual == 1, share);
      }
    }

    private void addMean(double label, double predicted, double share) {
      double error = label - predicted;
      squaredError += share * error * error;
      absoluteError += share * Math.abs(error);
      deviance += share * family.unitDeviance(label, predicted);
      double before = label - mean;
      mean += before * share / weight;
      squaresAboutMean += share * before * (label - mean);
    }

    /** The scores of the rows so far. */
    public Scores build() {
      return new Scores(this);
    }
  }
}
