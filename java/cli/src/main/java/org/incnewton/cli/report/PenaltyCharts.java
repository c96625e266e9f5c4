package org.incnewton.cli.report;

import java.util.List;
import org.incnewton.CrossValidation;
import org.incnewton.CrossValidation.Score;
import org.incnewton.cli.results.SearchResults;

/** The report's charts along a series of penalties. */
final class PenaltyCharts {
  private PenaltyCharts() {}

  private static Axis across(boolean lasso, double[] penalties) {
    return Axis.logarithmic(lasso ? "Penalty l1" : "Penalty l2", penalties);
  }

  static Html crossValidation(CrossValidation search) {
    List<Score> scores = search.scores();
    boolean lasso = search.best().l1() > 0;
    double[] penalties = SearchResults.each(scores, lasso ? Score::l1 : Score::l2);
    double[] means = SearchResults.each(scores, Score::deviance);
    double[] lows = SearchResults.each(scores, score -> score.deviance() - score.standardError());
    double[] highs = SearchResults.each(scores, score -> score.deviance() + score.standardError());
    return new Chart(
            across(lasso, penalties), Axis.linear("Mean held-out deviance", means, lows, highs))
        .guideAtX(penalties[scores.indexOf(search.best())])
        .whiskers(penalties, lows, highs)
        .line(penalties, means)
        .points(penalties, means)
        .section(
            "cross-validation",
            "Cross-validation",
            "The mean of "
                + search.folds()
                + " folds, with one standard error either way. The dashed line is the choice, "
                + SearchResults.penalty(search.best().l1(), search.best().l2())
                + ".");
  }
}
