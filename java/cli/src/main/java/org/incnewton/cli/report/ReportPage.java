package org.incnewton.cli.report;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.incnewton.CoefficientTable;
import org.incnewton.CrossValidation;
import org.incnewton.CrossValidation.Score;
import org.incnewton.GlmFit;
import org.incnewton.Progress;
import org.incnewton.cli.results.InferenceResults;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.SearchResults;
import org.incnewton.cli.results.Terms;
import org.incnewton.cli.terminal.ExitStatus;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.internal.data.LabelledRows;
import org.jspecify.annotations.Nullable;

/** The page of {@code --report}. It has no script, and asks for no other file. */
public final class ReportPage {
  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en">
      <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>%s</title>
      <style>
      %s</style>
      </head>
      <body>
      """;

  /** Beyond this many steps, points would hide the line. */
  private static final int MOST_POINTS = 60;

  private final GlmFit fit;
  private final LabelledRows rows;
  private final Terms terms;
  private final @Nullable CoefficientTable table;

  public ReportPage(GlmFit fit, LabelledRows rows, Terms terms, @Nullable CoefficientTable table) {
    this.fit = fit;
    this.rows = rows;
    this.terms = terms;
    this.table = table;
  }

  public String render(
      Results results, ConvergenceLog log, @Nullable CrossValidation search, Terminal terminal)
      throws IOException {
    Map<String, String> facts = new LinkedHashMap<>(results.facts(terminal));
    String title = Objects.requireNonNull(facts.remove("Model"));
    if (table != null) {
      facts.putAll(InferenceResults.facts(table));
    }
    Html page = new Html().add(HEAD, "incnewton: " + title, styleSheet());
    page.add("<h1>%s</h1>\n", title);
    if (ExitStatus.of(fit.status()) != ExitStatus.DONE) {
      page.add(
          "<p class='alert'>This fit is not an optimum. Read its status before its figures.</p>");
    }
    page.add("<dl>");
    facts.forEach((label, text) -> page.add("<dt>%s</dt><dd>%s</dd>\n", label, text));
    page.add("</dl>\n<div class='charts'>%s", convergence(log.steps()));
    if (search != null) {
      page.add("%s", crossValidation(search));
    }
    if (Double.isFinite(fit.objective())) {
      page.add("%s", new PredictionCharts(fit.model(), rows, terms.classes()).sections());
    }
    Html coefficients = new CoefficientChart(terms, rows, table).section(results.footnotes());
    return page.add("</div>\n%s</body>\n</html>\n", coefficients).toString();
  }

  private static Html styleSheet() throws IOException {
    try (InputStream in =
        Objects.requireNonNull(ReportPage.class.getResourceAsStream("report.css"))) {
      return new Html().add(new String(in.readAllBytes(), StandardCharsets.UTF_8));
    }
  }

  private Html convergence(List<Progress> steps) {
    boolean estimated = steps.stream().anyMatch(step -> step.gap() > 0);
    double[] passes = steps.stream().mapToDouble(Progress::passes).toArray();
    double[] gaps =
        steps.stream()
            .mapToDouble(step -> estimated ? step.gap() : step.objective() - fit.objective())
            .toArray();
    Chart chart =
        new Chart(
            Axis.linear("Passes over the data", passes, new double[] {0, fit.summary().passes()}),
            Axis.logarithmic(estimated ? "Estimated gap" : "Above the last objective", gaps));
    chart.line(passes, gaps);
    if (steps.size() <= MOST_POINTS) {
      chart.points(passes, gaps);
    }
    return chart.section(
        "convergence", "Convergence", "How far the objective was above its optimum at each step.");
  }

  private static Html crossValidation(CrossValidation search) {
    List<Score> scores = search.scores();
    boolean lasso = search.best().l1() > 0;
    double[] penalties = SearchResults.each(scores, lasso ? Score::l1 : Score::l2);
    double[] means = SearchResults.each(scores, Score::deviance);
    double[] lows = SearchResults.each(scores, score -> score.deviance() - score.standardError());
    double[] highs = SearchResults.each(scores, score -> score.deviance() + score.standardError());
    return new Chart(
            Axis.logarithmic(lasso ? "Penalty l1" : "Penalty l2", penalties),
            Axis.linear("Mean held-out deviance", means, lows, highs))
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
                + SearchResults.penalty(search.best())
                + ".");
  }
}
