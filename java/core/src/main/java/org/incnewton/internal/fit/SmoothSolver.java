package org.incnewton.internal.fit;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.PenaltySolver;
import org.incnewton.internal.hessian.GlmPreconditioner;
import org.incnewton.internal.hessian.Rank;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.proof.DualProof;
import org.incnewton.internal.solve.Extrapolation;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.NewtonDriver;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.solve.Refinement;
import org.incnewton.internal.solve.SmoothStep;

/** The default method under a ridge, or under no penalty. */
final class SmoothSolver implements PenaltySolver {
  private final GlmObjective objective;
  private final Rank rank;
  private final double[] point;
  private final boolean warm;
  private final Extrapolation path = new Extrapolation();
  private @Nullable GlmPreconditioner hessian;
  private @Nullable SmoothStep step;

  SmoothSolver(GlmObjective objective, Rank rank, double[] point, boolean warm) {
    this.objective = objective;
    this.rank = rank;
    this.point = point;
    this.warm = warm;
  }

  @Override
  public Outcome solve(Penalty penalty, Goal goal) {
    GlmPreconditioner kept = hessian;
    if (step != null && kept != null && step.iterate().isFinite()) {
      double[] guess = kept.solvesIteratively() ? guess(step, penalty) : null;
      step.changePenalty(
          () -> {
            objective.coordinates().setPenalty(penalty);
            kept.penaltyChanged();
          });
      if (guess != null) {
        step.moveIfLower(guess);
      }
      return NewtonDriver.minimize(step, goal);
    }
    close();
    objective.coordinates().setPenalty(penalty);
    objective.coordinates().project(point);
    hessian = new GlmPreconditioner(objective, rank.needsSquareRoot());
    if (objective.loss().isQuadratic() && !penalty.penalisesAny() && hessian.canBeExact()) {
      if (rank.losesDigits()) {
        objective.compensate();
      }
      return Refinement.run(objective, hessian, objective.monitor(), point);
    }
    step = new SmoothStep(objective, hessian, objective.monitor(), point, warm);
    step.setProof(DualProof.underRidge(objective, hessian::solveScaled));
    return NewtonDriver.minimize(step, goal);
  }

  /**
   * Where the path is heading. Trying it costs a pass, which is little beside an iterative solve.
   */
  private @Nullable double[] guess(SmoothStep last, Penalty next) {
    path.add(objective.penalty().l2(0), last.iterate().pointVector.read());
    return path.at(next.l2(0));
  }

  @Override
  public String description() {
    return "Newton steps" + (hessian == null ? "" : " with " + hessian.form().description());
  }

  @Override
  public void close() {
    if (hessian != null) {
      hessian.close();
    }
  }
}
