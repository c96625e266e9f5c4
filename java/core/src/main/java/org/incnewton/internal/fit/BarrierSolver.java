package org.incnewton.internal.fit;

import java.util.Arrays;
import org.incnewton.Status;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.NullModel;
import org.incnewton.internal.glm.PenaltySolver;
import org.incnewton.internal.hessian.Rank;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.TrainingRows;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/**
 * Takes over a fit whose steps keep leaving the link's domain, or that ends on its edge. Newton
 * steps cannot follow that edge, since they do not see it.
 *
 * <p>This is an interior-point method. Moving the labels of the {@link EdgeRows} inward by ε adds ε
 * times a logarithmic barrier to their loss, so each stage is an ordinary fit. The stages' optima
 * approach the true one, and their excess falls in proportion to ε.
 */
final class BarrierSolver implements PenaltySolver {
  static final String ON_BOUNDARY =
      "the optimum lies on the boundary of the link's domain, where a fitted mean is 0 or a fitted probability is 1; standard errors and tests do not hold there";

  /** The passes beyond one a step that the usual solver may take. */
  private static final int SPARE_PASSES = 20;

  /** The first ε as a share of the mean label, and each later one as a share of the last. */
  private static final double REDUCTION = 0.01;

  /** A further stage's ε would be lost in the rounding of a label of 1. */
  private static final int MOST_STAGES = 7;

  /** A mean this near its edge, as a share of the mean label, is on it. */
  private static final double NEAR = 1e-5;

  /** How far the first stage starts on the way back to the first point, which was well inside. */
  private static final double STEP_BACK = 0.1;

  /** By which the excess that the last two stages suggest is multiplied. */
  private static final double GAP_SAFETY = 4;

  private final PenaltySolver usual;
  private final GlmObjective objective;
  private final Rank rank;
  private final double[] point;
  private final double[] inside;
  private final double meanLabel;
  private boolean active;

  BarrierSolver(PenaltySolver usual, GlmObjective objective, Rank rank, double[] point) {
    this.usual = usual;
    this.objective = objective;
    this.rank = rank;
    this.point = point;
    inside = point.clone();
    meanLabel = NullModel.meanLabel(objective.heldRows());
  }

  @Override
  public Outcome solve(Penalty penalty, Goal goal) {
    if (!active) {
      Monitor monitor = objective.monitor();
      double allowed = monitor.passes() - monitor.iterations() + SPARE_PASSES;
      Outcome outcome =
          usual.solve(
              penalty,
              goal.handingOver(value -> monitor.passes() - monitor.iterations() > allowed));
      Status status = outcome.status();
      if (status == Status.CYCLES_DONE && edgeRows()[0] == 0) {
        return usual.solve(penalty, goal);
      }
      boolean ended = status == Status.CONVERGED || status == Status.NOT_CONVERGED;
      active = status == Status.CYCLES_DONE || (ended && isOnEdge(edgeRows()));
      if (!active) {
        return outcome;
      }
    }
    Arrays.setAll(point, j -> point[j] + STEP_BACK * (inside[j] - point[j]));
    return byStages(penalty, goal.tolerance());
  }

  /** The stages end on their decrement, since so steep a barrier leaves no proof its digits. */
  private Outcome byStages(Penalty penalty, double tolerance) {
    double value = valueAt(point, penalty);
    double[] previous = point.clone();
    double shift = meanLabel;
    for (int stage = 1; ; stage++) {
      shift *= REDUCTION;
      // A coarser fit would not feel the barrier of a single row.
      double fine = REDUCTION * shift * objective.meanWeight() / Math.abs(value);
      Goal goal = Goal.objective(Math.min(fine, tolerance / 4)).provisional(Double.MIN_NORMAL);
      Outcome outcome = solveStage(penalty, shift, goal);
      if (outcome.status() == Status.FAILED) {
        // Rounding can put an extrapolated start on the edge itself.
        Vectors.copy(previous, point);
        outcome = solveStage(penalty, shift, goal);
      }
      double last = value;
      value = valueAt(point, penalty);
      double threshold = tolerance * Math.abs(value);
      double gap = GAP_SAFETY * REDUCTION * Math.abs(last - value);
      objective.monitor().reportGap(value, gap, threshold);
      if (outcome.status() == Status.CANCELLED || outcome.status() == Status.FAILED) {
        return new Outcome(outcome.status(), outcome.message(), value);
      } else if (stage > 1 && gap <= threshold) {
        return outcome.status() == Status.CONVERGED
            ? converged(value, gap, threshold)
            : new Outcome(Status.NOT_CONVERGED, outcome.message(), value);
      } else if (stage == MOST_STAGES) {
        return Outcome.limit(false, Outcome.count(stage, "stage"), value, gap, threshold);
      }
      double[] reached = point.clone();
      if (stage > 1) {
        extrapolate(previous, penalty, value);
      }
      previous = reached;
    }
  }

  /** The optima lie nearly on a line. Where its next point is outside, a nearer one is not. */
  private void extrapolate(double[] previous, Penalty penalty, double value) {
    double[] guess = new double[point.length];
    for (double share : new double[] {REDUCTION, 0.9 * REDUCTION}) {
      Arrays.setAll(guess, j -> point[j] + share * (point[j] - previous[j]));
      penalty.clamp(guess);
      if (valueAt(guess, penalty) < value) {
        Vectors.copy(guess, point);
        return;
      }
    }
  }

  private Outcome solveStage(Penalty penalty, double shift, Goal goal) {
    GlmLoss loss = objective.loss();
    double barrier = shift * objective.meanWeight();
    double most = REDUCTION * meanLabel;
    TrainingRows rows =
        objective.task().rows().map(block -> shifted(block.rows(), loss, barrier, most));
    try (Subproblem stage = new Subproblem(objective, rank, rows, penalty, point)) {
      return stage.solve(goal);
    }
  }

  /**
   * Each row gets a barrier of the same weight, or a light one's mean would be lost in rounding.
   */
  private static LabelledRows shifted(
      LabelledRows rows, GlmLoss loss, double barrier, double most) {
    double[] labels = rows.labels().clone();
    for (int row = 0; row < labels.length; row++) {
      labels[row] +=
          Math.min(most, barrier / rows.weight(row)) * EdgeRows.inward(loss, labels[row]);
    }
    return rows.withLabels(labels);
  }

  private Outcome converged(double value, double gap, double threshold) {
    if (isOnEdge(edgeRows())) {
      objective.monitor().warn(ON_BOUNDARY);
    }
    return Outcome.converged(value, gap, threshold);
  }

  private double[] edgeRows() {
    objective.monitor().countPasses(1);
    return objective.task().rows().source().runOnHost(new EdgeRows(objective.loss(), point));
  }

  private boolean isOnEdge(double[] edgeRows) {
    return edgeRows[1] <= NEAR * meanLabel;
  }

  private double valueAt(double[] at, Penalty penalty) {
    RowRange all = RowRange.all(objective.components());
    return objective.evaluate(all, at, new double[at.length]).loss() + penalty.value(at);
  }

  @Override
  public void publishPoint() {
    if (!active) {
      usual.publishPoint();
    }
  }

  @Override
  public String description() {
    return usual.description() + (active ? ", then a logarithmic barrier" : "");
  }

  @Override
  public void close() {
    usual.close();
  }
}
