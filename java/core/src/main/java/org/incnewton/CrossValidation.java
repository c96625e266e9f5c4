package org.incnewton;

import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import org.incnewton.internal.path.HeldOut;
import org.incnewton.internal.path.HeldOutMargins;

/**
 * The result of a search among penalties, by {@link PenaltyPath#crossValidate}, {@link
 * PenaltyPath#leaveOneOut} or {@link PenaltyPath#validate}. It is immutable.
 */
public final class CrossValidation {
  private final int folds;
  private final List<Score> scores;
  private final Criterion criterion;
  private final GlmFit fit;
  private final List<GlmFit> path;

  /** Gives each held-out row with its fold and its margins under the chosen penalty. */
  private final Consumer<HeldOutMargins.Sink> visitor;

  private final Predictions predictions;

  /** Where the held-out rows' predictions come from. */
  private enum Predictions {
    FITS,
    EXACT_LEVERAGES,
    NEWTON_STEPS
  }

  CrossValidation(
      int folds,
      List<Score> scores,
      Criterion criterion,
      GlmFit fit,
      List<GlmFit> path,
      Consumer<HeldOutMargins.Sink> visitor) {
    this.folds = folds;
    this.scores = List.copyOf(scores);
    this.criterion = criterion;
    this.fit = fit;
    this.path = path;
    this.visitor = visitor;
    predictions = Predictions.FITS;
  }

  private CrossValidation(CrossValidation search, Predictions predictions) {
    folds = search.folds;
    scores = search.scores;
    criterion = search.criterion;
    fit = search.fit;
    path = search.path;
    visitor = search.visitor;
    this.predictions = predictions;
  }

  /** The same, as a search that left out each row by its leverage. */
  CrossValidation ofSingleRows(boolean exact) {
    return new CrossValidation(
        this, exact ? Predictions.EXACT_LEVERAGES : Predictions.NEWTON_STEPS);
  }

  /** The place of the penalty that a criterion chooses. */
  static int choose(Criterion criterion, List<Score> scores) {
    return criterion.choose(each(scores, Score::value), each(scores, Score::valueError));
  }

  private static double[] each(List<Score> scores, ToDoubleFunction<Score> figure) {
    return scores.stream().mapToDouble(figure).toArray();
  }

  /** The sets of rows that were held out: 1 for {@link PenaltyPath#validate}. */
  public int folds() {
    return folds;
  }

  /** Whether {@link PenaltyPath#leaveOneOut} made it, so that each fold is one row. */
  public boolean isLeaveOneOut() {
    return predictions != Predictions.FITS;
  }

  /** Whether one Newton step stood for each fit without a row: see {@link Influence#isExact}. */
  public boolean isApproximate() {
    return predictions == Predictions.NEWTON_STEPS;
  }

  /** From the strongest penalty down. */
  public List<Score> scores() {
    return scores;
  }

  /** The score that chose the penalty: see {@link PenaltyPath#withScore}. */
  public Metric metric() {
    return criterion.metric();
  }

  /** See {@link PenaltyPath#withSelection}. */
  public Selection selection() {
    return criterion.selection();
  }

  /** The penalty with the best {@link Score#value}, which is the least deviance unless set. */
  public Score best() {
    return under(Selection.BEST);
  }

  /** The strongest penalty whose value is within one standard error of the best. */
  public Score withinOneStandardError() {
    return under(Selection.ONE_SE);
  }

  /** Whichever of those two the {@link #selection} takes. */
  public Score chosen() {
    return under(selection());
  }

  private Score under(Selection rule) {
    return scores.get(choose(new Criterion(metric(), rule), scores));
  }

  /**
   * The fit under the {@link #chosen} penalty, to all the rows but those of a validation set. After
   * folds it is what {@link Glm#fit} gives, and otherwise one of the {@link #path}.
   */
  public GlmFit fit() {
    return fit;
  }

  /**
   * The fit under each penalty, where the search made them; after {@link PenaltyPath#crossValidate}
   * it is empty.
   */
  public List<GlmFit> path() {
    return path;
  }

  /**
   * Accuracy, AUC and the like under the {@link #chosen} penalty, with each row predicted by the
   * fit that did not see it. Each call fits every fold again, so the data must still be there. The
   * same rows chose the penalty, which flatters it a little.
   *
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public Scores heldOut() {
    return heldOut((rows, margins) -> {});
  }

  /**
   * The same, and hands over those predictions a block at a time: the rows, and their {@link
   * GlmModel#margins(Dataset)}.
   *
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public Scores heldOut(BiConsumer<Dataset, double[][]> predictions) {
    Scores.Builder sums = Scores.builder(fit.model());
    visitor.accept(
        (fold, rows, margins) -> {
          sums.add(rows, margins, fold);
          predictions.accept(rows, margins);
        });
    return sums.build();
  }

  @Override
  public String toString() {
    String heldOut = isLeaveOneOut() ? "leaving out each row" : folds + " folds";
    return (folds == 1 ? "the validation rows" : heldOut) + " chose " + chosen();
  }

  /** How well one penalty predicts the rows that its fits did not see. */
  public static final class Score {
    private final Glm glm;
    private final double multiple;
    private final HeldOut heldOut;

    Score(Glm glm, double multiple, HeldOut heldOut) {
      this.glm = glm;
      this.multiple = multiple;
      this.heldOut = heldOut;
    }

    Glm glm() {
      return glm;
    }

    double multiple() {
      return multiple;
    }

    public double l1() {
      return glm.spec().l1();
    }

    public double l2() {
      return glm.spec().l2();
    }

    /**
     * The mean deviance for each unit of weight: the squared error of a gaussian model, and twice
     * the log loss of a classifier. A loss that is no likelihood gives twice its mean. It is NaN if
     * the search was cancelled.
     */
    public double deviance() {
      return heldOut.deviance().value();
    }

    /** That mean's standard error, from its spread over the folds, or else over the rows. */
    public double standardError() {
      return heldOut.deviance().standardError();
    }

    /** The search's {@link CrossValidation#metric}: for folds, the weighted mean of each one's. */
    public double value() {
      return heldOut.score().value();
    }

    /** Its standard error. Without folds it is NaN for a score that is no mean over the rows. */
    public double valueError() {
      return heldOut.score().standardError();
    }

    /** The coefficients that are not 0, intercepts apart, on average over the folds. */
    public double nonZeros() {
      return heldOut.nonZeros();
    }

    /** Whether the fit converged in every fold. */
    public boolean converged() {
      return heldOut.converged();
    }

    @Override
    public String toString() {
      return String.format(
          Locale.ROOT, "l1 = %.6g, l2 = %.6g: deviance %.6g", l1(), l2(), deviance());
    }
  }
}
