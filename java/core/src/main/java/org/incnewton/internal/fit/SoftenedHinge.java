package org.incnewton.internal.fit;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.Method;
import org.incnewton.Status;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.SquaredHinge;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.LinearPredictor;
import org.incnewton.internal.glm.PenaltySolver;
import org.incnewton.internal.hessian.Rank;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.ResidentRows;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;

/**
 * Takes over a squared hinge whose objective has fallen far below a row's weight, as under a weak
 * penalty, in large units or with wide weights. Such a row is a wall: Newton steps cannot see it
 * until they hit it, and its shortfall t = 1 − sη at the optimum is lost in rounding.
 *
 * <p>This is the method of multipliers. A heavy row gets a lighter weight u and a shift σ, and the
 * shifts are updated until the lighter rows push as hard as the true ones would. Since w t₊² ≥ u (t
 * + σ)₊² − σ² u w / (w − u), a bound for the lighter problem is one for the true problem too.
 */
final class SoftenedHinge implements PenaltySolver {
  /** A row is a wall once its weight is this many times the objective. */
  private static final double WALL = 1e4;

  /** The heaviest row of a lighter problem, in objectives, at first. */
  private static final double FIRMNESS = 30;

  /** A round that leaves more than this share of the shifts' error makes the rows firmer. */
  private static final double SLOW = 0.1;

  private static final double FIRMER = 10;
  private static final double FIRMEST = 1e9;
  private static final int MOST_ROUNDS = 80;
  private static final int MOST_STEPS = 2000;

  /** Rows aim past their margin by this share of the tolerance, so that rounding hits no wall. */
  private static final double CLEARANCE = 0.05;

  /** The shifts need the margins to their last digits. */
  private static final double FINEST = 1e-28;

  private final PenaltySolver usual;
  private final GlmObjective objective;
  private final Rank rank;
  private final LabelledRows rows;
  private final double[] point;
  private final double heaviest;
  private final double lightest;

  /** Each row's w t₊, as the last lighter problem estimates it; empty until this takes over. */
  private double[] pushes = {};

  private SoftenedHinge(PenaltySolver usual, GlmObjective objective, Rank rank, double[] point) {
    this.usual = usual;
    this.objective = objective;
    this.rank = rank;
    this.point = point;
    rows = objective.task.rows().sample();
    heaviest = IntStream.range(0, rows.rows()).mapToDouble(rows::weight).max().orElse(1);
    lightest = objective.task.rows().counts().leastWeight();
  }

  /** The usual solver, with this behind it where it applies. It needs a number for every row. */
  static PenaltySolver behind(
      PenaltySolver usual, GlmObjective objective, Rank rank, double[] point) {
    GlmTask task = objective.task;
    SolverSettings settings = objective.monitor.settings();
    boolean applies =
        task.spec().loss().family() instanceof SquaredHinge
            && task.rows().sample().rows() == task.rows().counts().total()
            && settings.method() == Method.AUTO
            && settings.cycles() == 0;
    return applies ? new SoftenedHinge(usual, objective, rank, point) : usual;
  }

  @Override
  public Outcome solve(Penalty penalty, Goal goal) {
    double value = heaviest;
    if (pushes.length == 0) {
      Goal untilWalls = goal.withTarget(heaviest / WALL);
      Outcome outcome = usual.solve(penalty, untilWalls);
      if (!untilWalls.endedAtTarget(outcome)) {
        return outcome;
      }
      value = outcome.objective();
      pushes = new double[rows.rows()];
    }
    return byMultipliers(penalty, goal.tolerance(), value);
  }

  private Outcome byMultipliers(Penalty penalty, double tolerance, double firstValue) {
    double scale = Math.min(firstValue, valueOf(shortfalls(), penalty));
    double firmness = FIRMNESS;
    double lastError = Double.POSITIVE_INFINITY;
    double least = 0;
    for (int round = 0; ; round++) {
      double value = valueOf(shortfalls(), penalty);
      double threshold = tolerance * value;
      if (value - least <= threshold) {
        return ended(penalty, value, Math.max(value - least, 0) + CLEARANCE * threshold);
      } else if (objective.monitor.cancelled()) {
        return Outcome.cancelled(value);
      } else if (round == MOST_ROUNDS) {
        return Outcome.limit(false, Outcome.count(round, "round"), value, value - least, threshold);
      }
      objective.monitor.reportGap(value, value - least, threshold);
      // Without a penalty only the ratios of the weights matter.
      double cap =
          Math.max(firmness * scale, penalty.penalisesAny() ? Double.MIN_NORMAL : lightest);
      Lighter lighter = new Lighter(cap, CLEARANCE * tolerance, scale < tolerance * lightest);
      // A loss alone falls with the cap, so a lower cap would gain nothing.
      boolean mayFall =
          penalty.penalisesAny() ? penalty.value(point) > scale / WALL : cap > lightest;
      Goal inner =
          Goal.objective(FINEST)
              .provisional(FINEST)
              .withTarget(mayFall ? scale * FIRMNESS / WALL : -1);
      Outcome outcome = lighter.solve(penalty, tolerance, inner);
      scale = outcome.objective();
      if (!inner.endedAtTarget(outcome)) {
        least =
            Math.max(
                least, outcome.objective() - lighter.boundOf(outcome, tolerance) - lighter.excess);
        double error = lighter.updatePushes();
        firmness =
            error > SLOW * lastError && error > FINEST * scale
                ? Math.min(FIRMER * firmness, FIRMEST)
                : firmness;
        lastError = error;
      }
    }
  }

