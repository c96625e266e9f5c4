package org.incnewton.cli.report;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.incnewton.CoefficientTable;
import org.incnewton.CrossValidation;
import org.incnewton.GlmFit;
import org.incnewton.Progress;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.InferenceResults;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.terminal.ExitStatus;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.io.SplineTerm;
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

  private final Fitted fitted;
  private final GlmFit fit;
  private final @Nullable CoefficientTable table;
  private final ConvergenceLog log;
  private final HeldOutPredictions heldOut;

  public ReportPage(
      Fitted fitted,
      @Nullable CoefficientTable table,
      ConvergenceLog log,
      HeldOutPredictions heldOut) {
    this.heldOut = heldOut;
    this.fitted = fitted;
    this.table = table;
    this.log = log;
    fit = fitted.fit();
  }

  /** Reads the rows once more, a block at a time. */
  public String render(Results results, Terminal terminal) throws IOException {
    ColumnSteps steps = new ColumnSteps(fit.model().columns());
    PredictionSample own = new PredictionSample(fit.model(), "rows of the fit");
    PredictionSample sample = heldOut.sample().orElse(own);
    fitted
        .data()
        .forEachBlock(
            block -> {
              steps.add(block.dataset());
              if (sample == own && Double.isFinite(fit.objective())) {
                own.add(block.dataset());
              }
            });
    Effects scale = new Effects(fitted.terms(), steps);
    CoefficientChart coefficients = new CoefficientChart(scale, table);

    Map<String, String> facts = results.facts(terminal);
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
    terminal.warnings().forEach(warning -> page.add("<p class='alert'>Warning: %s</p>", warning));
    page.add("<dl>");
    facts.forEach((label, text) -> page.add("<dt>%s</dt><dd>%s</dd>\n", label, text));
    page.add("</dl>\n<div class='charts'>%s", convergence(log.steps(fit.objective())));
    CrossValidation search = fitted.search();
    if (search != null) {
      page.add("%s", PenaltyCharts.crossValidation(search));
    }
    if (!fitted.path().isEmpty()) {
      page.add("%s", PenaltyCharts.path(fitted.path(), fit, scale));
    }
    for (SplineTerm spline : fitted.data().encoding().splines()) {
      page.add("%s", SplineChart.of(spline, fit.model(), scale));
    }
    List<String> classes = fitted.terms().classes();
    page.add("%s", new PredictionCharts(fit.model().family(), classes, sample).sections());
    page.add("%s</div>\n", coefficients.overview());
    return page.add("%s</body>\n</html>\n", coefficients.section(results.footnotes())).toString();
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
}
