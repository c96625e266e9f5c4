package org.incnewton.internal.lasso;

import java.util.Optional;
import org.incnewton.Status;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.PenaltySolver;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.Precision;

/**
 * Fits under an L1 penalty or bounds. A {@link WorkingSetSolver} usually ends in a few steps. But
 * where the penalty is negligible beside the rows' curvature the problem is nearly a linear
 * program, and those steps meet the kinks one at a time, or lose the penalty in rounding. An {@link
 * InteriorPointFit} then takes over, by counted work.
 */
public final class ProximalSolver implements PenaltySolver {
  /** What the proximal steps may cost, in interior-point fits. */
  private static final double BUDGET = 2;

  /** Work that is too little to save on a fit that would otherwise fail. */
  private static final double NEGLIGIBLE_WORK = 1e9;

  private final GlmObjective objective;
  private final Monitor monitor;
  private final double[] point;
  private WorkingSetSolver steps;

  /** Whether the last run of the steps was ended by its budget. */
  private boolean spent;

  /** Empty unless the interior-point method took over the last fit. */
  private String takeOver = "";

  /** The solver moves {@code point}, which is in the user's coordinates. */
  public ProximalSolver(GlmObjective objective, double[] point) {
    this.objective = objective;
    this.point = point;
    monitor = objective.monitor();
    steps = new WorkingSetSolver(objective, point);
  }

  @Override
  public Outcome solve(Penalty penalty, Goal goal) {
    takeOver = "";
    double cost = InteriorPointFit.cost(objective);
    Outcome outcome = stepWithin(BUDGET * cost, penalty, goal);
    boolean stalled =
        outcome.status() == Status.NOT_CONVERGED && !goal.isProvisional() && !monitor.isAtLimit();
    double negligible = NEGLIGIBLE_WORK * objective.costs().rates().hostSlowness();
    if (!spent && !(stalled && cost <= work() + negligible)) {
      return outcome;
    }
    takeOver = steps.description() + ", then an interior-point method";
    steps.close();
    Optional<Outcome> end;
    try (InteriorPointFit fit = new InteriorPointFit(objective, penalty, point)) {
      end = fit.run(goal, outcome.objective());
    }
    steps = new WorkingSetSolver(objective, point);
    if (end.isEmpty()) {
      return steps.solve(penalty, goal);
    } else if (end.get().status() == Status.CONVERGED) {
      return end.get();
    }
    // From this near the optimum, the steps can mend a wrong zero and confirm what has no proof.
    outcome = stepWithin(cost + negligible, penalty, goal);
    return spent ? end.get().withObjective(outcome.objective()) : outcome;
  }

  private Outcome stepWithin(double budget, Penalty penalty, Goal goal) {
    double most = work() + budget;
    spent = false;
    return steps.solve(
        penalty,
        goal.handingOver(
            value -> {
              boolean asked = goal.handOver().test(value);
              spent = !asked && work() > most;
              return asked || spent;
            }));
  }

  private double work() {
    return monitor.passes() * objective.costs().step(0, Precision.FLOAT64)
        + monitor.curvatureWork();
  }

  @Override
  public void publishPoint() {
    steps.publishPoint();
  }

  @Override
  public String description() {
    return takeOver.isEmpty() ? steps.description() : takeOver;
  }

  @Override
  public void close() {
    steps.close();
  }
}
