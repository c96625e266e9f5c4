package org.incnewton.internal.glm;

import java.util.Arrays;
import org.incnewton.internal.method.AccumulatedHessian;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.Rows;
import org.incnewton.internal.spi.StandardLoss.Kind;
import org.incnewton.internal.spi.Thinning;

/**
 * The paper's H for a generalised linear model, exact and in float64. Small blocks update its
 * factor, for 2Bn²; large ones add to H and factor it again, for Bn² + n³/3.
 *
 * <p>A row's Hessian has rank one, so H starts from a prior on whatever the penalty leaves out. It
 * has no gradient, so it moves no optimum. For least squares it is negligible, and the first cycle
 * still ends at the optimum; other losses need a unit ridge, or the first steps overshoot.
 */
final class GlmAccumulatedHessian implements AccumulatedHessian {
  private static final double LEAST_SQUARES_PRIOR = 1e-12;

  private final GlmObjective objective;
  private final Curvature curvature;
  private final boolean updatesFactor;
  private final double[] penalty;
  private final double[] prior;
  private boolean definite = true;

  GlmAccumulatedHessian(GlmObjective objective, int blockSize) {
    this.objective = objective;
    int n = objective.dimension();
    boolean leastSquares = objective.spec.is(Kind.GAUSSIAN);
    // A user's own loss may have negative curvature, which has no square root.
    updatesFactor =
        objective.spec.isStandard()
            && (leastSquares || 3L * blockSize * objective.problem.outputs() < n);
    penalty = new double[n];
    Arrays.setAll(penalty, objective.coordinates::penalty);
    prior = new double[n];
    double ridge = objective.meanWeight * (leastSquares ? LEAST_SQUARES_PRIOR : 1);
    for (int j = 0; j < n; j++) {
      boolean leftOut = objective.coordinates.isLeftOut(j);
      double largest = objective.meanWeight * objective.components();
      prior[j] = leftOut ? Conditioning.leaveOut(largest) : penalty[j] > 0 ? 0 : ridge;
    }
    curvature = objective.backend.curvature(n, Precision.FLOAT64);
    if (updatesFactor) {
      curvature.resetFactor(prior);
    }
  }

  @Override
  public void addPenalty() {
    if (updatesFactor) {
      curvature.updateFactorDiagonal(penalty);
    } else {
      curvature.addDiagonal(penalty);
      factor();
    }
  }

  @Override
  public void add(Rows block) {
    if (updatesFactor) {
      objective.workspace.updateFactor(block, curvature);
    } else {
      objective.workspace.accumulate(block, Thinning.NONE, curvature);
      factor();
    }
  }

  private void factor() {
    objective.monitor.countFactorization();
    definite = curvature.factor(prior) == Curvature.FACTORED;
  }

  @Override
  public void solve(double[] vector) {
    if (!definite) {
      Arrays.fill(vector, Double.NaN);
      return;
    }
    objective.coordinates.gradientToScaled(vector);
    curvature.solve(vector);
    objective.coordinates.stepToUser(vector);
  }

  @Override
  public void close() {
    curvature.close();
  }
}