  private Outcome ended(Penalty penalty, double value, double bound) {
    double threshold = objective.monitor.settings().tolerance() * value;
    Outcome proved = Outcome.proved(value, bound, threshold);
    return penalty.penalisesAny()
        ? proved
        : new Outcome(
            Status.CONVERGED,
            value == 0
                ? "every row is beyond its margin, so the objective is 0"
                : "lighter rows confirm it, with their exact Hessian",
            value);
  }

  private double sign(int row) {
    return 2 * rows.labels()[row] - 1;
  }

  private double[] shortfalls() {
    double[] margins = new double[rows.rows()];
    new LinearPredictor(rows, point).fill(0, margins.length, new double[][] {margins});
    Arrays.setAll(margins, row -> 1 - sign(row) * margins[row]);
    objective.monitor.countPasses(1);
    return margins;
  }

  private double valueOf(double[] shortfalls, Penalty penalty) {
    double sum = penalty.value(point);
    for (int row = 0; row < shortfalls.length; row++) {
      sum += shortfalls[row] > 0 ? rows.weight(row) * shortfalls[row] * shortfalls[row] : 0;
    }
    return sum;
  }

  /** The problem in which no row weighs more than a cap. */
  private final class Lighter {
    private final double[] weights = new double[rows.rows()];
    private final double[] shifts = new double[rows.rows()];
    private final double[] offsets = new double[rows.rows()];

    /** The most by which its objective exceeds the true one. */
    private double excess;

    /** Where the objective {@code vanishes}, all rows need clearance, and 0 is its only bound. */
    Lighter(double cap, double clearance, boolean vanishes) {
      for (int row = 0; row < weights.length; row++) {
        double weight = rows.weight(row);
        weights[row] = weight > 2 * cap ? cap : weight;
        if (weights[row] < weight) {
          double kept = 1 - cap / weight;
          shifts[row] = pushes[row] / cap * kept + clearance;
          excess += shifts[row] * shifts[row] * cap / kept;
        } else if (vanishes && cap >= lightest) {
          // Here a wide one costs nothing.
          shifts[row] = Math.sqrt(clearance);
          excess = Double.POSITIVE_INFINITY;
        }
        offsets[row] = rows.offset(row) - sign(row) * shifts[row];
      }
    }

    /** Moves the point to its optimum, unless its objective first passes the goal's target. */
    Outcome solve(Penalty penalty, double tolerance, Goal inner) {
      GlmTask whole = objective.task;
      GlmTask task =
          new GlmTask(
              whole.spec(),
              whole.response(),
              ResidentRows.of(rows.withWeights(weights).withOffsets(offsets)),
              whole.columns(),
              penalty,
              whole.names(),
              0);
      Monitor monitor =
          new Monitor(
              objective
                  .monitor
                  .settings()
                  .edit(
                      draft -> {
                        draft.listener = progress -> {};
                        draft.cycles = MOST_STEPS;
                      }));
      try (GlmObjective soft = new GlmObjective(task, objective.backend, monitor)) {
        Arrays.stream(rank.dependentColumns()).forEach(soft.coordinates::fixColumn);
        FitPlan plan = penalty.isSmooth() ? FitPlan.SMOOTH : FitPlan.PROXIMAL;
        try (PenaltySolver solver = plan.open(soft, rank, point, true)) {
          Outcome outcome = solver.solve(penalty, inner);
          return inner.endedAtTarget(outcome)
              ? outcome
              : solver.solve(penalty, Goal.objective(tolerance / 4));
        }
      } finally {
        objective.monitor.countWorkOf(monitor);
      }
    }

    /** Without a penalty there is no proof, and the confirmed estimate stands for one. */
    double boundOf(Outcome outcome, double tolerance) {
      boolean estimated =
          outcome.status() == Status.CONVERGED && !objective.task.penalty().penalisesAny();
      return estimated ? tolerance / 4 * outcome.objective() : outcome.gapBound();
    }

    /** Returns how far they were from the last estimates, in units of the objective. */
    double updatePushes() {
      double[] shortfalls = shortfalls();
      double error = 0;
      for (int row = 0; row < pushes.length; row++) {
        double push = weights[row] * Math.max(0, shortfalls[row] + shifts[row]);
        error += shifts[row] > 0 ? (push - pushes[row]) / weights[row] * (push - pushes[row]) : 0;
        pushes[row] = push;
      }
      return error;
    }
  }

  @Override
  public void publishPoint() {
    if (pushes.length == 0) {
      usual.publishPoint();
    }
  }

  @Override
  public String description() {
    return usual.description() + (pushes.length == 0 ? "" : ", then the method of multipliers");
  }

  @Override
  public void close() {
    usual.close();
  }
}
