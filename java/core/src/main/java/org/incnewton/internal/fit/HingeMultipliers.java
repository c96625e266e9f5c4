package org.incnewton.internal.fit;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.Status;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.SquaredHinge;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.LinearPredictor;
import org.incnewton.internal.glm.PenaltySolver;
import org.incnewton.internal.hessian.Rank;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.ResidentRows;
import org.incnewton.internal.rows.TrainingRows;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.vector.Vectors;

/**
 * Takes over a squared hinge whose objective has fallen far below a row's weight, as under a weak
 * penalty, in large units or with wide weights. Such a row acts as a constraint: Newton steps
 * cannot see it until they hit it, and its shortfall t = 1 − sη at the optimum is lost in rounding.
 *
 * <p>This is the method of multipliers. A heavy row gets a lighter weight u, which is the augmented
 * Lagrangian's parameter, and a shift σ from its Lagrange multiplier. Since w t₊² ≥ u (t + σ)₊² −
 * σ² u w / (w − u), a bound for the lighter problem is one for the true problem too.
 */
final class HingeMultipliers implements PenaltySolver {
  /** A row acts as a constraint once its weight is this many times the objective. */
  private static final double CONSTRAINT_RATIO = 1e4;

  /** The augmented Lagrangian's parameter, in objectives: at first, and at most. */
  private static final double FIRST_PARAMETER = 30;

  private static final double LARGEST_PARAMETER = 1e9;

  /**
   * A round that leaves more than this share of the multipliers' error divides the parameter by as
   * much.
   */
  private static final double SLOW = 0.1;

  private static final int MOST_ROUNDS = 80;

  /**
   * Rows aim past their margin by this share of the tolerance, so that rounding leaves none short.
   */
  private static final double CLEARANCE = 0.05;

  /** The shifts need the linear predictor to its last digits. */
  private static final double FINEST = 1e-28;

  private final PenaltySolver usual;
  private final GlmObjective objective;
  private final Rank rank;
  private final LabelledRows rows;
  private final double[] point;
  private final double heaviest;
  private final double lightest;

  /** Each row's w t₊, as the last lighter problem estimates it; empty until this takes over. */
  private double[] multipliers = {};

  HingeMultipliers(PenaltySolver usual, GlmObjective objective, Rank rank, double[] point) {
    this.usual = usual;
    this.objective = objective;
    this.rank = rank;
    this.point = point;
    rows = objective.heldRows();
    heaviest = IntStream.range(0, rows.rows()).mapToDouble(rows::weight).max().orElse(1);
    lightest = objective.task().rows().counts().leastWeight();
  }

  /** It needs a number for every row. */
  static boolean applies(GlmTask task) {
    return task.spec().loss().family() instanceof SquaredHinge
        && task.rows().sample().rows() == task.rows().counts().total();
  }

  @Override
  public Outcome solve(Penalty penalty, Goal goal) {
    double value = heaviest;
    if (multipliers.length == 0) {
      Outcome outcome =
          usual.solve(penalty, goal.handingOver(now -> now < heaviest / CONSTRAINT_RATIO));
      if (outcome.status() != Status.CYCLES_DONE) {
        return outcome;
      }
      value = outcome.objective();
      multipliers = new double[rows.rows()];
    }
    return byMultipliers(penalty, goal.tolerance(), value);
  }

  private Outcome byMultipliers(Penalty penalty, double tolerance, double firstValue) {
    double scale = Math.min(firstValue, valueOf(shortfalls(point), penalty));
    double parameter = FIRST_PARAMETER;
    double lastError = Double.POSITIVE_INFINITY;
    double least = 0;
    for (int round = 0; ; round++) {
      tryFreeColumnsAlone(penalty);
      double value = valueOf(shortfalls(point), penalty);
      double threshold = tolerance * value;
      if (value - least <= threshold) {
        return ended(penalty, value, Math.max(value - least, 0) + CLEARANCE * threshold);
      } else if (objective.monitor().cancelled()) {
        return Outcome.cancelled(value);
      } else if (round == MOST_ROUNDS) {
        return Outcome.limit(false, Outcome.count(round, "round"), value, value - least, threshold);
      }
      objective.monitor().reportGap(value, value - least, threshold);
      // Without a penalty only the ratios of the weights matter.
      double cap =
          Math.max(parameter * scale, penalty.penalisesAny() ? Double.MIN_NORMAL : lightest);
      Lighter lighter = new Lighter(cap, CLEARANCE * tolerance, scale < tolerance * lightest);
      // A loss alone falls with the cap, so a lower cap would gain nothing.
      boolean mayFall =
          penalty.penalisesAny() ? penalty.value(point) > scale / CONSTRAINT_RATIO : cap > lightest;
      double floor = mayFall ? scale * FIRST_PARAMETER / CONSTRAINT_RATIO : -1;
      Outcome outcome = lighter.solve(penalty, tolerance, floor);
      scale = outcome.objective();
      if (!(scale < floor)) {
        least =
            Math.max(
                least, outcome.objective() - lighter.boundOf(outcome, tolerance) - lighter.excess);
        double error = lighter.updateMultipliers();
        parameter =
            error > SLOW * lastError && error > FINEST * scale
                ? Math.min(parameter / SLOW, LARGEST_PARAMETER)
                : parameter;
        lastError = error;
      }
    }
  }

