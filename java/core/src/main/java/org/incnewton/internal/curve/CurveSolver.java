package org.incnewton.internal.curve;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.incnewton.Status;
import org.incnewton.Summary;
import org.incnewton.internal.Backends;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.CurveProblem;

/** Runs a curve fit from its start to its standard errors, on the back end that suits it. */
public final class CurveSolver {
  private static final double USUAL_PASSES = 10;

  /** An instruction of a formula counts as this many flops, since some are exp and pow. */
  private static final double INSTRUCTION_FLOPS = 8;

  /** An estimated scale has settled when it changes by less than this share. */
  private static final double SETTLED = 1e-7;

  private static final int MOST_SCALES = 100;

  /**
   * All that a fit found.
   *
   * @param scale of the robust loss, or NaN
   */
  public record Result(
      List<String> names,
      double[] point,
      Summary summary,
      Uncertainty uncertainty,
      double scale,
      List<String> warnings) {}

  private final Backends.Choice choice;
  private final Monitor monitor;
  private final List<String> warnings = new ArrayList<>();

  private CurveSolver(Backends.Choice choice, Monitor monitor) {
    this.choice = choice;
    this.monitor = monitor;
  }

  /** The task is made here so that the summary's time includes making it. */
  public static Result solve(Supplier<CurveTask> preparation, SolverSettings settings) {
    Monitor monitor = new Monitor(settings);
    CurveTask task = preparation.get();
    return Backends.run(
        settings,
        work(task.problem()),
        choice -> {
          CurveSolver solver = new CurveSolver(choice, monitor);
          return Double.isNaN(task.scale()) ? solver.estimateScale(task) : solver.fit(task, true);
        });
  }

  /** Fits, takes the scale from the residuals, and fits again until that changes nothing. */
  private Result estimateScale(CurveTask task) {
    Noise first =
        task.problem().residuals() instanceof CurveProblem.Compiled formula
            ? Noise.ofLabels(formula)
            : Noise.at(task.start(), task.problem());
    double scale = first.deviation() > 0 ? first.deviation() : first.largest();
    Result result = fit(task.withScale(scale > 0 && Double.isFinite(scale) ? scale : 1), false);
    for (int round = 0; round < MOST_SCALES; round++) {
      // The first scale is only a guess, so a second may succeed where it did not.
      Status status = result.summary().status();
      if (status != Status.CONVERGED && (round > 0 || status != Status.NOT_CONVERGED)) {
        return result;
      }
      Noise noise = Noise.at(result.point(), task.problem());
      scale = task.loss().efficientScale() * noise.deviation();
      if (Math.abs(scale - result.scale()) <= SETTLED * scale) {
        return result;
      }
      if (scale <= 1e-12 * Math.max(first.deviation(), noise.largest())) {
        return warned(result, "most rows are met exactly, which leaves no noise to set a scale");
      }
      // Outliers that the first scale let in may have misled its search, so that is done again.
      boolean searchesAgain = round == 0 && task.given() < task.start().length;
      if (searchesAgain) {
        warnings.clear();
      }
      result = fit((searchesAgain ? task : task.from(result.point())).withScale(scale), false);
    }
    return warned(result, "the estimated scale had not settled after " + MOST_SCALES + " fits");
  }

  private Result warned(Result result, String warning) {
    warnings.add(warning);
    return result;
  }

  private Result fit(CurveTask task, boolean checksScale) {
    LocalFit fit = new Attempts(task, choice.backend(), monitor, warnings).run();
    Ending ending = fit.ending();
    Uncertainty uncertainty = fit.uncertainty();
    boolean abandoned = ending.status() == Status.CANCELLED || ending.status() == Status.FAILED;
    if (task.robust() && checksScale && !abandoned) {
      Noise noise = Noise.roughlyAt(ending.point(), task);
      noise.warning(task.scale()).ifPresent(warnings::add);
      uncertainty = noise.dwarfs(task.scale()) ? uncertainty.withheld() : uncertainty;
    }
    Outcome outcome = new Outcome(ending.status(), ending.message(), ending.objective());
    return new Result(
        task.names(),
        ending.point(),
        monitor.summary(outcome, choice),
        uncertainty,
        task.robust() ? task.scale() : Double.NaN,
        warnings);
  }

  /** The flops that a GPU could take over. A user's function stays on the host, so it has none. */
  private static double work(CurveProblem problem) {
    if (!(problem.residuals() instanceof CurveProblem.Compiled compiled)) {
      return 0;
    }
    double formula = INSTRUCTION_FLOPS * compiled.program().instructions().size();
    double factor = 2.0 * problem.parameters() * problem.parameters();
    return USUAL_PASSES * problem.rows() * (formula + factor);
  }
}
