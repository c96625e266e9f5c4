package org.incnewton.internal.fit;

import java.util.Arrays;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.PenaltySolver;
import org.incnewton.internal.hessian.Rank;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.TrainingRows;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;

/**
 * A fit's model on rows with other labels, weights or offsets. It moves the fit's own point, and
 * its work counts as the fit's.
 */
final class Subproblem implements AutoCloseable {
  private static final int MOST_STEPS = 2000;

  private final Monitor outer;
  private final Penalty penalty;
  private final GlmObjective objective;
  private final PenaltySolver solver;

  Subproblem(GlmObjective whole, Rank rank, TrainingRows rows, Penalty penalty, double[] point) {
    outer = whole.monitor();
    this.penalty = penalty;
    GlmTask task = whole.task();
    Monitor monitor =
        new Monitor(
            outer
                .settings()
                .edit(
                    draft -> {
                      draft.listener = progress -> {};
                      draft.cycles = MOST_STEPS;
                    }));
    // Neither other weights nor labels moved off an edge lower the least loss.
    GlmTask changed =
        new GlmTask(
            task.spec(),
            task.response(),
            rows,
            task.columns(),
            penalty,
            task.names(),
            task.leastLoss());
    objective = new GlmObjective(changed, whole.backend(), monitor);
    Arrays.stream(rank.dependentColumns()).forEach(objective.coordinates()::fixColumn);
    solver = FitPlan.Solver.inAllColumns(penalty).open(objective, rank, point, true);
  }

  Outcome solve(Goal goal) {
    return solver.solve(penalty, goal);
  }

  @Override
  public void close() {
    outer.countWorkOf(objective.monitor());
    solver.close();
    objective.close();
  }
}
