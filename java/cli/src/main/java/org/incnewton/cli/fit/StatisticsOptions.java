package org.incnewton.cli.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.incnewton.CoefficientTable;
import org.incnewton.GlmFit;
import org.incnewton.GlmModel;
import org.incnewton.Inference;
import org.incnewton.Progress;
import org.incnewton.RowView;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.InferenceResults;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.io.DataReader;
import org.incnewton.io.SavedModel;
import org.incnewton.io.StreamedData;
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

  @Option(names = "--robust", description = "The same, with sandwich standard errors.")
  boolean robust;

  @Option(
      names = "--cluster",
      paramLabel = "A[,B]",
      description = "The same, with standard errors clustered by one or two columns.")
  List<String> clusters = new ArrayList<>();

  @Option(
      names = "--precision-weights",
      description = "For standard errors, read weights as R does: as precisions, not as copies.")
  boolean precisionWeights;

  @Option(names = "--level", paramLabel = "P", description = "Of the intervals. Default: 0.95.")
  @Nullable Double level;

  private boolean weighted;
  private boolean trials;
  private Consumer<Progress> listener = step -> {};
  private @Nullable CoefficientTable table;

  @Override
  public void check(FitCommand request) {
    Usage.of("--level", () -> asked(Inference.modelBased()));
    Usage.require(!robust || clusters.isEmpty(), "give --robust or --cluster, but not both");
    weighted = request.columns.weights != null;
    if (!wantsTable() && request.report.file == null) {
      String needed = " goes with --standard-errors, --robust, --cluster or --report";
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
    return standardErrors || robust || !clusters.isEmpty();
  }

  /** The option that asked for the table. */
  String given() {
    return !clusters.isEmpty() ? "--cluster" : robust ? "--robust" : "--standard-errors";
  }

  private Inference asked(Inference kind) {
    return (level == null ? kind : kind.withLevel(level)).withPrecisionWeights(precisionWeights);
  }

  private Inference inference(StreamedData data) {
    if (clusters.isEmpty()) {
      return asked(robust ? Inference.robust() : Inference.modelBased());
    }
    int[][] codes = data.inMemory().orElseThrow().clusters();
    return asked(Usage.of("--cluster", () -> Inference.clustered(codes)));
  }

  @Override
  public DataReader applyTo(DataReader reader) {
    return reader.withClusters(clusters);
  }

  /** Refuses what shows only once the columns are known, before the fit. */
  void checkClusters(StreamedData data) {
    inference(data);
  }

  /** Makes the table, if it was asked for. */
  void find(Fitted fitted, Terminal terminal) {
    listener = step -> terminal.progress("standard errors", step.fraction(), "");
    table = wantsTable() ? table(fitted) : null;
  }

  /** Null unless it was asked for. */
  @Nullable CoefficientTable table() {
    return table;
  }

  /** The model with all that {@code predict --interval} needs. */
  SavedModel addIntervals(SavedModel saved) {
    return table == null ? saved : saved.withIntervals(table);
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) {
    if (table == null) {
      return;
    }
    table.warnings().forEach(terminal::warn);
    InferenceResults.add(table, fitted.terms(), results, terminal);
    boolean scaled = table.dispersion() != 1 && !fitted.fit().model().family().takesEvents();
    boolean readingsDiffer = weighted && (robust || scaled);
    if (readingsDiffer && !precisionWeights && !weightsAreTrials(fitted)) {
      results.footnote(
          "A weight counts as copies of its row; --precision-weights reads it as R does.");
    }
  }

  /** The table that was asked for, or else one that is quick to make. */
  @Nullable CoefficientTable tableForReport(Fitted fitted) {
    GlmModel model = fitted.fit().model();
    boolean quick =
        fitted.fit().l1() > 0
            || (model.columns() - fitted.data().encoding().absorbedColumns() + 1L) * model.outputs()
                <= MOST_UNASKED;
    return wantsTable() || !quick ? table : table(fitted);
  }

  private @Nullable CoefficientTable table(Fitted fitted) {
    GlmFit fit = fitted.fit();
    if (!Double.isFinite(fit.objective())) {
      return null;
    }
    Inference inference = inference(fitted.data()).withListener(listener);
    return fitted
        .data()
        .use(rows -> inference.table(fit, rows), rows -> inference.table(fit, rows));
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
