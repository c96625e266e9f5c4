package org.incnewton.internal.fit;

import org.incnewton.InvalidInputException;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.PenaltySolver;
import org.incnewton.internal.hessian.GlmAccumulatedHessian;
import org.incnewton.internal.hessian.MatrixForm;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.IncrementalCycles;
import org.incnewton.internal.solve.Outcome;

/** Runs the paper's iteration on a generalised linear model, under its own penalty. */
record CycleSolver(GlmObjective objective, double[] point) implements PenaltySolver {
  @Override
  public Outcome solve(Penalty penalty, Goal goal) {
    if (!MatrixForm.DOUBLE.suits(objective)) {
      throw new InvalidInputException(
          "the incremental method keeps a dense Hessian, and one of "
              + point.length
              + " unknowns does not fit in memory; the default method needs none");
    }
    objective.coordinates().project(point);
    try (GlmAccumulatedHessian hessian = new GlmAccumulatedHessian(objective)) {
      return new IncrementalCycles(objective, hessian, objective.monitor(), point).run();
    }
  }

  @Override
  public String description() {
    return "incremental Newton cycles with " + MatrixForm.DOUBLE.description();
  }

  @Override
  public void close() {}
}
