package org.incnewton.cli;

import java.io.IOException;
import org.incnewton.Summary;
import picocli.CommandLine.Option;

/** How a fit's results are shown. */
final class OutputOptions {
  @Option(names = "--json", description = "Print one JSON object, with numbers at full precision.")
  boolean json;

  @Option(
      names = {"-q", "--quiet"},
      description = "Show no progress and no notes on standard error.")
  boolean quiet;

  void show(Results results, Terminal terminal) throws IOException {
    if (json) {
      results.printJson(terminal);
    } else {
      results.printText(terminal);
    }
    terminal.finish();
  }

  /** Prints the results, says why if they are no optimum, and returns the exit status. */
  int print(Results results, Summary summary, Terminal terminal) throws IOException {
    show(results, terminal);
    int status = ExitStatus.of(summary.status());
    if (status != ExitStatus.DONE) {
      terminal.error(Results.ending(summary));
    }
    return status;
  }
}
