package org.incnewton.internal.glm;

import org.incnewton.internal.data.Design;
import org.incnewton.internal.solve.RowPartition;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;

/** The paper's C for a generalised linear model whose family bounds ℓ″. */
final class HessianBound {
  private HessianBound() {}

  /** The largest Σ w max(ℓ″) ‖x‖² of any block, or l2; NaN if ℓ″ has no bound. */
  static double of(GlmProblem problem, GlmSpec spec, RowPartition blocks) {

    Design design = problem.design();
    double[] weights = problem.weights();
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    double bound = spec.l2();
    for (int block = 0; block < blocks.count() && !Double.isNaN(bound); block++) {
      RowRange rows = blocks.get(block);
      double sum = 0;
      for (int row = rows.from(); row < rows.to(); row++) {
        double squares = spec.intercept() ? 1 : 0;
        for (int j = design.readRow(row, indices, values) - 1; j >= 0; j--) {
          squares += values[j] * values[j];
        }
        double weight = weights == null ? 1 : weights[row];
        sum += weight * spec.loss().largestCurvature(problem.labels()[row]) * squares;
      }
      bound = Math.max(bound, sum);
    }
    return bound;
  }
}
