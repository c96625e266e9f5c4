package org.incnewton.internal.targets;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.Optional;
import java.util.function.DoubleConsumer;
import java.util.function.ObjIntConsumer;
import org.incnewton.Status;
import org.incnewton.Summary;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.fit.FitPlan;
import org.incnewton.internal.fit.GlmResult;
import org.incnewton.internal.fit.GlmSolver;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.LinearPredictor;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.Step;
import org.incnewton.internal.vector.Vectors;

/**
 * Many targets, open on a back end. They are solved side by side where a {@link JointSolver} can
 * confirm its answers. Any that it does not finish goes on in a fit of its own, as do all where it
 * does not apply, so each target ends as a single fit would.
 */
public final class TargetSolver implements AutoCloseable {
  /** The mean that stands for the 0 which a constant target approaches. */
  private static final double NEARLY_NONE = 0x1p-53;

  private final TargetTask task;
  private final Backends.Choice choice;
  private final Monitor monitor;
  private final Workers workers;
  private final @Nullable JointSolver joint;
  private final double[] points;

  /** The targets whose point is one to start from. */
  private final BitSet warm = new BitSet();

  private int alone;

  /**
   * The solver moves {@code points}.
   *
   * @param started whether they are a start, and not just zeros
   * @param fits how often it will solve
   */
  public TargetSolver(
      TargetTask task,
      Backends.Choice choice,
      Monitor monitor,
      double[] points,
      boolean started,
      int fits) {
    this.task = task;
    this.choice = choice;
    this.monitor = monitor;
    this.points = points;
    warm.set(0, task.count(), started);
    workers = new Workers(monitor.settings().threads());
    task.shared().keepOn(choice.backend());
    SharedBasis basis = Step.HESSIANS.time(() -> basis(fits));
    joint = basis == null ? null : new JointSolver(task, basis, choice.backend(), workers, monitor);
  }

  /** Null where the targets are fitted one at a time. */
  private @Nullable SharedBasis basis(int fits) {
    GlmTask shared = task.shared();
    boolean provable = JointSolver.canProve(task);
    // A wide lasso gains more from a working set of its own than from shared products.
    boolean wideLasso = !shared.penalty().isSmooth() && task.width() > task.rows().rows();
    if (monitor.settings().cycles() > 0
        || task.spec().loss().hasDomain()
        || wideLasso
        || task.width() == 1
        || !(provable || task.spec().loss().isQuadratic())) {
      return null;
    }
    monitor.countRefresh();
    if (SharedBasis.pays(task, fits)) {
      monitor.countFactorization();
      Optional<SharedBasis> whole = SharedBasis.decompose(shared, choice.backend(), workers);
      if (whole.isPresent()) {
        return whole.get();
      }
    }
    return provable ? SharedBasis.diagonal(shared, choice.backend()) : null;
  }

  /**
   * Goes on from the present points, each target under its own multiple of the task's penalty.
   *
   * @param progress is told the share of the targets that have ended
   */
  public Outcome[] solve(double[] multiples, double tolerance, DoubleConsumer progress) {
    Outcome[] outcomes = new Outcome[task.count()];
    int[] ended = {0};
    ObjIntConsumer<Outcome> end =
        (outcome, target) -> {
          outcomes[target] = outcome;
          progress.accept((double) ++ended[0] / outcomes.length);
        };
    Deque<Integer> waiting = new ArrayDeque<>();
    for (int target = 0; target < outcomes.length; target++) {
      if (task.fadesTowards(target) != 0) {
        end.accept(faded(target, multiples[target]), target);
      } else {
        waiting.add(target);
      }
    }
    if (joint != null) {
      joint.solve(
          waiting,
          multiples,
          points,
          warm::get,
          tolerance,
          run -> {
            warm.set(run.target(), run.writePoint(points));
            Optional.ofNullable(run.outcome())
                .ifPresent(outcome -> end.accept(outcome, run.target()));
          });
    }
    alone = 0;
    for (int target = 0; target < outcomes.length; target++) {
      if (outcomes[target] == null) {
        end.accept(
            monitor.cancelled()
                ? Outcome.cancelled(Double.NaN)
                : solveAlone(target, multiples[target], tolerance),
            target);
      }
    }
    String single = Outcome.count(alone, "target") + " fitted one at a time";
    monitor.setPlan(
        joint == null ? single : joint.description() + (alone == 0 ? "" : "; " + single));
    return outcomes;
  }

  /**
   * A constant target whose intercept has no finite optimum gets one that leaves next to no loss.
   */
  private Outcome faded(int target, double multiple) {
    double[] point = new double[task.width()];
    Penalty penalty = task.shared().penalty().times(multiple);
    penalty.clamp(point);
    int side = task.fadesTowards(target);
    double[] others =
        Arrays.stream(LinearPredictor.margins(task.rows(), point, 1))
            .mapToDouble(row -> -side * row[0])
            .toArray();
    point[0] =
        task.spec().loss().link().margin(side < 0 ? NEARLY_NONE : 1 - NEARLY_NONE)
            + side * Arrays.stream(others).max().orElseThrow();
    System.arraycopy(point, 0, points, target * point.length, point.length);
    double[] classes = task.labels().response().classes();
    double label = classes.length == 0 ? 0 : classes[side < 0 ? 0 : 1];
    return new Outcome(
        Status.NO_FINITE_OPTIMUM,
        "every label is " + Checks.plain(label) + ", so the intercept has no finite optimum",
        penalty.value(point));
  }

  private Outcome solveAlone(int target, double multiple, double tolerance) {
    alone++;
    GlmTask single = task.single(target);
    int first = target * task.width();
    double[] point =
        warm.get(target)
            ? Arrays.copyOfRange(points, first, first + task.width())
            : single.nullStart();
    Monitor own = new Monitor(monitor.settings().edit(draft -> draft.listener = step -> {}));
    GlmResult result;
    try (GlmSolver solver =
        new GlmSolver(
            single, FitPlan.of(single, own.settings(), 1), choice, own, point, warm.get(target))) {
      result = solver.solve(multiple, tolerance);
    }
    Summary summary = result.summary();
    monitor.countPasses(own.passes() / task.count());
    if (result.dependentColumns().length > 0) {
      monitor.warn(
          "these columns depend on others and are left out: "
              + TargetOutcomes.list(
                  Arrays.stream(result.dependentColumns()).mapToObj(single::columnName).toList()));
    }
    double[] end =
        Double.isFinite(Vectors.largest(result.point())) ? result.point() : single.nullStart();
    System.arraycopy(end, 0, points, first, task.width());
    warm.set(target, summary.status() == Status.CONVERGED);
    return new Outcome(
        summary.status(),
        summary.message(),
        summary.objective(),
        null,
        summary.gapBound().orElse(Double.POSITIVE_INFINITY));
  }

  @Override
  public void close() {
    if (joint != null) {
      joint.close();
    }
    workers.close();
  }
}
