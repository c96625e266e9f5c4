package org.incnewton.cli.fit;

import java.util.List;
import org.incnewton.CrossValidation;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.InvalidInputException;
import org.incnewton.PenaltyPath;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.SearchResults;
import org.incnewton.cli.results.Terms;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.io.LoadedData;
import org.incnewton.io.StreamedData;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which fits are made: one, or a search among penalties. */
final class SearchOptions implements FitPart {
  @Option(
      names = "--cv",
      paramLabel = "K",
      description =
          "Choose the penalty by K-fold cross-validation. --l1 and --l2 then give only its mix;"
              + " with neither it is l2.")
  @Nullable Integer folds;

  @Override
  public void check(FitCommand request) {
    Usage.require(folds == null || folds >= 2, "--cv must be at least 2, but is " + folds);
  }

  Fitted fit(Glm glm, StreamedData rows, boolean intercept) {
    LoadedData whole = rows.inMemory().orElse(null);
    try {
      CrossValidation search = null;
      GlmFit fit;
      if (whole != null && folds != null) {
        search = PenaltyPath.of(glm).crossValidate(whole.dataset(), folds);
        fit = search.fit();
      } else {
        fit = whole == null ? glm.fit(rows.blocks()) : glm.fit(whole.dataset());
      }
      Terms terms = new Terms(fit.model(), rows.encoding(), intercept);
      return new Fitted(fit, terms, rows, search, List.of());
    } catch (InvalidInputException fault) {
      throw whole == null ? fault : whole.locate(fault);
    }
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) {
    CrossValidation search = fitted.search();
    if (search != null) {
      SearchResults.add(search, results, terminal);
    }
  }
}
