package org.incnewton.internal.curve;

import java.util.function.Supplier;
import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.Status;
import org.incnewton.Summary;
import org.incnewton.internal.Backends;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.CurveLoss.Weighting;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.RowRange;

/** Runs a curve fit from its start to its standard errors, on the back end that suits it. */
public final class CurveSolver {
  private static final double USUAL_PASSES = 10;

  /** An instruction of a formula counts as this many flops, since some are exp and pow. */
  private static final double INSTRUCTION_FLOPS = 8;

  /** All that a fit found. */
  public record Result(double[] point, Summary summary, Uncertainty uncertainty) {}

  private CurveSolver() {}

  /** The task is made here so that the summary's time includes making it. */
  public static Result solve(Supplier<CurveTask> preparation, SolverSettings settings) {
    Monitor monitor = new Monitor(settings);
    CurveTask task = preparation.get();
    return Backends.run(settings, work(task.problem()), choice -> solve(task, choice, monitor));
  }

  private static Result solve(CurveTask task, Backends.Choice choice, Monitor monitor) {
    try (CurveWorkspace workspace = choice.backend().open(task.problem())) {
      Models models = new Models(choice.backend(), workspace, task.start().length, monitor);
      checkStart(task, models.current());
      Ending ending =
          monitor.settings().method() == Method.INCREMENTAL
              ? new KalmanFilter(task, models, monitor).run()
              : new CurveMethod(task, models, monitor).minimize();
      boolean abandoned = ending.status() == Status.CANCELLED || ending.status() == Status.FAILED;
      Uncertainty uncertainty =
          abandoned
              ? Uncertainty.unknown(task)
              : Uncertainty.at(ending.point(), task, models.current());
      Outcome outcome = new Outcome(ending.status(), ending.message(), ending.objective());
      return new Result(ending.point(), monitor.summary(outcome, choice), uncertainty);
    }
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

  /** Finds the first row that spoils the start, by halving, so that no back end need look. */
  private static void checkStart(CurveTask task, Linearization model) {
    int rows = task.problem().rows();
    Weighting weighting = TrustRegion.firstWeighting(task);
    if (model.evaluate(RowRange.all(rows), task.start(), weighting)) {
      return;
    }
    int good = 0;
    for (int bad = rows; bad - good > 1; ) {
      int middle = (good + bad) >>> 1;
      if (model.evaluate(RowRange.range(good, middle, rows), task.start(), weighting)) {
        good = middle;
      } else {
        bad = middle;
      }
    }
    model.evaluate(RowRange.range(good, good + 1, rows), task.start(), weighting);
    throw InvalidInputException.inRow(
        task.userRow().applyAsInt(good), "at the start, " + fault(task, model));
  }

  private static String fault(CurveTask task, Linearization row) {
    if (Double.isNaN(row.objective())) {
      return "the residual is not a number";
    }
    for (int j = 0; j < row.point.length && Double.isFinite(row.objective()); j++) {
      if (!Double.isFinite(row.gradient[j])) {
        return "the derivative in " + task.names().get(j) + " is not finite";
      }
    }
    return "the residual or a derivative is too large to square";
  }
}
