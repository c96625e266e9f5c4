package org.incnewton.internal.hessian;

import org.incnewton.internal.categories.Elimination;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/**
 * An {@link Elimination} of the weights that the back end left in its last pass. It takes all rows
 * at once, and never samples them.
 *
 * <p>An elimination takes a level's entry as 1, so its vectors are converted where the fit has
 * centred or scaled that level.
 */
final class EliminatedHessian implements StoredHessian {
  /** Only for a quadratic loss does a step gain more digits than this leaves. */
  private static final double STEP_TOLERANCE = 1e-10;

  private final boolean quadratic;
  private final DesignWorkspace workspace;
  private final Monitor monitor;
  private final Elimination matrix;
  private final int firstLevel;
  private final double[] centers;
  private final double[] scales;

  EliminatedHessian(GlmObjective objective, CodedColumns columns) {
    quadratic = objective.loss().isQuadratic();
    workspace = objective.rows().resident().orElseThrow();
    monitor = objective.monitor();
    firstLevel = columns.numbers().length;
    centers = objective.scaling().centers();
    scales = objective.scaling().scales();
    matrix = EliminatedForm.eliminate(objective.task(), objective.backend(), objective.threads());
  }

  @Override
  public void clear() {}

  @Override
  public void add(RowRange rows, ImportanceSampling sampling) {
    matrix.setWeights(workspace::readCurvatures);
  }

  @Override
  public void diagonal(double[] diagonal) {
    Vectors.copy(matrix.diagonal(), diagonal);
    for (int j = firstLevel; j < scales.length; j++) {
      double entry = (1 - centers[j]) * scales[j];
      diagonal[1 + j] *= entry * entry;
    }
  }

  @Override
  public boolean factor(double[] shift) {
    double[] own = shift.clone();
    for (int j = firstLevel; j < scales.length; j++) {
      own[1 + j] /= scales[j] * scales[j];
    }
    monitor.countFactorization();
    return matrix.factor(own);
  }

  @Override
  public void solve(double[] vector) {
    for (int j = firstLevel; j < scales.length; j++) {
      vector[1 + j] = vector[1 + j] / scales[j] + centers[j] * vector[0];
    }
    if (quadratic) {
      matrix.solve(vector);
    } else {
      matrix.solve(vector, STEP_TOLERANCE);
    }
    for (int j = firstLevel; j < scales.length; j++) {
      vector[0] += centers[j] * vector[1 + j];
      vector[1 + j] /= scales[j];
    }
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    double[] own = vector.clone();
    for (int j = firstLevel; j < scales.length; j++) {
      own[1 + j] *= scales[j];
      own[0] -= centers[j] * own[1 + j];
    }
    Vectors.copy(matrix.multiply(own), product);
    for (int j = firstLevel; j < scales.length; j++) {
      product[1 + j] = (product[1 + j] - centers[j] * product[0]) * scales[j];
    }
  }

  @Override
  public void close() {
    matrix.close();
  }
}
