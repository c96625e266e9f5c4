package org.incnewton.internal.minimize;

import java.util.Arrays;
import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.Status;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Workload;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.solve.IncrementalCycles;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Components.Order;
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.SumWorkspace;

/** Checks a task, opens it on a back end, and runs the method that the settings ask for. */
public final class Minimizer {
  /** The most unknowns in a sum. */
  public static final int MOST_UNKNOWNS = 100_000_000;

  /** The evaluations and products of a usual run, for the choice of a back end. */
  private static final int USUAL_PASSES = 40;

  /** The vectors that a run keeps. */
  private static final int VECTORS = 24;

  private static final int MOST_RESTARTS = 20;

  private final SumTask task;
  private final Monitor monitor;
  private Point point;

  private Minimizer(SumTask task, Monitor monitor) {
    this.task = task;
    this.monitor = monitor;
    point = new Point(task.unknowns());
    Arrays.setAll(point.x, j -> task.clamp(j, task.start()[j]));
  }

  /**
   * Minimises the task's sum.
   *
   * @param monitor holds the settings; several runs may count their work in one
   * @throws InvalidInputException with the component as its row, if one is not finite at the start
   */
  public static SumAnswer solve(SumTask task, Monitor monitor) {
    if (monitor.settings().method() == Method.INCREMENTAL && task.hasBounds()) {
      throw new InvalidInputException(
          "withLower and withUpper cannot go with withMethod(INCREMENTAL): its steps know no bounds");
    }
    checkMemory(task);
    Minimizer minimizer = new Minimizer(task, monitor);
    return Backends.run(monitor.settings(), workload(task.problem()), minimizer::on);
  }

  private static void checkMemory(SumTask task) {
    double numbers = (double) VECTORS * task.unknowns();
    for (Components part : task.problem().parts()) {
      numbers += part.sharesAll() ? 0 : (double) part.count() * part.pairs().size();
    }
    double megabytes = numbers * Double.BYTES / (1 << 20);
    long heap = Runtime.getRuntime().maxMemory() >> 20;
    if (megabytes > heap) {
      throw new InvalidInputException(
          "the unknowns and the components' second derivatives need "
              + (long) megabytes
              + " MB, and Java's heap has "
              + heap
              + " MB");
    }
  }

  private static Workload workload(SumProblem problem) {
    double numbers = 0;
    double hosted = 0;
    for (Components part : problem.parts()) {
      numbers += part.count() * part.work();
      hosted += part.function() instanceof Components.Hosted ? part.count() * part.work() : 0;
    }
    return Workload.of(4 * numbers)
        .reading(numbers * Double.BYTES, 1, true)
        .withHostShare(hosted / numbers)
        .exchanging(2.0 * problem.unknowns() * Double.BYTES, 1)
        .times(USUAL_PASSES);
  }

  private SumAnswer on(Backends.Choice choice) {
    Backend backend = choice.backend();
    if (backend instanceof CpuBackend cpu) {
      return on(choice, cpu);
    }
    try (CpuBackend host = CpuBackend.open(monitor.settings().threads())) {
      return on(choice, host);
    }
  }

  private SumAnswer on(Backends.Choice choice, CpuBackend host) {
    SumProblem problem = task.problem();
    HessianPlan plan = new HessianPlan(problem, choice.backend(), host);
    boolean incremental = monitor.settings().method() == Method.INCREMENTAL;
    HessianPlan.Factoring required =
        incremental || task.variances() != null
            ? plan.requireFactoring(
                incremental ? "the incremental method needs" : "standard errors need")
            : null;
    try (SumWorkspace workspace =
        choice.backend().open(problem).or(() -> host.open(problem)).orElseThrow()) {
      SumFunction function = new SumFunction(task, workspace, monitor);
      if (!function.evaluate(point, function.firstOrder()).isFinite()) {
        throw function.blame(point);
      }
      try (NewtonSystem system = new NewtonSystem(function, plan)) {
        MinimumCheck check = new MinimumCheck(function, system);
        Outcome outcome =
            incremental && required != null
                ? runCycles(function, plan, required, check)
                : runDefault(function, system, check);
        boolean converged = outcome.status() == Status.CONVERGED;
        int[] undetermined = converged ? check.undetermined() : new int[0];
        Variances variances = new Variances(task);
        if (converged && required != null) {
          variances.compute(point, system, required, undetermined);
        }
        return new SumAnswer(
            point.x,
            monitor.summary(outcome, choice),
            undetermined,
            variances.values,
            variances.rank,
            null);
      }
    } catch (ComponentFailure e) {
      Outcome outcome = new Outcome(Status.FAILED, String.valueOf(e.getMessage()), point.value);
      double[] unknown = new Variances(task).values;
      return new SumAnswer(
          point.x, monitor.summary(outcome, choice), new int[0], unknown, 0, e.getCause());
    }
  }

  private Outcome runDefault(SumFunction function, NewtonSystem system, MinimumCheck check) {
    DampedNewton method = new DampedNewton(function, system, check, point);
    try {
      return method.run();
    } finally {
      // If a GPU has failed, the CPU carries on from here.
      point = method.point();
      monitor.setPlan(
          (task.squares() ? "Gauss-Newton, then " : "") + "Newton steps by " + system.describe());
    }
  }

  /** The paper's iteration, begun again from a lower point whenever it ends at a saddle. */
  private Outcome runCycles(
      SumFunction function, HessianPlan plan, HessianPlan.Factoring factoring, MinimumCheck check) {
    String steps = task.squares() ? "incremental Gauss-Newton" : "incremental Newton";
    monitor.setPlan(steps + " steps by " + HessianPlan.describe(factoring));
    for (int restart = 0; restart < MOST_RESTARTS; restart++) {
      Outcome outcome;
      try (AccumulatedSum hessian = new AccumulatedSum(function, plan, factoring, point)) {
        outcome = new IncrementalCycles(function, hessian, monitor, point.x).run();
      }
      if (outcome.status() != Status.CONVERGED) {
        return outcome;
      }
      double threshold = monitor.settings().tolerance() * Math.abs(outcome.objective());
      Point lower = check.findLower(function.evaluate(point, Order.EXACT), threshold);
      if (lower == null) {
        return check.converged(outcome);
      }
      point = lower;
    }
    return new Outcome(Status.NOT_CONVERGED, "the iteration keeps ending at saddles", point.value);
  }
}
