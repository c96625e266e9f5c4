package org.incnewton.cli.fit;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.incnewton.CrossValidation;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.Metric;
import org.incnewton.PenaltyPath;
import org.incnewton.Scores;
import org.incnewton.Selection;
import org.incnewton.cli.report.HeldOutPredictions;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.PathResults;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.SearchResults;
import org.incnewton.cli.results.Terms;
import org.incnewton.cli.terminal.ExitStatus;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.ModelFitter;
import org.incnewton.io.PreparedFit;
import org.incnewton.io.StreamedData;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which fits are made: one, a path of penalties, or a search among them. */
final class SearchOptions implements FitPart {
  @Option(
      names = "--cv",
      paramLabel = "K|loo",
      description =
          "Choose the penalty by K-fold cross-validation, or by leaving out each row with no"
              + " refit. --l1 and --l2 then give only its mix; with neither it is l2.")
  @Nullable String cv;

  @Option(
      names = "--path",
      paramLabel = "N",
      description =
          "Fit N falling penalties in that mix, and show each one's deviance and coefficients."
              + " The model is the last, or the one that --cv chooses.")
  @Nullable Integer steps;

  @Option(
      names = "--penalties",
      paramLabel = "100,10,1",
      split = ",",
      description = "These multiples of --l1 and --l2, in place of the N that --path would choose.")
  List<Double> multiples = new ArrayList<>();

  @Option(
      names = "--cv-by",
      paramLabel = "COL",
      description = "Keep each level of this column within one fold. For a matrix, a file.")
  @Nullable String foldsBy;

  @Option(
      names = "--score",
      paramLabel = "NAME",
      description =
          "What chooses the penalty: deviance (the default), log-loss, accuracy, top-five-accuracy,"
              + " macro-f1, auc, rmse, mae, r-squared or concordance.")
  @Nullable String score;

  @Option(
      names = "--select",
      paramLabel = "best|one-se",
      description =
          "The best score (the default), or the strongest penalty within one standard error of it.")
  @Nullable String rule;

  private @Nullable Integer folds;
  private boolean leavesOneOut;
  private boolean validates;
  private @Nullable Path pathCheckpoint;
  private HeldOutPredictions predictions = new HeldOutPredictions(() -> false);

  boolean searches() {
    return cv != null || validates;
  }

  String scoreName() {
    return (score == null ? Metric.DEVIANCE : Metric.named(score)).toString();
  }

  boolean isSeries() {
    return searches() || steps != null || !multiples.isEmpty();
  }

  @Override
  public Stream<@Nullable Path> inputs(FitCommand request) {
    return Stream.ofNullable(foldsBy).filter(name -> new File(name).isFile()).map(Path::of);
  }

  @Override
  public void check(FitCommand request) throws IOException {
    predictions = request.report.heldOut;
    validates = request.test.validation != null;
    leavesOneOut = "loo".equalsIgnoreCase(cv);
    folds = cv == null || leavesOneOut ? null : count(cv);
    Usage.require(folds == null || folds >= 2, "--cv must be at least 2, but is " + folds);
    Usage.require(steps == null || multiples.isEmpty(), "give --path or --penalties, but not both");
    Usage.require(score == null || searches(), "--score goes with --cv or --validate");
    Usage.require(rule == null || searches(), "--select goes with --cv or --validate");
    configure(PenaltyPath.of(Glm.gaussian()));
    if (validates) {
      request.report.log.keepEveryFit();
    }
    if (isSeries()) {
      String option =
          cv != null ? "--cv" : validates ? "--validate" : steps != null ? "--path" : "--penalties";
      request.solving.refuseIncremental(option, "takes one penalty");
    }
    Path checkpoint = request.scale.checkpoint;
    if (folds != null && steps != null && checkpoint != null) {
      // A file holds one series of fits, and the folds have that one.
      pathCheckpoint = checkpoint.resolveSibling(checkpoint.getFileName() + ".path");
      request.reserve("--checkpoint", pathCheckpoint);
    }
  }

