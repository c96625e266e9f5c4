package org.incnewton.cli.fit;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.ModelFitter;
import org.incnewton.io.SavedModel;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** An earlier model, from which the fit starts. */
final class StartOption implements FitPart {
  @Option(
      names = "--start",
      paramLabel = "MODEL",
      description =
          "Start from a saved model. Columns, levels and classes that it lacks start at 0.")
  @Nullable Path file;

  private @Nullable SavedModel saved;

  @Override
  public void check(FitCommand request) throws IOException {
    if (file != null) {
      Usage.require(Files.exists(file), "--start " + file + ": no such file");
      saved = SavedModel.read(file);
    }
  }

  @Override
  public ModelFitter applyTo(ModelFitter fitter) {
    return saved == null ? fitter : fitter.withStart(saved);
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) {
    if (saved != null) {
      Set<String> known = new HashSet<>(saved.encoding().columnNames());
      List<String> columns = fitted.data().encoding().columnNames();
      long shared = columns.stream().filter(known::contains).count();
      results.fact(
          "Start",
          String.format(
              Locale.ROOT,
              "%s, which has %,d of the %s",
              file,
              shared,
              Words.count(columns.size(), "column")));
    }
  }
}