  /**
   * Where the columns without a penalty put every row beyond its margin, the least objective is 0.
   * Rounds would only approach that, so the point moves there once their part does it.
   */
  private void tryFreeColumnsAlone(Penalty penalty) {
    if (!penalty.penalisesAny() || penalty.penalisesAll()) {
      return;
    }
    double[] trial = new double[point.length];
    // Bounds may not let the free columns grow.
    for (double factor : new double[] {2, 1}) {
      Arrays.setAll(trial, at -> at > 0 && penalty.isPenalised(at - 1) ? 0 : factor * point[at]);
      penalty.clamp(trial);
      if (penalty.value(trial) == 0 && Arrays.stream(shortfalls(trial)).allMatch(t -> t <= 0)) {
        Vectors.copy(trial, point);
        return;
      }
    }
  }

  private Outcome ended(Penalty penalty, double value, double bound) {
    double threshold = objective.monitor().settings().tolerance() * value;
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

  private double[] shortfalls(double[] at) {
    double[] shortfalls = new double[rows.rows()];
    new LinearPredictor(rows, at).fill(0, shortfalls.length, new double[][] {shortfalls});
    Arrays.setAll(shortfalls, row -> 1 - sign(row) * shortfalls[row]);
    objective.monitor().countPasses(1);
    return shortfalls;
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
          shifts[row] = multipliers[row] / cap * kept + clearance;
          excess += shifts[row] * shifts[row] * cap / kept;
        } else if (vanishes && cap >= lightest) {
          // Here a wide one costs nothing.
          shifts[row] = Math.sqrt(clearance);
          excess = Double.POSITIVE_INFINITY;
        }
        offsets[row] = rows.offset(row) - sign(row) * shifts[row];
      }
    }

    /** Moves the point to its optimum, unless its objective first falls below {@code floor}. */
    Outcome solve(Penalty penalty, double tolerance, double floor) {
      TrainingRows capped = ResidentRows.of(rows.withWeights(weights).withOffsets(offsets));
      try (Subproblem problem = new Subproblem(objective, rank, capped, penalty, point)) {
        Outcome outcome =
            problem.solve(
                Goal.objective(FINEST).provisional(FINEST).handingOver(value -> value < floor));
        return outcome.objective() < floor ? outcome : problem.solve(Goal.objective(tolerance / 4));
      }
    }

    /** Without a penalty there is no proof, and the confirmed estimate stands for one. */
    double boundOf(Outcome outcome, double tolerance) {
      boolean estimated =
          outcome.status() == Status.CONVERGED && !objective.task().penalty().penalisesAny();
      return estimated ? tolerance / 4 * outcome.objective() : outcome.gapBound();
    }

    /** Returns how far they were from the last estimates, in units of the objective. */
    double updateMultipliers() {
      double[] shortfalls = shortfalls(point);
      double error = 0;
      for (int row = 0; row < multipliers.length; row++) {
        double multiplier = weights[row] * Math.max(0, shortfalls[row] + shifts[row]);
        error +=
            shifts[row] > 0
                ? (multiplier - multipliers[row]) / weights[row] * (multiplier - multipliers[row])
                : 0;
        multipliers[row] = multiplier;
      }
      return error;
    }
  }

  @Override
  public void publishPoint() {
    if (multipliers.length == 0) {
      usual.publishPoint();
    }
  }

  @Override
  public String description() {
    return usual.description()
        + (multipliers.length == 0 ? "" : ", then the method of multipliers");
  }

  @Override
  public void close() {
    usual.close();
  }
}
