package org.incnewton;

/** How a search chooses among penalties: the score that it reads, and its rule. */
record Criterion(Metric metric, Selection selection) {
  static final Criterion LEAST_DEVIANCE = new Criterion(Metric.DEVIANCE, Selection.BEST);

  /** Refuses a score that such a model does not have. */
  void check(Family family, int classes) {
    if (!metric.suits(family, classes)) {
      throw new InvalidInputException(
          "withScore("
              + metric
              + ") cannot go with the "
              + family.name()
              + " family"
              + (classes == 0 ? "" : " and " + classes + " classes"));
    }
  }

  /** For a search that has one set of held-out rows, and so no spread over folds. */
  void checkWithoutFolds(Family family) {
    if (selection == Selection.ONE_SE && !metric.isMeanOfRows(family)) {
      throw new InvalidInputException(
          "withSelection(ONE_SE) cannot go with "
              + (family.takesEvents() ? "the cox family" : "withScore(" + metric + ")")
              + " here: that score is no mean over the rows, so only withFolds(K) gives its standard error");
    }
  }

  /** The place of the chosen penalty, where the scores run from the strongest down. */
  int choose(double[] values, double[] errors) {
    return selection == Selection.BEST ? best(values) : withinOneStandardError(values, errors);
  }

  /** A NaN is worse than any number. */
  int best(double[] values) {
    int best = 0;
    for (int step = 1; step < values.length; step++) {
      best = Double.compare(asError(values[step]), asError(values[best])) < 0 ? step : best;
    }
    return best;
  }

  int withinOneStandardError(double[] values, double[] errors) {
    int best = best(values);
    for (int step = 0; step < best; step++) {
      if (asError(values[step]) <= asError(values[best]) + errors[best]) {
        return step;
      }
    }
    return best;
  }

  private double asError(double value) {
    return metric.isBetterWhenHigher() ? -value : value;
  }
}
