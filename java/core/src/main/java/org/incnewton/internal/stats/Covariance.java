package org.incnewton.internal.stats;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.Coordinates;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.hessian.Conditioning;
import org.incnewton.internal.hessian.MatrixForm;
import org.incnewton.internal.rows.Gathering;
import org.incnewton.internal.rows.OpenRows;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.rows.TrainingRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Thinning;
import org.incnewton.internal.vector.Vectors;

/**
 * The diagonal of H⁻¹, or of the sandwich H⁻¹ (Σ s sᵀ) H⁻¹, where H is the float64 information of
 * every row plus the ridge. The matrices stay on the device, and each entry takes one solve.
 */
public final class Covariance implements AutoCloseable {
  /** Below this least scaled eigenvalue, the factor is made again from the rows themselves. */
  private static final double WELL_CONDITIONED = 1e-6;

  /** Below this even that factor is rounding alone. */
  private static final double SINGULAR = 1e-26;

  /** Stands for a weight of 0, which a back end does not take. */
  private static final double NO_WEIGHT = 1e-200;

  private static final int BLOCK_ROWS = 256;

  private final GlmTask task;
  private final RowModel model;
  private final double[] point;
  private final boolean copies;
  private final Backend backend;
  private final Coordinates coordinates;
  private final Curvature information;
  private final int size;
  private @Nullable Curvature spread;
  private boolean fromRows;

  /** Σ l2 × (H⁻¹)ⱼⱼ over the entries so far: the degrees of freedom that the ridge takes away. */
  private double shrinkage;

  /**
   * At the optimum {@code point}, with the {@code held} columns taken as fixed.
   *
   * @param copies see {@link Residuals}
   */
  public Covariance(GlmTask task, double[] point, boolean copies, int[] held, Backend backend) {
    this.task = task;
    this.point = point;
    this.copies = copies;
    this.backend = backend;
    model = task.model();
    size = model.dimension();
    coordinates = new Coordinates(model, task.spec().intercept(), task.penalty());
    Arrays.stream(held).forEach(coordinates::fixColumn);
    information = backend.curvature(size, Precision.FLOAT64);
  }

  /** Whether the matrices fit beside the data. The sandwich needs twice as many. */
  public static boolean fits(GlmTask task, boolean sandwich, Backend backend) {
    return MatrixForm.DOUBLE.fits(
        task.costs().on(backend), task.rows().memory(backend) / (sandwich ? 2 : 1));
  }

  /** Makes and factors H, and says whether it is definite. */
  public boolean factor() {
    // A multinomial model's information is its Hessian.
    try (RowWorkspace rows =
        model.outputs() == 1
            ? weighted(residuals -> residuals.information)
            : evaluated(task.rows(), model, point)) {
      RowRange all = RowRange.all(task.rows().counts().rows());
      rows.accumulate(all, Thinning.NONE, information);
      double[] whole = new double[size];
      double[] shift = new double[size];
      information.diagonal(whole);
      for (int j = 0; j < size; j++) {
        shift[j] =
            coordinates.isLeftOut(j) ? Conditioning.leaveOut(whole[j]) : coordinates.penalty(j);
        whole[j] += shift[j];
      }
      if (Arrays.stream(whole).anyMatch(entry -> !(entry > Math.sqrt(NO_WEIGHT)))) {
        return false;
      }
      fromRows =
          information.factor(shift) != Curvature.FACTORED
              || !(Conditioning.leastEigenvalue(whole, information::solve) > WELL_CONDITIONED);
      if (fromRows) {
        information.resetFactor(shift);
        rows.updateFactor(all, information);
      }
      return !fromRows || Conditioning.leastEigenvalue(whole, information::solve) > SINGULAR;
    }
  }

