package org.incnewton.internal.hessian;

import java.util.Arrays;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.AccumulatedHessian;
import org.incnewton.internal.solve.RowPartition;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;

/**
 * The paper's H for a generalised linear model, exact and in float64. Small blocks update its
 * factor, for 2Bn²; large ones add to H and factor it again, for Bn² + n³/3.
 *
 * <p>A row's Hessian has rank one, so H starts from a prior on whatever the penalty leaves out. It
 * has no gradient, so it moves no optimum. For least squares it is negligible, and the first cycle
 * still ends at the optimum; other losses need a unit ridge, or the first steps overshoot.
 */
public final class GlmAccumulatedHessian implements AccumulatedHessian {
  private static final double LEAST_SQUARES_PRIOR = 1e-12;
  private static final int BLOCK_SIZE = 128;

  private final GlmObjective objective;
  private final Curvature curvature;
  private final boolean updatesFactor;
  private final double[] penalty;
  private final double[] prior;
  private final RowPartition blocks;
  private final double bound;
  private boolean definite = true;

  public GlmAccumulatedHessian(GlmObjective objective) {
    this.objective = objective;
    blocks = RowPartition.of(objective.components(), objective.monitor().settings(), BLOCK_SIZE);
    bound = HessianBound.of(objective.task(), blocks);
    int n = objective.dimension();
    boolean leastSquares = objective.loss().isQuadratic();
    // A user's own loss may have negative curvature, which has no square root.
    updatesFactor =
        objective.loss().isConvex()
            && (leastSquares || 3L * blocks.size() * objective.layout().outputs() < n);
    penalty = new double[n];
    Arrays.setAll(penalty, objective.coordinates()::penalty);
    prior = new double[n];
    double ridge = objective.meanWeight() * (leastSquares ? LEAST_SQUARES_PRIOR : 1);
    for (int j = 0; j < n; j++) {
      boolean leftOut = objective.coordinates().isLeftOut(j);
      double largest = objective.meanWeight() * objective.components();
      prior[j] = leftOut ? Conditioning.leaveOut(largest) : penalty[j] > 0 ? 0 : ridge;
    }
    curvature = objective.backend().curvature(n, Precision.FLOAT64);
    if (updatesFactor) {
      curvature.resetFactor(prior);
    }
  }

  @Override
  public int components() {
    return blocks.count() + (opensWithPenalty() ? 1 : 0);
  }

  @Override
  public boolean opensWithPenalty() {
    return objective.penalty().penalisesAny();
  }

  @Override
  public boolean absorb(int component, double[] point, double[] gradient) {
    int block = opensWithPenalty() ? component - 1 : component;
    if (block < 0) {
      Arrays.fill(gradient, 0);
      objective.addPenalty(point, gradient);
      addPenalty();
      return true;
    }
    RowRange rows = blocks.get(block);
    if (!Double.isFinite(objective.evaluate(rows, point, gradient).loss())) {
      return false;
    }
    add(rows);
    return true;
  }

  private void addPenalty() {
    if (updatesFactor) {
      curvature.updateFactorDiagonal(penalty);
    } else {
      curvature.addDiagonal(penalty);
      factor();
    }
  }

  private void add(RowRange block) {
    if (updatesFactor) {
      objective.rows().workspace().updateFactor(block, curvature);
    } else {
      objective.rows().workspace().accumulate(block, ImportanceSampling.NONE, curvature);
      factor();
    }
  }

  private void factor() {
    objective.monitor().countFactorization();
    definite = curvature.factor(prior) == Curvature.FACTORED;
  }

  @Override
  public void solve(double[] vector) {
    if (!definite) {
      Arrays.fill(vector, Double.NaN);
      return;
    }
    objective.coordinates().gradientToScaled(vector);
    curvature.solve(vector);
    objective.coordinates().stepToUser(vector);
  }

  @Override
  public void multiplyRoot(double[] vector, double[] product) {
    double[] scaled = vector.clone();
    objective.coordinates().stepToScaled(scaled);
    curvature.multiplyFactor(scaled, product);
  }

  @Override
  public double bound() {
    return bound;
  }

  @Override
  public void snapshot() {
    curvature.snapshot();
  }

  @Override
  public void restore() {
    curvature.restore();
    definite = true;
  }

  @Override
  public void save(SavedState state) {
    state.put("matrix.isFactor", updatesFactor);
    state.putRows("matrix", updatesFactor ? curvature.readFactor() : curvature.readHessian());
  }

  @Override
  public void restore(SavedState state) {
    double[][] matrix = state.getRows("matrix", prior.length);
    boolean isFactor = state.getBoolean("matrix.isFactor", updatesFactor);
    state.require(matrix.length == prior.length && isFactor == updatesFactor, "matrix");
    if (isFactor) {
      curvature.writeFactor(matrix);
    } else {
      curvature.addMatrix(matrix);
      factor();
    }
  }

  @Override
  public void close() {
    curvature.close();
  }
}
