package org.incnewton.internal.stats;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.categories.Elimination;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.glm.Coordinates;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.hessian.EliminatedForm;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Vectors;

/** The information of a table with large categories. M is never stored: a product is a pass. */
final class EliminatedInformation implements Information {
  private final Elimination matrix;
  private final Residuals residuals;
  private final Scaling scaling;
  private final Coordinates coordinates;
  private @Nullable RowClusters clusters;
  private double[] scores = new double[0];

  EliminatedInformation(
      GlmTask task,
      CodedColumns columns,
      Residuals residuals,
      int[] held,
      Backend backend,
      int threads) {
    this.residuals = residuals;
    Scaling given = task.columns().scaling();
    scaling = new Scaling(given.centers().clone(), given.scales().clone(), given.normWeights());
    Arrays.fill(scaling.centers(), columns.numbers().length, columns.columns(), 0);
    Arrays.fill(scaling.scales(), columns.numbers().length, columns.columns(), 1);
    RowModel model = new RowModel(task.spec().loss(), 1, scaling);
    coordinates = new Coordinates(model, task.spec().intercept(), task.penalty());
    Arrays.stream(held).forEach(coordinates::fixColumn);
    matrix = EliminatedForm.eliminate(task, backend, threads);
  }

  @Override
  public Scaling scaling() {
    return scaling;
  }

  @Override
  public Coordinates coordinates() {
    return coordinates;
  }

  @Override
  public boolean factor() {
    matrix.setWeights(weights -> Vectors.copy(residuals.information, weights));
    double[] shift = new double[matrix.dimension()];
    for (int j = 0; j < shift.length; j++) {
      shift[j] = coordinates.isFixed(j) ? Double.POSITIVE_INFINITY : coordinates.penalty(j);
    }
    return matrix.factor(shift);
  }

  @Override
  public void addScores(@Nullable RowClusters given) {
    clusters = given;
    scores = given == null ? residuals.scores()[0] : residuals.slopes[0];
  }

  @Override
  public void solve(double[][] vectors) {
    matrix.solveClosely(vectors);
  }

  @Override
  public double spread(double[] vector, boolean multiplies) {
    double[] byRow = matrix.multiplyRows(vector);
    Vectors.multiplyEach(byRow, scores);
    double variance =
        clusters == null ? Vectors.dot(byRow, byRow) : clusters.spread(byRow, multiplies);
    if (multiplies) {
      Vectors.multiplyEach(byRow, scores);
      Vectors.copy(matrix.sumRows(byRow), vector);
    }
    return variance;
  }

  @Override
  public void close() {
    matrix.close();
  }
}