  /** After {@link #factor}: turns to the sandwich of the rows' scores. */
  public void addScores() {
    Curvature sum = backend.curvature(size, Precision.FLOAT64);
    spread = sum;
    if (model.outputs() > 1) {
      task.rows().source().forEach(block -> addOuterProducts(block.rows(), sum));
      return;
    }
    try (RowWorkspace rows =
        weighted(
            residuals ->
                Arrays.stream(residuals.scores[0]).map(score -> score * score).toArray())) {
      if (fromRows) {
        rows.updateFactor(RowRange.all(task.rows().counts().rows()), sum);
      } else {
        rows.accumulate(RowRange.all(task.rows().counts().rows()), Thinning.NONE, sum);
      }
    }
  }

  /** A multinomial row's score is s ⊗ z, which no weight on z zᵀ can stand for. */
  private void addOuterProducts(LabelledRows rows, Curvature sum) {
    double[][] scores = residualsOf(rows).scores;
    Design design = rows.design();
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    double[][] block = new double[BLOCK_ROWS][size];
    for (int row = 0; row < design.rows(); row++) {
      double[] score = block[row % BLOCK_ROWS];
      Arrays.fill(score, 0);
      int count = design.readRow(row, indices, values);
      for (int k = 0; k < scores.length; k++) {
        score[k * model.width()] = scores[k][row];
        for (int entry = 0; entry < count; entry++) {
          int j = indices[entry];
          double z = (values[entry] - model.scaling().centers()[j]) * model.scaling().scales()[j];
          score[k * model.width() + 1 + j] = scores[k][row] * z;
        }
      }
      if (row % BLOCK_ROWS == BLOCK_ROWS - 1 || row == design.rows() - 1) {
        if (fromRows) {
          sum.updateFactor(block, row % BLOCK_ROWS + 1);
        } else {
          sum.addRows(block, row % BLOCK_ROWS + 1);
        }
      }
    }
  }

  /** The root of a coefficient's entry, in the user's units; NaN for one that is fixed at 0. */
  public double deviation(int coordinate) {
    if (coordinates.isFixed(coordinate)) {
      return Double.NaN;
    }
    // The column's scale is put back after the root, because its square can overflow.
    int column = coordinate % model.width() - 1;
    double scale = column < 0 ? 1 : model.scaling().scales()[column];
    double[] contrast = new double[size];
    contrast[coordinate] = 1 / scale;
    coordinates.gradientToScaled(contrast);
    double[] solved = contrast.clone();
    information.solve(solved);
    Arrays.setAll(solved, j -> coordinates.isLeftOut(j) ? 0 : solved[j]);
    double variance = Vectors.dot(contrast, solved);
    shrinkage += coordinates.penalty(coordinate) * variance;
    if (spread != null) {
      double[] product = new double[size];
      if (fromRows) {
        spread.multiplyFactor(solved, product);
      } else {
        spread.multiply(solved, product);
      }
      variance = Math.max(0, Vectors.dot(fromRows ? product : solved, product));
    }
    return Math.sqrt(variance) * scale;
  }

  /** After every {@link #deviation}: the parameters that the ridge takes away. */
  public double shrinkage() {
    return shrinkage;
  }

  private Residuals residualsOf(LabelledRows rows) {
    return new Residuals(model.loss(), rows, point, model.outputs(), copies);
  }

  /** A least-squares problem whose Hessian is Σ weight × z zᵀ. */
  private RowWorkspace weighted(Function<Residuals, double[]> weightsOf) {
    TrainingRows reweighted =
        task.rows()
            .map(
                block -> {
                  double[] weights = weightsOf.apply(residualsOf(block.rows()));
                  Arrays.setAll(weights, row -> Math.max(weights[row], NO_WEIGHT));
                  return new LabelledRows(
                      block.rows().design(), new double[weights.length], weights, null, List.of());
                });
    return evaluated(reweighted, model.asLeastSquares(), new double[size]);
  }

  private RowWorkspace evaluated(TrainingRows rows, RowModel under, double[] at) {
    OpenRows open = rows.open(under, backend, () -> {});
    open.expect(Gathering.exact(Gathering.Kind.FLOAT64), 1);
    open.workspace().evaluate(RowRange.all(rows.counts().rows()), at, new double[size]);
    return open.workspace();
  }

  @Override
  public void close() {
    information.close();
    if (spread != null) {
      spread.close();
    }
  }
}
