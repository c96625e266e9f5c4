package org.incnewton.internal.glm;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.solve.Vectors;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Thinning;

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

  private final GlmProblem problem;
  private final Backend backend;
  private final Coordinates coordinates;
  private final Curvature information;
  private final int size;
  private @Nullable Curvature spread;
  private boolean fromRows;

  /** Σ l2 × (H⁻¹)ⱼⱼ over the entries so far: the degrees of freedom that the ridge takes away. */
  private double shrinkage;

  public Covariance(GlmTask task, int[] dependentColumns, Backend backend) {
    this.backend = backend;
    problem = task.problem();
    size = problem.dimension();
    coordinates = new Coordinates(problem, task.spec());
    Arrays.stream(dependentColumns).forEach(coordinates::fixColumn);
    information = backend.curvature(size, Precision.FLOAT64);
  }

  /** Whether the matrices fit beside the data. The sandwich needs twice as many. */
  public static boolean fits(GlmTask task, boolean sandwich, Backend backend) {
    return new Costs(task.problem())
        .fits(HessianForm.DOUBLE, backend.memory() / (sandwich ? 2 : 1));
  }

  /**
   * Makes and factors H, and says whether it is definite.
   *
   * @param weights each row's information, for a model with one output
   * @param point the optimum, from which a multinomial model's information follows
   */
  public boolean factor(double[] weights, double[] point) {
    boolean single = problem.outputs() == 1;
    try (RowWorkspace rows =
        single ? evaluated(weighted(weights), new double[size]) : evaluated(problem, point)) {
      RowRange all = RowRange.all(problem.rows());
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

  /** After {@link #factor}: turns to the sandwich of these scores, given by output and row. */
  public void addScores(double[][] scores) {
    Curvature sum = backend.curvature(size, Precision.FLOAT64);
    spread = sum;
    if (scores.length > 1) {
      addOuterProducts(scores, sum);
      return;
    }
    double[] squares = Arrays.stream(scores[0]).map(score -> score * score).toArray();
    try (RowWorkspace rows = evaluated(weighted(squares), new double[size])) {
      if (fromRows) {
        rows.updateFactor(RowRange.all(problem.rows()), sum);
      } else {
        rows.accumulate(RowRange.all(problem.rows()), Thinning.NONE, sum);
      }
    }
  }

  /** A multinomial row's score is s ⊗ z, which no weight on z zᵀ can stand for. */
  private void addOuterProducts(double[][] scores, Curvature sum) {
    Design design = problem.design();
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    double[][] block = new double[BLOCK_ROWS][size];
    for (int row = 0; row < design.rows(); row++) {
      double[] score = block[row % BLOCK_ROWS];
      Arrays.fill(score, 0);
      int count = design.readRow(row, indices, values);
      for (int k = 0; k < scores.length; k++) {
        score[k * problem.width()] = scores[k][row];
        for (int entry = 0; entry < count; entry++) {
          int j = indices[entry];
          double z =
              (values[entry] - problem.scaling().centers()[j]) * problem.scaling().scales()[j];
          score[k * problem.width() + 1 + j] = scores[k][row] * z;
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
    int column = coordinate % problem.width() - 1;
    double scale = column < 0 ? 1 : problem.scaling().scales()[column];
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

  /** A least-squares problem whose Hessian is Σ weight × z zᵀ. */
  private GlmProblem weighted(double[] weights) {
    return new GlmProblem(
        problem.design(),
        new double[weights.length],
        Arrays.stream(weights).map(weight -> Math.max(weight, NO_WEIGHT)).toArray(),
        null,
        GlmLoss.leastSquares(),
        1,
        problem.scaling());
  }

  private RowWorkspace evaluated(GlmProblem which, double[] point) {
    RowWorkspace rows = backend.open(which);
    rows.evaluate(RowRange.all(which.rows()), point, new double[size]);
    return rows;
  }

  @Override
  public void close() {
    information.close();
    if (spread != null) {
      spread.close();
    }
  }
}
