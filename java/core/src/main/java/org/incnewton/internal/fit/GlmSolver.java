package org.incnewton.internal.fit;

import java.util.Arrays;
import java.util.Optional;
import org.incnewton.Status;
import org.incnewton.Summary;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.Checkpoint;
import org.incnewton.internal.cpu.task.Cancellation;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.PenaltySolver;
import org.incnewton.internal.hessian.Rank;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.separation.Separation.Verdict;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.RowRange;

/** One task, open on a back end, and solved as its {@link FitPlan} says. */
public final class GlmSolver implements AutoCloseable {
  private final GlmTask task;
  private final Backends.Choice choice;
  private final Monitor monitor;
  private final double[] point;
  private final GlmObjective objective;
  private final int[] dependent;
  private final PenaltySolver solver;

  /** Not null where the columns without a penalty have no finite optimum, so that nothing has. */
  private final @Nullable Outcome recession;

  /**
   * Opens the task, finds its dependent columns, tests those without a penalty for a finite
   * optimum, and moves the start within the bounds and the link's domain. The solver moves {@code
   * point}.
   *
   * @param warm whether the point is near the optimum already
   */
  public GlmSolver(
      GlmTask task,
      FitPlan plan,
      Backends.Choice choice,
      Monitor monitor,
      double[] point,
      boolean warm) {
    this.task = task;
    this.choice = choice;
    this.monitor = monitor;
    this.point = point;
    recession = Divergence.ofUnpenalisedColumns(task, monitor, point);
    Rank rank = Rank.of(task, choice.backend(), monitor);
    dependent = rank.dependentColumns();
    objective = new GlmObjective(task, choice.backend(), monitor);
    Arrays.stream(dependent).forEach(objective.coordinates()::fixColumn);
    objective.coordinates().zeroFixed(point);
    task.penalty().clamp(point);
    Starts.moveIntoDomain(objective, point);
    solver = plan.open(objective, rank, point, warm);
  }

  /** One whole fit, from {@code start} or from a start of its own. */
  public static GlmResult fit(
      GlmTask task, Monitor monitor, @Nullable double[] start, @Nullable Checkpoint checkpoint) {
    if (start != null) {
      return fitFrom(start.clone(), true, task, monitor, checkpoint);
    }
    double[] fromSample = Starts.fromSample(task, monitor.settings());
    GlmResult result =
        fromSample == null ? null : fitFrom(fromSample, true, task, monitor, checkpoint);
    // A row far outside the sample can overflow at the sample's fit.
    return result == null || result.summary().status() == Status.FAILED
        ? fitFrom(task.nullStart(), false, task, monitor, checkpoint)
        : result;
  }

  private static GlmResult fitFrom(
      double[] point,
      boolean warm,
      GlmTask task,
      Monitor monitor,
      @Nullable Checkpoint checkpoint) {
    FitPlan plan = FitPlan.of(task, monitor.settings(), /* fits= */ 1).resuming(checkpoint, task);
    boolean wholeState = plan.savesWholeState();
    monitor.keepIn(checkpoint);
    boolean resumed = !wholeState && monitor.resumePoint(point);
    return Backends.run(
        monitor.settings(),
        task.workload(),
        choice -> {
          task.keepOn(choice.backend());
          boolean moved = warm || resumed || monitor.iterations() > 0;
          // Opening finds the rank, which can be the longest step of all.
          Optional<GlmSolver> opened =
              Cancellation.during(
                  () -> checkpoint == null && monitor.cancelled(),
                  () -> Optional.of(new GlmSolver(task, plan, choice, monitor, point, moved)),
                  Optional::empty);
          if (opened.isEmpty()) {
            return unopened(task, choice, monitor, point);
          }
          try (GlmSolver solver = opened.get()) {
            if (!wholeState) {
              monitor.savePointOnly(solver::currentPoint);
            }
            GlmResult result = solver.solve(/* multiple= */ 1, monitor.settings().tolerance());
            monitor.saveLastPoint();
            return result;
          }
        });
  }

  /** The result of a fit that was cancelled before its first step. */
  private static GlmResult unopened(
      GlmTask task, Backends.Choice choice, Monitor monitor, double[] point) {
    task.penalty().clamp(point);
    try (GlmObjective objective = new GlmObjective(task, choice.backend(), monitor)) {
      double loss = lossAt(point, objective);
      Outcome outcome = Outcome.cancelled(loss + task.penalty().value(point));
      return new GlmResult(point, monitor.summary(outcome, choice), loss, new int[0], new int[0]);
    }
  }

  private static double lossAt(double[] point, GlmObjective objective) {
    return objective
        .evaluate(RowRange.all(objective.components()), point, new double[point.length])
        .loss();
  }

  /** Goes on from the present point, under a multiple of the task's penalty. */
  public GlmResult solve(double multiple, double tolerance) {
    Penalty penalty = task.penalty().times(multiple);
    Outcome outcome =
        recession != null
            ? recession
            : Cancellation.during(
                () -> !monitor.keepsCheckpoint() && monitor.cancelled(),
                () -> checked(penalty, Divergence.goal(task, tolerance)),
                () -> Outcome.cancelled(lossAt(currentPoint(), objective) + penalty.value(point)));
    monitor.setPlan(solver.description());
    return resultOf(outcome, penalty, point.clone());
  }

  /** Solves, and has the rows themselves say whether the optimum is finite. */
  private Outcome checked(Penalty penalty, Goal goal) {
    Outcome outcome = solver.solve(penalty, goal);
    if (Divergence.isAmongAbsorbed(task, outcome.recession())) {
      monitor.warn(Divergence.AMONG_ABSORBED);
      outcome = solver.solve(penalty, goal.withoutRecessionTest());
    }
    Verdict verdict = new RecessionCheck(task, monitor).of(outcome, point, dependent.length);
    if (verdict.isUnbounded()) {
      return outcome.recession() != null
          ? outcome
          : Outcome.unbounded(outcome.objective(), verdict.recession());
    }
    return verdict.decided() && outcome.recession() != null
        ? solver.solve(penalty, goal.withoutRecessionTest())
        : outcome;
  }

  /** The result of a fit that ended so, at {@code end}. */
  public GlmResult resultOf(Outcome outcome, Penalty penalty, double[] end) {
    if (!task.spec().loss().rowsAreIndependent()) {
      // The steps keep the margins centred by a shift, which such a loss ignores.
      end[0] = 0;
    }
    int[] diverging = Divergence.columns(task, outcome.recession());
    Summary summary = monitor.summary(explained(outcome, diverging), choice);
    return new GlmResult(
        end, summary, outcome.objective() - penalty.value(end), dependent, diverging);
  }

  private Outcome explained(Outcome outcome, int[] diverging) {
    if (outcome.recession() != null) {
      return new Outcome(
          outcome.status(), Divergence.message(task, diverging), outcome.objective());
    } else if (outcome.status() == Status.NOT_CONVERGED && task.spec().loss().hasDomain()) {
      String edge =
          "; the optimum may lie on the edge of the "
              + task.spec().loss().link().name()
              + " link's domain";
      return new Outcome(outcome.status(), outcome.message() + edge, outcome.objective());
    }
    return outcome;
  }

  /** The point, brought up to date in the middle of a fit. */
  public double[] currentPoint() {
    solver.publishPoint();
    return point;
  }

  @Override
  public void close() {
    solver.close();
    objective.close();
  }
}
