package org.incnewton.internal.curve;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.Status;
import org.incnewton.Summary;
import org.incnewton.internal.Backends;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.data.Noise;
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

  /** Noise below this share of the first guess at it is rounding. */
  private static final double EXACT = 1e-12;

  private static final int MOST_SCALES = 100;

  /**
   * All that a fit found.
   *
   * @param scale of the robust loss, or NaN
   */
  public record Result(
      List<String> names, double[] point, Summary summary, Uncertainty uncertainty, double scale) {}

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
    if (settings.method() == Method.INCREMENTAL && task.box().hasInequalities()) {
      throw new InvalidInputException(
          "the incremental method takes fixed parameters but no bounds; the default takes both");
    }
    return Backends.run(
        settings,
        work(task.problem()),
        choice -> {
          CurveSolver solver = new CurveSolver(choice, monitor);
          return Double.isNaN(task.scale()) ? solver.estimateScale(task) : solver.fit(task);
        });
  }

  private Result fit(CurveTask task) {
    LocalFit fit = attempt(task);
    if (task.robust() && fit.status() != Status.CANCELLED && fit.status() != Status.FAILED) {
      Noise noise = CurveNoise.roughlyAt(fit.ending().point(), task);
      noise
          .warning(task.scale(), "the robust loss has a scale of", "withEstimatedScale()")
          .ifPresent(warnings::add);
      if (noise.dwarfs(task.scale())) {
        fit = new LocalFit(fit.ending(), fit.uncertainty().withheld());
      }
    }
    return result(task, fit);
  }

  /** Fits, takes the scale from the residuals, and fits again until that changes nothing. */
  private Result estimateScale(CurveTask unscaled) {
    Noise first =
        unscaled.problem().residuals() instanceof CurveProblem.Compiled formula
            ? CurveNoise.ofLabels(formula)
            : CurveNoise.at(unscaled.start(), unscaled.problem());
    double guess = first.deviation() > 0 ? first.deviation() : first.largest();
    CurveTask task = unscaled.withScale(guess > 0 && Double.isFinite(guess) ? guess : 1);
    LocalFit fit = attempt(task);
    // The first scale is only a guess, so a second may succeed where it did not.
    for (int round = 0;
        fit.status() == Status.CONVERGED || (round == 0 && fit.status() == Status.NOT_CONVERGED);
        round++) {
      double[] point = fit.ending().point();
      double scale =
          task.loss().efficientScale() * CurveNoise.at(point, task.problem()).deviation();
      if (Math.abs(scale - task.scale()) <= SETTLED * scale) {
        break;
      }
      if (scale <= EXACT * guess || round == MOST_SCALES) {
        warnings.add(
            round == MOST_SCALES
                ? "the estimated scale had not settled after " + MOST_SCALES + " fits"
                : "most rows are met exactly, which leaves no noise to set a scale by");
        break;
      }
      // Outliers that the guess let in may have led the first fit astray, so it begins again.
      if (round == 0) {
        warnings.clear();
      }
      task = (round == 0 ? unscaled : unscaled.from(point)).withScale(scale);
      fit = attempt(task);
    }
    return result(task, fit);
  }

  private LocalFit attempt(CurveTask task) {
    return new Attempts(task, choice.backend(), monitor, warnings).run();
  }

  private Result result(CurveTask task, LocalFit fit) {
    warnings.forEach(monitor::warn);
    Ending ending = fit.ending();
    Outcome outcome = new Outcome(ending.status(), ending.message(), ending.objective());
    return new Result(
        task.parameters().allNames(),
        task.parameters().expand(ending.point()),
        monitor.summary(outcome, choice),
        task.parameters().expand(fit.uncertainty()),
        task.robust() ? task.scale() : Double.NaN);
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
