package org.incnewton.cli.fit;

import java.io.IOException;
import java.nio.file.Path;
import org.incnewton.Session;
import org.incnewton.TargetScores;
import org.incnewton.TargetsFit;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.TargetResults;
import org.incnewton.cli.results.Terms;
import org.incnewton.cli.terminal.Stopwatch;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.io.PreparedFit;

/** The rest of {@code incnewton fit}, once the rows turn out to have many targets. */
record TargetsCommand(FitCommand request, Terminal terminal, Session session) {
  /** Refuses the options that describe one target's fit. */
  static void check(FitCommand request) {
    String other =
        request.statistics.wantsTable()
            ? request.statistics.given()
            : request.influence.file != null
                ? "--influence"
                : request.report.file != null ? "--report" : "";
    Usage.require(
        other.isEmpty(),
        "many targets cannot go with " + other + ", which describes the fit of one");
    Usage.require(
        !request.search.isSeries() || request.search.searches(),
        "many targets cannot go with --path or --penalties alone; --cv or --validate then chooses each one's penalty");
  }

  int run(PreparedFit prepared, String source, double readSeconds, FitProgress progress)
      throws IOException {
    check(request);
    progress.beginSeries("fitting the targets");
    Stopwatch watch = new Stopwatch();
    TargetsFit fit = prepared.fitTargets();
    TargetResults shown =
        new TargetResults(fit, request.search.searches() ? request.search.scoreName() : null);
    Results results = shown.of(prepared.data(), source, readSeconds, watch.lap(), terminal);
    results.steps(session.seconds());
    request.penalties.describe(fit.glm(), results);
    Terms terms = new Terms(fit.model(), prepared.data().encoding(), fit.glm().hasIntercept());
    terms.addTo(results);
    if (fit.glm().l1() > 0 || fit.glm().isNonNegative()) {
      terms.addNonZeros(results);
    }
    Path file = request.modelFile;
    if (file != null && fit.isUsable()) {
      prepared.save(fit).write(file);
      results.fact("Saved", file.toString());
    } else if (file != null) {
      terminal.warn("no optimum was found, so " + file + " is not written");
    }
    request.coefficients.write(terms, fit.isUsable(), results, terminal);
    if (fit.isUsable() && request.test.file != null) {
      TargetScores scores = TargetScores.of(fit.model());
      request.test.read(
          prepared.data().encoding(),
          terminal,
          block -> scores.add(block.dataset(), block.targets().orElseThrow()));
      shown.addTest(scores.build(), results);
    }
    return request.output.print(results, fit.summary(), terminal);
  }
}
