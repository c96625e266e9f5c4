package org.incnewton.cli.results;

import java.io.IOException;
import org.incnewton.Summary;
import org.incnewton.cli.terminal.ExitStatus;
import org.incnewton.cli.terminal.Terminal;
import picocli.CommandLine.Option;

/** How a fit's results are shown. */
public final class OutputOptions {
  @Option(names = "--json", description = "Print one JSON object, with numbers at full precision.")
  public boolean json;

  @Option(
      names = {"-q", "--quiet"},
      description = "Show no progress and no notes on standard error.")
  public boolean quiet;

  public void show(Results results, Terminal terminal) throws IOException {
    if (json) {
      results.printJson(terminal);
    } else {
      results.printText(terminal);
    }
    terminal.finish();
  }

  /** Prints the results, says why if they are no optimum, and returns the exit status. */
  public int print(Results results, Summary summary, Terminal terminal) throws IOException {
    summary.warnings().forEach(terminal::warn);
    show(results, terminal);
    int status = ExitStatus.of(summary.status());
    if (status != ExitStatus.DONE) {
      terminal.error(Results.ending(summary));
    }
    return status;
  }
}
