package org.incnewton.cli.solver;

import java.util.Locale;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.Progress;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.io.DataReader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** How the optimum is found, and on what. */
public final class SolverOptions {
  enum MethodName {
    AUTO,
    IN
  }

  @Option(
      names = "--method",
      paramLabel = "auto|in",
      description = "in is the plain incremental Newton iteration. Default: auto.")
  @Nullable
  public MethodName method;

  @Mixin public StepOptions steps = new StepOptions();

  @Option(
      names = "--cycles",
      paramLabel = "N",
      description = "Stop after N cycles, or N steps of --method auto.")
  @Nullable Integer cycles;

  @Option(
      names = "--block-size",
      paramLabel = "ROWS",
      description = "Rows to a step of --method in. Default: 128.")
  @Nullable Integer blockSize;

  @Option(
      names = "--tol",
      paramLabel = "X",
      description = "The relative distance to the optimal objective. Default: 1e-10.")
  @Nullable Double tolerance;

  @Mixin DeviceOptions devices = new DeviceOptions();

  /** A solver with these options, which shows its progress on the terminal. */
  public IncrementalNewton solver(Terminal terminal) {
    IncrementalNewton solver =
        devices.applyTo(steps.applyTo(IncrementalNewton.create()).withMethod(method()));
    solver = cycles == null ? solver : solver.withCycles(cycles);
    solver = blockSize == null ? solver : solver.withBlockSize(blockSize);
    solver = tolerance == null ? solver : solver.withTolerance(tolerance);
    return terminal.showsProgress() ? solver.withListener(now -> show(now, terminal)) : solver;
  }

  public Method method() {
    String given = steps.given();
    if (given != null && method == MethodName.AUTO) {
      throw new InvalidInputException(given + " belongs to --method in, not to --method auto");
    }
    return given != null || method == MethodName.IN ? Method.INCREMENTAL : Method.AUTO;
  }

  /** Refuses the incremental method, by the option that chose it, beside another option. */
  public void refuseIncremental(String option, String because) {
    String chosenBy = method == MethodName.IN ? "--method in" : steps.given();
    Usage.require(
        method() != Method.INCREMENTAL,
        chosenBy + " cannot go with " + option + ": the incremental method " + because);
  }

  public DataReader applyTo(DataReader reader) {
    return devices.applyTo(reader);
  }

  /** Draws one fit's progress. */
  public static void show(Progress now, Terminal terminal) {
    String detail = String.format(Locale.ROOT, "%.1f passes", now.passes());
    if (Double.isFinite(now.gap())) {
      detail += String.format(Locale.ROOT, ", gap %.0e", now.gap());
    }
    terminal.progress("fitting", now.fraction(), detail);
  }
}
