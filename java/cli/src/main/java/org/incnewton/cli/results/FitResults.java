package org.incnewton.cli.results;

import java.util.Arrays;
import java.util.List;
import org.incnewton.Family;
import org.incnewton.GlmFit;
import org.incnewton.Scores;
import org.incnewton.Status;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.Encoding;
import org.incnewton.io.StreamedData;

/** What every run of {@code fit} shows: the model, its data, its status and its coefficients. */
public final class FitResults {
  private FitResults() {}

  public static Results of(
      Fitted fitted, String source, double readSeconds, double fitSeconds, Terminal terminal) {
    GlmFit fit = fitted.fit();
    StreamedData data = fitted.data();
    Family family = fit.model().family();
    Results results = ofFamily(fit.status(), family);
    results.field("l1", fit.l1()).field("l2", fit.l2()).fact("Model", model(fitted));
    results.data(
        source, data.rows() - fit.perfectlyFittedRows(), data.droppedRows(), fit.model().columns());
    addAbsorbed(fit, data.encoding(), results, terminal);
    if (data.droppedRows() > 0) {
      terminal.note("dropped " + Words.count(data.droppedRows(), "row") + " with a missing value");
    }
    results.field("streamed", data.inMemory().isEmpty());
    results.outcome(fit.summary(), readSeconds, fitSeconds);
    if (family.takesEvents() && Double.isFinite(fit.objective())) {
      double concordance =
          Scores.of(fit.model(), data.inMemory().orElseThrow().dataset()).concordance();
      results
          .field("concordance", concordance)
          .fact("Concordance", TextTable.number(concordance, 6));
    }
    fitted.terms().addTo(results);
    fit.summary().warnings().forEach(terminal::warn);

    List<String> dependent = names(fit.dependentColumns(), data);
    if (!dependent.isEmpty()) {
      results.field("dependentColumns", dependent);
      terminal.warn("these columns depend on others and are left out: " + Words.list(dependent));
    }
    if (fit.divergingColumns().length > 0) {
      results.field("divergingColumns", names(fit.divergingColumns(), data));
    }
    return results;
  }

  /** The first fields of the JSON. */
  static Results ofFamily(Status status, Family family) {
    Results results = new Results().field("status", status.toString());
    results.field("family", family.name()).field("link", family.link().toString());
    family.formula().ifPresent(formula -> results.field("loss", formula));
    if (!Double.isNaN(family.parameter())) {
      results.field("familyParameter", family.parameter());
    }
    family.ties().ifPresent(ties -> results.field("ties", ties.toString()));
    return results;
  }

  private static void addAbsorbed(
      GlmFit fit, Encoding encoding, Results results, Terminal terminal) {
    if (encoding.absorbed().isEmpty()) {
      return;
    }
    int perfect = fit.perfectlyFittedRows();
    results.field("absorbed", encoding.absorbed()).field("perfectlyFittedRows", perfect);
    results.fact(
        "Absorbed",
        Words.list(encoding.absorbed()) + ": " + Words.count(encoding.absorbedColumns(), "level"));
    if (perfect > 0) {
      terminal.note(
          "left out " + Words.count(perfect, "row") + " that an absorbed level fits perfectly");
    }
  }

  private static String model(Fitted fitted) {
    String penalty = SearchResults.penalty(fitted.fit().l1(), fitted.fit().l2());
    return fitted.fit().model().family()
        + fitted.data().encoding().target().map(target -> " for " + target).orElse("")
        + (penalty.isEmpty() ? "" : ", " + penalty)
        + (fitted.fit().glm().hasIntercept() || fitted.fit().model().family().takesEvents()
            ? ""
            : ", no intercept");
  }

  private static List<String> names(int[] columns, StreamedData data) {
    return columns.length == 0
        ? List.of()
        : Arrays.stream(columns).mapToObj(data.encoding().columnNames()::get).toList();
  }
}
