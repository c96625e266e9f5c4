package org.incnewton.cli.fit;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.incnewton.CoefficientTable;
import org.incnewton.CrossValidation;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.GlmModel;
import org.incnewton.Inference;
import org.incnewton.InvalidInputException;
import org.incnewton.OutputFile;
import org.incnewton.PenaltyPath;
import org.incnewton.Progress;
import org.incnewton.cli.report.ConvergenceLog;
import org.incnewton.cli.report.ReportPage;
import org.incnewton.cli.results.InferenceResults;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.SearchResults;
import org.incnewton.cli.results.Terms;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.stats.Analysis;
import org.incnewton.io.LoadedData;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What fit does beyond one optimum: the search for a penalty, the table, and the report. */
final class StatisticsOptions {
  /** A report alone brings standard errors up to this many unknowns, which take a few seconds. */
  private static final int MOST_UNASKED = 2000;

  @Option(
      names = "--standard-errors",
      description = "Print standard errors, tests, intervals, deviance and AIC.")
  boolean standardErrors;

  @Option(names = "--robust", description = "The same, with sandwich (HC0) standard errors.")
  boolean robust;

  @Option(
      names = "--precision-weights",
      description = "For standard errors, read weights as R does: as precisions, not as copies.")
  boolean precisionWeights;

  @Option(names = "--level", paramLabel = "P", description = "Of the intervals. Default: 0.95.")
  @Nullable Double level;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Write one self-contained page on the fit, with charts.")
  @Nullable Path report;

  private final ConvergenceLog log = new ConvergenceLog();
  private @Nullable CrossValidation search;

  /** Refuses what cannot work, before any data is read. */
  void check(ModelOptions model, ColumnOptions columns) {
    if (level != null) {
      Checks.fraction("--level", level);
    }
    if ((level != null || precisionWeights) && !wantsTable() && report == null) {
      String option = level != null ? "--level" : "--precision-weights";
      throw new InvalidInputException(
          option + " goes with --standard-errors, --robust or --report");
    } else if (precisionWeights && columns.weights == null) {
      throw new InvalidInputException("--precision-weights goes with --weights");
    } else if (wantsTable() && (model.l1 > 0 || model.loss != null)) {
      throw new InvalidInputException(
          "there are no standard errors with "
              + (model.l1 > 0
                  ? "--l1: " + Analysis.L1_HAS_NONE
                  : "--loss: " + Analysis.FORMULA_HAS_NONE));
    }
  }

  private boolean wantsTable() {
    return standardErrors || robust;
  }

  /** The first option given that needs all rows in memory. */
  @Nullable String needsMemory(ModelOptions model) {
    if (wantsTable()) {
      return robust ? "--robust" : "--standard-errors";
    }
    return model.folds != null ? "--cv" : report != null ? "--report" : null;
  }

  /** Hears the solver's steps, where a report will draw them. */
  @Nullable Consumer<Progress> listener() {
    return report == null ? null : log;
  }

  /** One fit, or with {@code folds} the search for a penalty and then its fit. */
  GlmFit fit(Glm glm, Dataset data, @Nullable Integer folds) {
    if (folds == null) {
      return glm.fit(data);
    }
    search = PenaltyPath.of(glm).crossValidate(data, folds);
    return search.fit();
  }

  /** Adds what was asked for to the results, and writes the report. */
  void addTo(Results results, Fitted fitted, boolean intercept, Terminal terminal)
      throws IOException {
    LoadedData data = fitted.data();
    if (fitted.fit().l1() > 0) {
      new Terms(fitted.fit().model(), fitted.encoding(), intercept).addNonZeros(results);
    }
    if (search != null) {
      SearchResults.add(search, results, terminal);
    }
    if (data == null || (!wantsTable() && report == null)) {
      return;
    }
    LabelledRows rows = LabelledRows.of(data.dataset());
    Terms terms = new Terms(fitted.fit().model(), fitted.encoding(), intercept);
    CoefficientTable table = table(fitted.fit(), rows);
    if (table != null && wantsTable()) {
      InferenceResults.add(table, terms, results, terminal);
      if (countsCopies(table, fitted.fit().model(), rows)) {
        results.footnote(
            "A weight counts as copies of its row; --precision-weights reads it as R does.");
      }
    }
    if (report != null) {
      String page =
          new ReportPage(fitted.fit(), rows, terms, table).render(results, log, search, terminal);
      OutputFile.at(report).write(out -> out.write(page));
      results.fact("Report", report.toString());
    }
  }

  private @Nullable CoefficientTable table(GlmFit fit, Dataset data) {
    boolean quick = fit.l1() > 0 || (data.columns() + 1L) * fit.model().outputs() <= MOST_UNASKED;
    if (!Double.isFinite(fit.objective()) || !(wantsTable() || quick)) {
      return null;
    }
    Inference inference = robust ? Inference.robust() : Inference.modelBased();
    inference = level == null ? inference : inference.withLevel(level);
    return inference.withPrecisionWeights(precisionWeights).table(fit, data);
  }

  /** Whether the other reading of the weights would give other errors. Trials have only one. */
  private boolean countsCopies(CoefficientTable table, GlmModel model, LabelledRows rows) {
    boolean matters = robust || table.dispersion() != 1;
    boolean trials = false;
    for (int row = 0; model.family().name().equals("binomial") && row < rows.rows(); row++) {
      trials |= rows.labels()[row] > model.classes()[0] && rows.labels()[row] < model.classes()[1];
    }
    return rows.weights() != null && !precisionWeights && matters && !trials;
  }
}
