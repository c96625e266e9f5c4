package org.incnewton.cli.fit;

import java.io.IOException;
import java.nio.file.Path;
import org.incnewton.OutputFile;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.Terms;
import org.incnewton.cli.results.TermsCsv;
import org.incnewton.cli.terminal.ExitStatus;
import org.incnewton.cli.terminal.Terminal;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The table of terms as a file. Like a model, it is written only for an optimum. */
final class CoefficientsOption implements FitPart {
  @Option(
      names = "--coefficients",
      paramLabel = "FILE.csv",
      description = "Write the table of terms, with standard errors if they are asked for.")
  @Nullable Path file;

  private final StatisticsOptions statistics;

  CoefficientsOption(StatisticsOptions statistics) {
    this.statistics = statistics;
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) throws IOException {
    write(
        fitted.terms(), ExitStatus.of(fitted.fit().status()) == ExitStatus.DONE, results, terminal);
  }

  void write(Terms terms, boolean done, Results results, Terminal terminal) throws IOException {
    if (file != null && done) {
      OutputFile.at(file).write(out -> TermsCsv.write(terms, statistics.table(), out));
      results.fact("Terms", file.toString());
    } else if (file != null) {
      terminal.warn("no optimum was found, so " + file + " is not written");
    }
  }
}