  private static int count(String text) {
    Usage.require(
        text.matches("[-+]?\\d{1,9}"),
        "--cv takes a number of folds or loo, not " + Words.quote(text));
    return Integer.parseInt(text);
  }

  /**
   * With no penalty the series is of ridges, or with groups of group lassos, and the fitter must
   * know, to keep every level.
   */
  @Override
  public Glm applyTo(Glm glm) {
    if (!isSeries() || glm.l1() + glm.l2() > 0) {
      return glm;
    }
    return glm.groups().isPresent() ? glm.withL1(1) : glm.withL2(1);
  }

  @Override
  public ModelFitter applyTo(ModelFitter base) {
    ModelFitter fitter = searches() ? base.withSearch(this::configure) : base;
    fitter = foldsBy == null ? fitter : fitter.withFoldsBy(foldsBy);
    fitter = leavesOneOut ? fitter.withLeaveOneOut() : fitter;
    return folds == null ? fitter : fitter.withFolds(folds);
  }

  private PenaltyPath configure(PenaltyPath base) {
    Integer count = steps;
    String name = score;
    double[] values = multiples.stream().mapToDouble(Double::doubleValue).toArray();
    PenaltyPath path = count == null ? base : Usage.of("--path", () -> base.withSteps(count));
    path = values.length == 0 ? path : Usage.of("--penalties", () -> base.withMultiples(values));
    path = name == null ? path : path.withScore(Usage.of("--score", () -> Metric.named(name)));
    boolean oneError = "one-se".equalsIgnoreCase(rule);
    Usage.require(
        rule == null || oneError || rule.equalsIgnoreCase("best"),
        "--select takes best or one-se, not " + Words.quote(String.valueOf(rule)));
    return oneError ? path.withSelection(Selection.ONE_SE) : path;
  }

  Fitted fit(PreparedFit prepared, FitProgress progress) {
    Glm glm = prepared.glm();
    StreamedData rows = prepared.data();
    CrossValidation search = null;
    List<GlmFit> path = List.of();
    GlmFit fit;
    if (searches()) {
      progress.beginSeries(validates ? "fitting the path" : "cross-validating");
      search = prepared.search().orElseThrow();
      fit = search.fit();
      progress.closeLog();
      if (steps != null) {
        path = folds == null ? search.path() : walk(searched(glm, search), rows, progress);
      }
    } else if (isSeries()) {
      path = walk(configure(PenaltyPath.of(glm)), rows, progress);
      // A path is no better than its worst fit.
      fit =
          path.stream()
              .filter(one -> ExitStatus.of(one.status()) != ExitStatus.DONE)
              .findFirst()
              .orElse(path.get(path.size() - 1));
    } else {
      fit = rows.use(glm::fit, glm::fit);
    }
    progress.begun();
    Terms terms = new Terms(fit.model(), rows.encoding(), glm.hasIntercept());
    return new Fitted(fit, terms, rows, search, path);
  }

  /** The penalties that a search tried, which may be more than were asked for. */
  private PenaltyPath searched(Glm glm, CrossValidation search) {
    double strength = glm.l1() + glm.l2();
    return PenaltyPath.of(pathCheckpoint == null ? glm : glm.withCheckpoint(pathCheckpoint))
        .withMultiples(
            SearchResults.each(search.scores(), one -> (one.l1() + one.l2()) / strength));
  }

  private static List<GlmFit> walk(PenaltyPath path, StreamedData rows, FitProgress progress) {
    progress.beginSeries("fitting the path");
    PenaltyPath checked = path.check();
    return rows.use(checked::fit, checked::fit);
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) {
    CrossValidation search = fitted.search();
    if (search != null) {
      Scores heldOut = search.heldOut(predictions.ofSearch(search));
      SearchResults.add(search, heldOut, multiples.isEmpty(), results, terminal);
    }
    if (!fitted.path().isEmpty()) {
      PathResults.add(fitted, results, terminal);
    }
  }
}
