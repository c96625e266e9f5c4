package org.incnewton.internal.glm;

import org.incnewton.internal.data.Design;
import org.incnewton.internal.solve.RowPartition;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.StandardLoss;

/** The paper's C for a generalised linear model whose family bounds ℓ″. */
final class HessianBound {
  private HessianBound() {}

  /** The largest Σ w max(ℓ″) ‖x‖² of any block, or l2; NaN if ℓ″ has no bound. */
  static double of(GlmProblem problem, GlmSpec spec, RowPartition blocks) {
    if (!(spec.loss() instanceof StandardLoss loss)) {
      return Double.NaN;
    }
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
        sum += weight * largestCurvature(loss, problem.labels()[row]) * squares;
      }
      bound = Math.max(bound, sum);
    }
    return bound;
  }

  private static double largestCurvature(StandardLoss loss, double label) {
    return switch (loss.kind()) {
      case GAUSSIAN, HUBER -> 1;
      case BINOMIAL -> 0.25;
      case MULTINOMIAL -> 0.5;
      case SQUARED_HINGE -> 2;
      case NEGATIVE_BINOMIAL -> (label + loss.parameter()) / 4;
      case POISSON, GAMMA, TWEEDIE -> Double.NaN;
    };
  }
}
