package org.incnewton.internal.path;

import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * One penalty's scores on rows held out: see {@link org.incnewton.CrossValidation.Score}.
 *
 * @param score the one that chooses the penalty, which may be the deviance
 */
public record HeldOut(Estimate deviance, Estimate score, double nonZeros, boolean converged) {
  public static final HeldOut UNKNOWN =
      new HeldOut(Estimate.UNKNOWN, Estimate.UNKNOWN, Double.NaN, false);

  public record Estimate(double value, double standardError) {
    static final Estimate UNKNOWN = new Estimate(Double.NaN, Double.NaN);
  }

  /** One fit's scores on its fold, whose rows have this weight in all. */
  public record Trial(
      double weight, double deviance, double score, double nonZeros, boolean converged) {}

  public static HeldOut of(List<Trial> folds) {
    return new HeldOut(
        mean(folds, Trial::deviance),
        mean(folds, Trial::score),
        folds.stream().mapToDouble(Trial::nonZeros).sum() / folds.size(),
        folds.stream().allMatch(Trial::converged));
  }

  /** Each fold counts by its weight, unless it lacks the figure, as one class lacks an AUC. */
  private static Estimate mean(List<Trial> all, ToDoubleFunction<Trial> figure) {
    List<Trial> folds =
        all.stream().filter(one -> !Double.isNaN(figure.applyAsDouble(one))).toList();
    double weight = 0;
    double sum = 0;
    for (Trial trial : folds) {
      weight += trial.weight;
      sum += trial.weight * figure.applyAsDouble(trial);
    }
    double mean = sum / weight;
    double squares = 0;
    for (Trial trial : folds) {
      squares += trial.weight * Math.pow(figure.applyAsDouble(trial) - mean, 2);
    }
    return new Estimate(mean, Math.sqrt(squares / weight / (folds.size() - 1)));
  }
}
