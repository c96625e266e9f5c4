package org.incnewton.internal.targets;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.ManyProducts;
import org.incnewton.internal.spi.TargetProblem;
import org.incnewton.internal.spi.TargetWorkspace;

/**
 * Quasi-Newton steps for many targets side by side. A step of them all is two matrix products with
 * the rows, and two with the {@link SharedBasis}. There is a bounded number of slots, and as one
 * target ends the next takes its slot.
 */
final class JointSolver implements AutoCloseable {
  /** More targets than this make a dense product no faster. */
  static final int MOST_DENSE_SLOTS = 256;

  /** Sparse products are bound by memory, and gain more if the margins stay in cache. */
  private static final int MOST_SPARSE_SLOTS = 64;

  /** The slots take this many bytes, and a share of what the rows take. */
  private static final double BYTES = 100 << 20;

  private static final double SHARE_OF_ROWS = 0.25;

  private final TargetTask task;
  private final SharedBasis basis;
  private final Workers workers;
  private final Monitor monitor;
  private final TargetWorkspace rows;
  private final @Nullable ManyProducts vectors;
  private final TargetLoss[] losses;
  private final Deque<TargetRun> idle = new ArrayDeque<>();

  /** For each slot, a run of coefficients, and its coordinates in the basis. */
  private final double[] runs;

  private final double[][] coordinates;

  JointSolver(
      TargetTask task, SharedBasis basis, Backend backend, Workers workers, Monitor monitor) {
    this.task = task;
    this.basis = basis;
    this.workers = workers;
    this.monitor = monitor;
    int slots = slotsFor(task);
    IntStream.range(0, slots).forEach(slot -> idle.add(new TargetRun(task, basis, slot)));
    losses = new TargetLoss[workers.threads()];
    Arrays.setAll(losses, worker -> new TargetLoss(task.spec().loss(), task.rows()));
    runs = new double[slots * task.width()];
    double[][] byCoordinate = basis.vectors();
    coordinates = new double[slots][byCoordinate == null ? 0 : byCoordinate.length];
    LabelledRows data = task.rows();
    TargetProblem problem =
        new TargetProblem(data.design(), data.weights(), data.offsets(), task.spec().loss(), slots);
    rows =
        backend.open(problem).orElseGet(() -> new HostTargets(problem, backend, workers, losses));
    vectors =
        byCoordinate == null
            ? null
            : backend.products(new DoubleRows(byCoordinate, task.width() - 1), slots);
  }

  static int slotsFor(TargetTask task) {
    return slotsFor(task, 0);
  }

  /** The same where each slot also holds the margins of so many other rows. */
  static int slotsFor(TargetTask task, int otherRows) {
    Costs costs = task.shared().costs();
    double bytes =
        Math.min(BYTES, Runtime.getRuntime().maxMemory() / 8.0)
            + SHARE_OF_ROWS * costs.rows() * costs.perRow() * costs.entryBytes();
    double each =
        Double.BYTES
            * (4 * costs.rows()
                + otherRows
                + (2 * TargetDirection.memoryFor(task) + 12) * costs.width());
    int most = Math.min(task.count(), costs.dense() ? MOST_DENSE_SLOTS : MOST_SPARSE_SLOTS);
    return (int) Math.max(1, Math.min(most, bytes / each));
  }

  /** Whether a duality gap can be closed: the loss is convex, and every column has a penalty. */
  static boolean canProve(TargetTask task) {
    Penalty penalty = task.shared().penalty();
    boolean[] redundant = task.shared().columns().redundant();
    return task.spec().loss().isConvex()
        && penalty.penalisesAny()
        && IntStream.range(0, redundant.length)
            .allMatch(j -> redundant[j] || penalty.isPenalised(j));
  }

  /**
   * Runs the waiting targets from their points, until each has ended or the fit is cancelled.
   *
   * @param warm says of each target whether its intercept is one to start from
   * @param ended is given each run as it leaves its slot
   */
  void solve(
      Deque<Integer> waiting,
      double[] multiples,
      double[] points,
      IntPredicate warm,
      double tolerance,
      Consumer<TargetRun> ended) {
    List<TargetRun> active = new ArrayList<>();
    while ((!waiting.isEmpty() || !active.isEmpty()) && !monitor.cancelled()) {
      int going = active.size();
      while (!waiting.isEmpty() && !idle.isEmpty()) {
        int target = waiting.pop();
        active.add(idle.peek());
        idle.pop().start(target, multiples[target], points, warm.test(target));
      }
      load(active.subList(going, active.size()));
      step(active, tolerance);
      direct(active.stream().filter(run -> !run.hasEnded()).toList(), tolerance);
      active.stream().filter(TargetRun::hasEnded).forEach(ended.andThen(idle::push));
      active.removeIf(TargetRun::hasEnded);
    }
    active.forEach(ended.andThen(idle::push));
  }

  private void load(List<TargetRun> started) {
    workers.run(started.size(), (k, worker) -> started.get(k).prepare());
    started.forEach(run -> rows.load(run.slot(), run.labels));
  }

  private void step(List<TargetRun> active, double tolerance) {
    long directed = active.stream().filter(TargetRun::hasDirection).count();
    rows.step(active, runs);
    workers.run(
        active.size(),
        (k, worker) ->
            active.get(k).judge(runs, k * task.width(), tolerance, losses[worker].kernels));
    List<TargetRun> near = active.stream().filter(TargetRun::awaitsProof).toList();
    List<TargetWorkspace.DualPoint> duals = near.isEmpty() ? List.of() : rows.dualPoints(near);
    for (int k = 0; k < near.size(); k++) {
      near.get(k).prove(duals.get(k), tolerance);
    }
    monitor.countIteration();
    monitor.countPasses((directed + active.size()) / 2.0 / task.count());
  }

  /** Finds the next directions. */
  private void direct(List<TargetRun> going, double tolerance) {
    int columns = task.width() - 1;
    if (vectors != null && !going.isEmpty()) {
      for (int k = 0; k < going.size(); k++) {
        runs[k * task.width()] = 0;
        System.arraycopy(going.get(k).direction.vector, 0, runs, k * task.width() + 1, columns);
      }
      double[][] used = Arrays.copyOf(coordinates, going.size());
      vectors.multiply(runs, used);
      workers.run(used.length, (k, worker) -> going.get(k).divide(used[k]));
      vectors.multiplyTransposed(used, runs);
    }
    workers.run(
        going.size(),
        (k, worker) -> {
          TargetRun run = going.get(k);
          if (vectors == null) {
            run.direction.divide(run::divide);
          } else {
            System.arraycopy(runs, k * task.width() + 1, run.direction.vector, 0, columns);
          }
          run.endDirection(tolerance, losses[worker].kernels);
        });
  }

  String description() {
    return basis.vectors() == null
        ? "quasi-Newton steps for all targets at once, from a diagonal"
        : (task.spec().loss().isQuadratic() ? "Newton" : "quasi-Newton")
            + " steps for all targets at once, from one decomposition";
  }

  @Override
  public void close() {
    rows.close();
    if (vectors != null) {
      vectors.close();
    }
  }
}
