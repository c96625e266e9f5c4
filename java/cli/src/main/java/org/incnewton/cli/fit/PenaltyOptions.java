package org.incnewton.cli.fit;

import org.incnewton.Glm;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import picocli.CommandLine.Option;

/** What holds the coefficients back. */
final class PenaltyOptions implements FitPart {
  @Option(
      names = "--l2",
      paramLabel = "X",
      description = "Adds X/2 times the squared coefficients to the summed loss. Default: 0.")
  double l2;

  @Option(
      names = "--l1",
      paramLabel = "X",
      description = "Adds X times the absolute coefficients, which sets some to 0. Default: 0.")
  double l1;

  @Override
  public Glm applyTo(Glm glm) {
    Glm ridge = Usage.of("--l2", () -> glm.withL2(l2));
    return Usage.of("--l1", () -> ridge.withL1(l1));
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) {
    if (l1 > 0) {
      fitted.terms().addNonZeros(results);
    }
  }
}
