package org.incnewton.internal.stats;

import java.util.Objects;
import java.util.function.Supplier;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.Coordinates;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.rows.ComposedWorkspace;
import org.incnewton.internal.rows.OpenRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.Scaling;

/**
 * The information of rows that are not independent. A row's score then depends on the others, so M
 * is never formed: each product with it takes the loss's own map from a column to its scores.
 */
final class CoupledInformation implements Information {
  private final DenseInformation matrix;
  private final LabelledRows rows;
  private final boolean copies;
  private final Supplier<OpenRows> opening;
  private final double[] point;
  private @Nullable ComposedWorkspace workspace;
  private @Nullable RowClusters clusters;

  /** The arguments are as for a {@link DenseInformation}. */
  CoupledInformation(
      GlmTask task, double[] point, boolean copies, int[] held, Backend backend, int threads) {
    this.point = point;
    this.copies = copies;
    matrix = new DenseInformation(new Estimate(task, point, held), null, copies, backend, threads);
    rows = task.rows().sample();
    opening = () -> task.rows().open(task.model(), backend, () -> {});
  }

  @Override
  public Scaling scaling() {
    return matrix.scaling();
  }

  @Override
  public Coordinates coordinates() {
    return matrix.coordinates();
  }

  @Override
  public boolean factor() {
    return matrix.factor();
  }

  @Override
  public void addScores(@Nullable RowClusters groups) {
    clusters = groups;
    workspace = opening.get().composed().orElseThrow();
    workspace.evaluate(RowRange.all(rows.rows()), point, new double[point.length]);
  }

  @Override
  public void solve(double[][] vectors) {
    matrix.solve(vectors);
  }

  @Override
  public double spread(double[] vector, boolean multiplies) {
    ComposedWorkspace open = Objects.requireNonNull(workspace);
    double[][] scores = new double[1][rows.rows()];
    coordinates().stepToUser(vector);
    open.design().multiply(vector, scores);
    open.curvature().multiplyScores(scores[0]);
    double variance =
        clusters == null ? spreadOfRows(scores[0]) : clusters.spread(scores[0], multiplies);
    if (multiplies) {
      open.curvature().multiplyScoresTransposed(scores[0]);
      open.design().multiplyTransposed(scores, vector);
      coordinates().gradientToScaled(vector);
    }
    return variance;
  }

  /** As {@link RowClusters#spread}, where each row, or each copy of it, is a cluster. */
  private double spreadOfRows(double[] scores) {
    double sum = 0;
    for (int row = 0; row < scores.length; row++) {
      double each = copies ? scores[row] / rows.weight(row) : scores[row];
      sum += each * scores[row];
      scores[row] = each;
    }
    return sum;
  }

  @Override
  public void close() {
    matrix.close();
    if (workspace != null) {
      workspace.close();
    }
  }
}
