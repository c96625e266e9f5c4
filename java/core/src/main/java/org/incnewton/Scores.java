package org.incnewton;

import java.util.Arrays;
import java.util.Locale;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.FollowUp;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.path.HeldOut;
import org.incnewton.internal.stats.ClassTotals;
import org.incnewton.internal.stats.RocArea;
import org.incnewton.internal.stats.WeightedMean;
import org.incnewton.internal.survival.ScoredRows;

/**
 * How well a model predicts some labelled rows, each counted by its weight. A figure that does not
 * apply to the model, or that the rows cannot give, is NaN. It is immutable.
 */
public final class Scores {
  /** The number of classes that {@link #topFiveAccuracy} accepts. */
  static final int TOP = 5;

  private final long rows;
  private final long unscoredRows;
  private final double accuracy;
  private final double topFiveAccuracy;
  private final double macroF1;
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
    accuracy = sums.correct.mean();
    topFiveAccuracy = sums.amongTop.mean();
    macroF1 = sums.totals.macroF1();
    auc = sums.roc.area();
    logLoss = sums.logLoss.mean();
    meanSquaredError = sums.squaredError.mean();
    meanAbsoluteError = sums.absoluteError.mean();
    variance = sums.labels.variance();
    ScoredRows.Figures ofEvents = sums.followedUp.figures(sums.family.equals(Family.cox()));
    concordance = ofEvents.concordance();
    deviance = sums.family.takesEvents() ? ofEvents.deviance() / sums.weight : sums.deviance.mean();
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
   * For more than five classes, the share of rows whose own class is among the five likeliest. Of
   * classes that are equally likely, the first comes first, as it does in a prediction.
   */
  public double topFiveAccuracy() {
    return topFiveAccuracy;
  }

  /**
   * The plain mean, over the classes that occur or are predicted, of the harmonic mean of each
   * one's precision and recall.
   */
  public double macroF1() {
    return macroF1;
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
    private final ClassTotals totals;
    private final WeightedMean correct = new WeightedMean();
    private final WeightedMean amongTop = new WeightedMean();
    private final WeightedMean logLoss = new WeightedMean();
    private final WeightedMean squaredError = new WeightedMean();
    private final WeightedMean absoluteError = new WeightedMean();
    private final WeightedMean deviance = new WeightedMean();
    private final WeightedMean labels = new WeightedMean();
    private long rows;
    private long unscored;
    private double weight;

    private Builder(GlmModel model) {
      if (!model.targets().isEmpty()) {
        throw new InvalidInputException("this model has many targets: score it with TargetScores");
      }
      this.model = model;
      family = model.family();
      classes = model.classes();
      totals = new ClassTotals(classes.length);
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
      add(LabelledRows.of(data), model.margins(data), 0);
      return this;
    }

    /**
     * The same from margins by row and output, which may be those of another model of the same
     * family and classes. Two cox models' risks are on different scales, so rows are compared only
     * within a fold.
     */
    void add(LabelledRows block, double[][] margins, int fold) {
      if (family.takesEvents()) {
        addFollowUp(block, margins, fold);
        return;
      }
      for (int row = 0; row < margins.length; row++) {
        double label = block.labels()[row];
        double[] own = margins[row];
        if (!family.classifies()) {
          add(label, block.weight(row), model.predictAt(own), new double[0]);
        } else if (family.givesProbabilities()) {
          double[] probabilities = model.probabilitiesAt(own);
          add(label, block.weight(row), likeliest(probabilities), probabilities);
        } else {
          add(label, block.weight(row), classes[own[0] > 0 ? 1 : 0], new double[0], own[0]);
        }
      }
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
      if (Double.isNaN(predicted) || !(share >= 0) || !isPossible(label)) {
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

    boolean isPossible(double label) {
      if (classes.length == 0) {
        return !Double.isNaN(label) && !family.takesEvents();
      }
      return Arrays.binarySearch(classes, label + 0.0) >= 0
          || (takesProportions && label > 0 && label < 1);
    }

    private void addClass(
        int actual, double share, double predicted, double[] probabilities, double rank) {
      correct.add(classes[actual] == predicted ? 1 : 0, share);
      totals.add(actual, Arrays.binarySearch(classes, predicted + 0.0), share);
      if (probabilities.length > 0) {
        logLoss.add(-Math.log(probabilities[actual]), share);
      }
      if (probabilities.length > TOP) {
        amongTop.add(classesAhead(actual, probabilities) < TOP ? 1 : 0, share);
      }
      if (!Double.isNaN(rank)) {
        roc.add(rank + 0.0, actual == 1, share);
      }
    }

    private static int classesAhead(int actual, double[] probabilities) {
      double own = probabilities[actual];
      int ahead = 0;
      for (int k = 0; k < probabilities.length; k++) {
        ahead += probabilities[k] > own || (probabilities[k] == own && k < actual) ? 1 : 0;
      }
      return ahead;
    }

    private void addMean(double label, double predicted, double share) {
      double error = label - predicted;
      squaredError.add(error * error, share);
      absoluteError.add(Math.abs(error), share);
      deviance.add(family.unitDeviance(label, predicted), share);
      labels.add(label, share);
    }

    /** One figure, with the standard error that the rows' spread gives it, or else NaN. */
    HeldOut.Estimate estimate(Metric metric) {
      Scores all = build();
      double ofSquares = squaredError.standardError(rows);
      double root = all.rootMeanSquaredError();
      return switch (metric) {
        case DEVIANCE -> new HeldOut.Estimate(all.deviance, deviance.standardError(rows));
        case LOG_LOSS -> new HeldOut.Estimate(all.logLoss, logLoss.standardError(rows));
        case ACCURACY -> new HeldOut.Estimate(all.accuracy, correct.standardError(rows));
        case TOP_FIVE_ACCURACY ->
            new HeldOut.Estimate(all.topFiveAccuracy, amongTop.standardError(rows));
        case MAE -> new HeldOut.Estimate(all.meanAbsoluteError, absoluteError.standardError(rows));
        case RMSE -> new HeldOut.Estimate(root, ofSquares / (2 * root));
        case R_SQUARED -> new HeldOut.Estimate(all.rSquared(), ofSquares / all.variance);
        case MACRO_F1 -> new HeldOut.Estimate(all.macroF1, Double.NaN);
        case AUC -> new HeldOut.Estimate(all.auc, Double.NaN);
        case CONCORDANCE -> new HeldOut.Estimate(all.concordance, Double.NaN);
      };
    }

    /** The scores of the rows so far. */
    public Scores build() {
      return new Scores(this);
    }
  }
}
