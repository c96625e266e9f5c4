package org.incnewton.cli.report;

import java.util.Arrays;
import java.util.List;
import org.incnewton.CrossValidation;
import org.incnewton.CrossValidation.Score;
import org.incnewton.GlmFit;
import org.incnewton.cli.results.SearchResults;
import org.incnewton.cli.results.Terms;

/** The report's charts along a series of penalties. */
final class PenaltyCharts {
  private static final int MOST_LINES = 60;

  /** As many as the style sheet has colours. */
  private static final int MOST_NAMED = 8;

  private PenaltyCharts() {}

  private static Axis across(boolean lasso, double[] penalties) {
    return Axis.logarithmic(lasso ? "Penalty l1" : "Penalty l2", penalties);
  }

  static Html crossValidation(CrossValidation search) {
    List<Score> scores = search.scores();
    boolean lasso = search.best().l1() > 0;
    double[] penalties = SearchResults.each(scores, lasso ? Score::l1 : Score::l2);
    double[] means = SearchResults.each(scores, Score::value);
    double[] lows = SearchResults.each(scores, score -> score.value() - score.valueError());
    double[] highs = SearchResults.each(scores, score -> score.value() + score.valueError());
    Chart chart =
        new Chart(
            across(lasso, penalties),
            Axis.linear("Held-out " + search.metric(), means, lows, highs));
    int best = scores.indexOf(search.best());
    int within = scores.indexOf(search.withinOneStandardError());
    boolean hasErrors = !Double.isNaN(search.best().valueError());
    if (within != best) {
      // The stronger penalty lies to the right, so the two names never meet.
      chart.namedGuideAtX(penalties[within], "1 s.e.", true);
    }
    chart.namedGuideAtX(
        penalties[best], within == best && hasErrors ? "best, 1 s.e." : "best", false);
    if (lasso) {
      chart.above(
          "Non-zeros", penalties, SearchResults.each(scores, one -> Math.rint(one.nonZeros())));
    }
    boolean validates = SearchResults.validates(search);
    return chart
        .whiskers(penalties, lows, highs)
        .line(penalties, means)
        .points(penalties, means)
        .section(
            "cross-validation",
            validates ? "Validation" : "Cross-validation",
            (validates
                    ? "The score on the validation rows"
                    : search.isLeaveOneOut()
                        ? "The score with each row left out in turn"
                        : "The mean of " + search.folds() + " folds")
                + (hasErrors
                    ? ", with one standard error either way. The line at 1 s.e. is the strongest"
                        + " penalty within one of the best."
                    : ".")
                + " The choice is "
                + SearchResults.penalty(search.chosen())
                + ".");
  }

  /** The effects and the deviance of each fit, with a dashed line at the one that is shown. */
  static Html path(List<GlmFit> path, GlmFit shown, Effects scale) {
    boolean lasso = shown.l1() > 0;
    double[] penalties = path.stream().mapToDouble(lasso ? GlmFit::l1 : GlmFit::l2).toArray();
    double chosen = lasso ? shown.l1() : shown.l2();
    double[] deviances = path.stream().mapToDouble(GlmFit::deviance).toArray();
    Html deviance =
        new Chart(across(lasso, penalties), Axis.linear("Deviance", deviances))
            .guideAtX(chosen)
            .line(penalties, deviances)
            .section(
                "path-deviance",
                "Deviance along the path",
                "On the rows that were fitted, so a weaker penalty always looks better.");

    Terms terms = scale.terms();
    int[] drawn = Effects.largest(peaks(path, scale), MOST_LINES);
    double[][] lines = new double[drawn.length][path.size()];
    for (int step = 0; step < path.size(); step++) {
      double[] estimates = terms.of(path.get(step).model()).flatEstimates();
      for (int line = 0; line < drawn.length; line++) {
        lines[line][step] = estimates[drawn[line]] * scale.step(drawn[line]);
      }
    }
    double[][] withZero = Arrays.copyOf(lines, lines.length + 1);
    withZero[lines.length] = new double[1];
    Chart chart =
        new Chart(
            across(lasso, penalties), Axis.linear("Effect on " + terms.scaleName(), withZero));
    chart.guideAtX(chosen);
    for (int line = 0; line < drawn.length; line++) {
      chart.series(
          penalties, lines[line], terms.nameOf(drawn[line]), line < MOST_NAMED ? line : -1);
    }
    String caption =
        (drawn.length == MOST_LINES ? "The " + MOST_LINES + " largest effects" : "Each effect")
            + " as the penalty grows. The dashed line is the fit on this page.";
    return chart.section("path", "Path", caption).add("%s", deviance);
  }

  /** The largest size that each effect reaches. */
  private static double[] peaks(List<GlmFit> path, Effects scale) {
    double[] peaks = new double[scale.terms().flatEstimates().length];
    for (GlmFit fit : path) {
      double[] estimates = scale.terms().of(fit.model()).flatEstimates();
      Arrays.setAll(peaks, at -> Math.max(peaks[at], Math.abs(estimates[at])));
    }
    return scale.of(peaks);
  }
}
