package org.incnewton.internal.hessian;

import java.util.stream.IntStream;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.solve.RowPartition;
import org.incnewton.internal.spi.RowRange;

/** The paper's C for a generalised linear model whose family bounds ℓ″. */
final class HessianBound {
  private HessianBound() {}

  /** The largest Σ w max(ℓ″) ‖x‖² of any block, or l2; NaN if ℓ″ has no bound. */
  static double of(GlmTask task, RowPartition blocks) {
    GlmSpec spec = task.spec();
    LabelledRows data = task.rows().resident().orElseThrow();

    Design design = data.design();

    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    double bound =
        IntStream.range(0, task.columnCount()).mapToDouble(task.penalty()::l2).max().orElse(0);
    for (int block = 0; block < blocks.count() && !Double.isNaN(bound); block++) {
      RowRange rows = blocks.get(block);
      double sum = 0;
      for (int row = rows.from(); row < rows.to(); row++) {
        double squares = spec.intercept() ? 1 : 0;
        for (int j = design.readRow(row, indices, values) - 1; j >= 0; j--) {
          squares += values[j] * values[j];
        }
        sum += data.weight(row) * spec.loss().largestCurvature(data.labels()[row]) * squares;
      }
      bound = Math.max(bound, sum);
    }
    return bound;
  }
}
