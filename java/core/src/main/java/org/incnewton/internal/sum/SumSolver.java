package org.incnewton.internal.sum;

import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.Status;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.Workload;
import org.incnewton.internal.minimize.ComponentFailure;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.IncrementalCycles;
import org.incnewton.internal.solve.Iterate;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.NewtonDriver;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.solve.SmoothStep;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.vector.Vectors;

/**
 * Runs the method that the settings ask for on a user's finite sum. A sum of dense, convex
 * components is solved here, where a Hessian of low rank costs only its terms and one that is
 * absent can be done without. Any other is a {@link GroupedSum}.
 */
public final class SumSolver {
  /** An objective this low has no bound. */
  private static final double BOTTOMLESS = -1e150;

  /** More evaluations than one line search makes. */
  private static final int RECENT = 100;

  private static final int USUAL_REFRESHES = 10;

  private final SumSpec spec;
  private final Monitor monitor;
  private final SumObjective objective;
  private final MissingGradients missing;
  private final double[] start;
  private final double[] point;
  private @Nullable double[][] averageHessian;

  private SumSolver(SumSpec spec, Monitor monitor, ComponentCalls calls, double[] start) {
    this.spec = spec;
    this.start = start;
    this.monitor = monitor;
    missing = calls.missing;
    objective = new SumObjective(spec, monitor, calls, start);
    point = start.clone();
  }

  public static SumResult solve(SumSpec spec, SolverSettings settings, double[] start) {
    double[] point = spec.checkedCopy(start);
    Monitor monitor = new Monitor(settings);
    if (GroupedSum.isNeededBy(spec)) {
      return new GroupedSum(spec, monitor).solve(point);
    }
    try (ComponentCalls calls = new ComponentCalls(spec, settings.threads())) {
      return Backends.run(settings, workload(spec), new SumSolver(spec, monitor, calls, point)::on);
    }
  }

  /** The host evaluates the components and adds their Hessians. A GPU only factors the sum. */
  private static Workload workload(SumSpec spec) {
    double n = spec.dimension();
    double count = spec.count();
    return Workload.of((count + n / 3) * n * n)
        .withHostShare(count / (count + n / 3))
        .exchanging(n * n * Double.BYTES, count)
        .times(USUAL_REFRESHES);
  }

  private SumResult on(Backends.Choice choice) {
    try {
      Outcome outcome =
          monitor.settings().method() == Method.INCREMENTAL
              ? runCycles(choice.backend())
              : runDefault(choice.backend());
      missing.warnings().forEach(monitor::warn);
      return new SumResult(point, monitor.summary(outcome, choice), averageHessian, null);
    } catch (ComponentFailure e) {
      Outcome outcome =
          new Outcome(Status.FAILED, String.valueOf(e.getMessage()), objective.bestValue);
      return new SumResult(
          objective.bestPoint, monitor.summary(outcome, choice), null, e.getCause());
    }
  }

  private Outcome runCycles(Backend backend) {
    int matrices = monitor.settings().incremental().step().isVariable() ? 4 : 2;
    if (!GuardedFactor.fits(
        point.length, matrices, backend.memory() / backend.rates().triangleSize())) {
      throw new InvalidInputException(
          "the incremental method keeps a dense Hessian, and one of "
              + point.length
              + " unknowns does not fit in memory; the default method needs none");
    }
    try (SumAccumulatedHessian hessian = new SumAccumulatedHessian(objective, backend)) {
      Outcome outcome = new IncrementalCycles(objective, hessian, monitor, point).run();
      if (outcome.status() == Status.FAILED) {
        return blame(outcome, 0);
      }
      if (monitor.settings().incremental().diagnostics() && outcome.status() != Status.CANCELLED) {
        averageHessian = hessian.average(monitor.iterations());
      }
      return checkBounded(outcome);
    }
  }

  private Outcome runDefault(Backend backend) {
    try (SumPreconditioner hessian = new SumPreconditioner(objective, backend)) {
      if (!hessian.prepare()) {
        return blame(Outcome.notFiniteAtStart(Double.NaN), 0);
      }
      Outcome outcome =
          NewtonDriver.minimize(
              new SmoothStep(objective, hessian, monitor, point, false), confirmed());
      if (outcome.status() == Status.NOT_CONVERGED || outcome.status() == Status.FAILED) {
        outcome = blame(outcome, RECENT);
      }
      return checkBounded(outcome);
    }
  }

  /** The best Hessian that can be had must confirm the answer. */
  private Goal confirmed() {
    return new Goal(monitor.settings().tolerance(), 0, Double.POSITIVE_INFINITY, 0, BOTTOMLESS);
  }

  /** Names the component, if one that was not finite is why the method got no further. */
  private Outcome blame(Outcome outcome, int evaluations) {
    String fault = objective.faultWithin(evaluations);
    if (fault == null) {
      return outcome;
    }
    String what = outcome.status() == Status.FAILED ? outcome.message() : "no step makes progress";
    return new Outcome(Status.FAILED, what + ": " + fault, outcome.objective());
  }

  /**
   * Along a direction with no curvature the decrement says nothing, and a huge objective makes any
   * gap look small. So this goes as far again: at an optimum, the objective cannot fall.
   */
  private Outcome checkBounded(Outcome outcome) {
    if (outcome.status() != Status.CONVERGED || spec.l2() > 0 || !(outcome.objective() < 0)) {
      return outcome;
    }
    double[] beyond = new double[point.length];
    Vectors.combine(point, -1, start, beyond);
    Vectors.combine(point, 1, beyond, beyond);
    double fall;
    try {
      fall = outcome.objective() - new Iterate(beyond).evaluate(objective).value;
    } catch (ComponentFailure outsideTheDomain) {
      return outcome;
    }
    return fall > -outcome.objective() / 4
        ? new Outcome(
            Status.NO_FINITE_OPTIMUM,
            "no finite optimum: the objective keeps falling along a direction with no curvature",
            outcome.objective())
        : outcome;
  }
}
