package org.incnewton.cli.fit;

import org.incnewton.CoefficientTable;
import org.incnewton.GlmFit;
import org.incnewton.GlmModel;
import org.incnewton.Inference;
import org.incnewton.RowView;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.InferenceResults;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The table of standard errors, tests and intervals. */
final class StatisticsOptions implements FitPart {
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

  private boolean weighted;
  private boolean trials;
  private @Nullable CoefficientTable table;

  @Override
  public void check(FitCommand request) {
    Usage.of("--level", this::inference);
    weighted = request.columns.weights != null;
    if (!wantsTable() && request.report.file == null) {
      String needed = " goes with --standard-errors, --robust or --report";
      Usage.require(level == null, "--level" + needed);
      Usage.require(!precisionWeights, "--precision-weights" + needed);
    }
    Usage.require(weighted || !precisionWeights, "--precision-weights goes with --weights");
    if (wantsTable()) {
      String none = given() + " cannot go with ";
      Usage.require(
          request.penalties.l1 == 0,
          none
              + "--l1, which chooses columns and shrinks them, so that the"
              + " usual standard errors would mislead");
      Usage.require(
          request.model.loss == null, none + "--loss, which need not be convex or a likelihood");
    }
  }

  boolean wantsTable() {
    return standardErrors || robust;
  }

  /** The option that asked for the table. */
  String given() {
    return robust ? "--robust" : "--standard-errors";
  }

  private Inference inference() {
    Inference inference = robust ? Inference.robust() : Inference.modelBased();
    inference = level == null ? inference : inference.withLevel(level);
    return inference.withPrecisionWeights(precisionWeights);
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) {
    table = wantsTable() ? table(fitted) : null;
    if (table == null) {
      return;
    }
    InferenceResults.add(table, fitted.terms(), results, terminal);
    boolean readingsDiffer = weighted && (robust || table.dispersion() != 1);
    if (readingsDiffer && !precisionWeights && !weightsAreTrials(fitted)) {
      results.footnote(
          "A weight counts as copies of its row; --precision-weights reads it as R does.");
    }
  }

  /** The table that was asked for, or else one that is quick to make. */
  @Nullable CoefficientTable tableForReport(Fitted fitted) {
    GlmModel model = fitted.fit().model();
    boolean quick =
        fitted.fit().l1() > 0 || (model.columns() + 1L) * model.outputs() <= MOST_UNASKED;
    return wantsTable() || !quick ? table : table(fitted);
  }

  private @Nullable CoefficientTable table(Fitted fitted) {
    GlmFit fit = fitted.fit();
    if (!Double.isFinite(fit.objective())) {
      return null;
    }
    return new FitRows(fitted.data())
        .use(rows -> inference().table(fit, rows), rows -> inference().table(fit, rows));
  }

  /** The weights of proportions have only one reading. */
  private boolean weightsAreTrials(Fitted fitted) {
    double[] classes = fitted.fit().model().classes();
    if (classes.length == 2) {
      fitted
          .data()
          .forEachBlock(
              block -> {
                RowView rows = RowView.of(block.dataset());
                for (int row = 0; row < block.dataset().rows(); row++) {
                  trials |= rows.label(row) > classes[0] && rows.label(row) < classes[1];
                }
              });
    }
    return trials;
  }
}
