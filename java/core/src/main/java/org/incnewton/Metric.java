package org.incnewton;

import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.incnewton.internal.data.Checks;

/** The score by which a {@link PenaltyPath} chooses a penalty. {@link Scores} defines them. */
public enum Metric {
  /** See {@link CrossValidation.Score#deviance}. It suits every family. */
  DEVIANCE,
  /** For a family that gives probabilities. */
  LOG_LOSS,
  /** For a classifier. */
  ACCURACY,
  /** For more than five classes. */
  TOP_FIVE_ACCURACY,
  /** For a classifier. */
  MACRO_F1,
  /** For two classes. */
  AUC,
  /** For a model that predicts a mean. */
  RMSE,
  /** For a model that predicts a mean. */
  MAE,
  /** For a model that predicts a mean. */
  R_SQUARED,
  /** For a {@link Family#cox} model. */
  CONCORDANCE;

  /**
   * The one whose {@link #toString} this is. Letter case, hyphens and underscores do not count, so
   * {@code macroF1} is {@code macro-f1}.
   *
   * @throws InvalidInputException if there is none
   */
  public static Metric named(String name) {
    for (Metric metric : values()) {
      if (letters(metric.name()).equals(letters(name))) {
        return metric;
      }
    }
    throw new InvalidInputException(
        "there is no score "
            + Checks.quoted(name)
            + "; choose from "
            + Stream.of(values()).map(Metric::toString).collect(Collectors.joining(", ")));
  }

  private static String letters(String name) {
    return name.toLowerCase(Locale.ROOT).replace("-", "").replace("_", "");
  }

  /** False for the deviance and the other errors. */
  public boolean isBetterWhenHigher() {
    return this != DEVIANCE && this != LOG_LOSS && this != RMSE && this != MAE;
  }

  /** Whether a model of this family and so many classes has this score. */
  boolean suits(Family family, int classes) {
    return switch (this) {
      case DEVIANCE -> true;
      case LOG_LOSS -> family.givesProbabilities();
      case ACCURACY, MACRO_F1 -> family.classifies();
      case TOP_FIVE_ACCURACY -> classes > Scores.TOP;
      case AUC -> classes == 2;
      case RMSE, MAE, R_SQUARED -> !family.classifies() && !family.takesEvents();
      case CONCORDANCE -> family.takesEvents();
    };
  }

  /** Whether it follows from a mean over the rows, whose spread then gives its standard error. */
  boolean isMeanOfRows(Family family) {
    return this != MACRO_F1 && this != AUC && !family.takesEvents();
  }

  /** The name as the command takes it, such as {@code macro-f1}. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
