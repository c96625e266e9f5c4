package org.incnewton.cli.fit;

import java.io.IOException;
import java.nio.file.Path;
import org.incnewton.OutputFile;
import org.incnewton.cli.report.ConvergenceLog;
import org.incnewton.cli.report.HeldOutPredictions;
import org.incnewton.cli.report.ReportPage;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.terminal.Terminal;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The page on a fit. It shows what the other parts have found, so it comes last. */
final class ReportOption implements FitPart {
  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Write one self-contained page on the fit, with charts.")
  @Nullable Path file;

  final ConvergenceLog log = new ConvergenceLog();
  final HeldOutPredictions heldOut = new HeldOutPredictions(() -> file != null);
  private final StatisticsOptions statistics;

  ReportOption(StatisticsOptions statistics) {
    this.statistics = statistics;
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) throws IOException {
    if (file != null) {
      String page =
          new ReportPage(fitted, statistics.tableForReport(fitted), log, heldOut)
              .render(results, terminal);
      OutputFile.at(file).write(out -> out.write(page));
      results.fact("Report", file.toString());
    }
  }
}
