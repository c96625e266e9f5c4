package org.incnewton.cli.fit;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.incnewton.CrossValidation;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.PenaltyPath;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.PathResults;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.SearchResults;
import org.incnewton.cli.results.Terms;
import org.incnewton.cli.terminal.ExitStatus;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.io.ModelFitter;
import org.incnewton.io.StreamedData;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which fits are made: one, a path of penalties, or a search among them. */
final class SearchOptions implements FitPart {
  @Option(
      names = "--cv",
      paramLabel = "K",
      description =
          "Choose the penalty by K-fold cross-validation. --l1 and --l2 then give only its mix;"
              + " with neither it is l2.")
  @Nullable Integer folds;

  @Option(
      names = "--path",
      paramLabel = "N",
      description =
          "Fit N falling penalties in that mix, and show each one's deviance and coefficients."
              + " The model is the last, or the one that --cv chooses.")
  @Nullable Integer steps;

  private @Nullable Path pathCheckpoint;

  @Override
  public void check(FitCommand request) throws IOException {
    Usage.require(folds == null || folds >= 2, "--cv must be at least 2, but is " + folds);
    Usage.of("--path", () -> path(Glm.gaussian()));
    if (folds != null || steps != null) {
      request.solving.refuseIncremental(folds != null ? "--cv" : "--path", "takes one penalty");
    }
    Path checkpoint = request.scale.checkpoint;
    if (folds != null && steps != null && checkpoint != null) {
      // A file holds one series of fits, and the folds have that one.
      pathCheckpoint = checkpoint.resolveSibling(checkpoint.getFileName() + ".path");
      request.reserve("--checkpoint", pathCheckpoint);
    }
  }

  /**
   * With no penalty the series is of ridges, or with groups of group lassos, and the fitter must
   * know, to keep every level.
   */
  @Override
  public Glm applyTo(Glm glm) {
    boolean series = folds != null || steps != null;
    if (!series || glm.l1() + glm.l2() > 0) {
      return glm;
    }
    return glm.groups().isPresent() ? glm.withL1(1) : glm.withL2(1);
  }

  @Override
  public ModelFitter applyTo(ModelFitter fitter) {
    return folds == null ? fitter : fitter.withFolds(folds);
  }

  private PenaltyPath path(Glm glm) {
    return steps == null ? PenaltyPath.of(glm) : PenaltyPath.of(glm).withSteps(steps);
  }

  Fitted fit(Glm glm, StreamedData data, FitProgress progress) {
    FitRows rows = new FitRows(data);
    CrossValidation search = null;
    List<GlmFit> path = List.of();
    GlmFit fit;
    if (folds != null) {
      int count = folds;
      PenaltyPath series = path(glm).check();
      progress.beginSeries("cross-validating");
      search =
          rows.use(
              all -> series.crossValidate(all, count), all -> series.crossValidate(all, count));
      fit = search.fit();
      progress.closeLog();
      path = steps == null ? path : walk(searched(glm, search), rows, progress);
    } else if (steps != null) {
      path = walk(path(glm), rows, progress);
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
    Terms terms = new Terms(fit.model(), data.encoding(), glm.hasIntercept());
    return new Fitted(fit, terms, data, search, path);
  }

  /** The penalties that a search tried, which may be more than were asked for. */
  private PenaltyPath searched(Glm glm, CrossValidation search) {
    double strength = glm.l1() + glm.l2();
    return PenaltyPath.of(pathCheckpoint == null ? glm : glm.withCheckpoint(pathCheckpoint))
        .withMultiples(
            SearchResults.each(search.scores(), one -> (one.l1() + one.l2()) / strength));
  }

  private static List<GlmFit> walk(PenaltyPath path, FitRows rows, FitProgress progress) {
    progress.beginSeries("fitting the path");
    PenaltyPath checked = path.check();
    return rows.use(checked::fit, checked::fit);
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) {
    CrossValidation search = fitted.search();
    if (search != null) {
      SearchResults.add(search, results, terminal);
    }
    if (!fitted.path().isEmpty()) {
      PathResults.add(fitted, results, terminal);
    }
  }
}
