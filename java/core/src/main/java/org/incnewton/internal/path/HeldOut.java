package org.incnewton.internal.path;

import java.util.List;

/** One penalty's score over the folds: see {@link org.incnewton.CrossValidation.Score}. */
public record HeldOut(double deviance, double standardError, double nonZeros, boolean converged) {
  static final HeldOut UNKNOWN = new HeldOut(Double.NaN, Double.NaN, Double.NaN, false);

  /** One fit's score on its fold, whose rows have this weight in all. */
  record Trial(double weight, double deviance, double nonZeros, boolean converged) {}

  /** Each fold counts by its weight. */
  static HeldOut of(List<Trial> folds) {
    double weight = 0;
    double sum = 0;
    double nonZeros = 0;
    boolean converged = true;
    for (Trial trial : folds) {
      weight += trial.weight;
      sum += trial.weight * trial.deviance;
      nonZeros += trial.nonZeros;
      converged &= trial.converged;
    }
    double mean = sum / weight;
    double squares = 0;
    for (Trial trial : folds) {
      squares += trial.weight * Math.pow(trial.deviance - mean, 2);
    }
    double standardError = Math.sqrt(squares / weight / (folds.size() - 1));
    return new HeldOut(mean, standardError, nonZeros / folds.size(), converged);
  }
}
