package org.incnewton;

import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.incnewton.internal.path.HeldOut;

/** The result of {@link PenaltyPath#crossValidate}. It is immutable. */
public final class CrossValidation {
  private final int folds;
  private final List<Score> scores;
  private final Score best;
  private final GlmFit fit;

  private final Consumer<BiConsumer<GlmModel, Dataset>> visitor;

  CrossValidation(
      int folds, List<Score> scores, GlmFit fit, Consumer<BiConsumer<GlmModel, Dataset>> visitor) {
    this.folds = folds;
    this.scores = List.copyOf(scores);
    this.fit = fit;
    this.visitor = visitor;
    best = least(scores);
  }

  static Score least(List<Score> scores) {
    Score least = scores.get(0);
    for (Score score : scores) {
      least = Double.compare(score.deviance(), least.deviance()) < 0 ? score : least;
    }
    return least;
  }

  public int folds() {
    return folds;
  }

  /** From the strongest penalty down. */
  public List<Score> scores() {
    return scores;
  }

  /** The penalty with the least deviance. */
  public Score best() {
    return best;
  }

  /** The strongest penalty whose deviance is within one standard error of the least. */
  public Score withinOneStandardError() {
    double limit = best.deviance() + best.standardError();
    return scores.stream().filter(score -> score.deviance() <= limit).findFirst().orElse(best);
  }

  /** The fit to all rows under the {@link #best} penalty: what {@link Glm#fit} gives for it. */
  public GlmFit fit() {
    return fit;
  }

  /**
   * Accuracy, AUC and the like under the {@link #best} penalty, with each row predicted by the fit
   * that did not see it. Each call fits every fold again, so the data must still be there. The same
   * rows chose the penalty, which flatters it a little.
   */
  public Scores heldOut() {
    Scores.Builder sums = Scores.builder(fit.model());
    visitor.accept(sums::add);
    return sums.build();
  }

  @Override
  public String toString() {
    return folds + " folds chose " + best;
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
      return heldOut.deviance();
    }

    /** That mean's standard error, from its spread over the folds. */
    public double standardError() {
      return heldOut.standardError();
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
