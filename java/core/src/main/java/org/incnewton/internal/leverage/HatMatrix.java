package org.incnewton.internal.leverage;

import java.util.Arrays;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.Coordinates;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.hessian.Conditioning;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/**
 * The diagonal of a task's hat matrix, from a dense factor on the back end that holds its rows.
 *
 * <p>Let H be the Hessian, and let a row z have the slope s and the curvature c, weight included.
 * With q = zᵀH⁻¹z its leverage is h = c q. By Sherman and Morrison, a Newton step on the other rows
 * moves its margin by q s / (1 − h). That is Pregibon's one-step estimate, and under a penalty Rad
 * and Maleki's approximate leave-one-out.
 */
final class HatMatrix implements AutoCloseable {
  /** A least scaled eigenvalue that leaves seven digits, which is more than one step has. */
  private static final double ENOUGH_FOR_A_STEP = 1e-9;

  /**
   * The share of its diagonal that is added to a column without a ridge, where the columns may
   * depend on one another. A lasso keeps copies of a column, and a hinge has few rows that count.
   */
  private static final double JITTER = 1e-10;

  private final GlmTask task;
  private final DesignWorkspace rows;
  private final Curvature hessian;
  private final RowTerms terms;
  private final RowRange all;
  private final int size;
  private boolean accumulated;

  HatMatrix(GlmTask task, Backend backend, Workers workers) {
    this.task = task;
    LabelledRows data = task.rows().resident().orElseThrow();
    size = task.model().dimension();
    all = RowRange.all(data.rows());
    terms = new RowTerms(task.spec().loss(), data, workers);
    rows = task.rows().open(task.model(), backend, () -> {}).resident().orElseThrow();
    hessian = backend.curvature(size, Precision.FLOAT64);
  }

  /**
   * At an optimum under this penalty, with the {@code held} columns taken as fixed.
   *
   * @param others what columns outside the task add to each row's margin
   * @param smooth whether the objective has no L1 term, so that its gradient should be zero
   */
  LeftOutRows at(double[] point, double[] others, Penalty ridge, int[] held, boolean smooth) {
    Coordinates coordinates = new Coordinates(task.model(), task.spec().intercept(), ridge);
    Arrays.stream(held).forEach(coordinates::fixColumn);
    double[] margins = multiply(point);
    Arrays.setAll(margins, row -> margins[row] + others[row]);
    terms.evaluate(margins);
    double jitter = smooth && !task.spec().loss().family().hasFlatPieces() ? 0 : JITTER;
    factor(coordinates, jitter);
    double[] forms = new double[margins.length];
    rows.inverseForms(hessian, forms);
    if (smooth && task.spec().loss().isQuadratic()) {
      // To be exact, take away what the solver has left of the gradient: 1 / (1 − h) magnifies it.
      terms.move(multiply(newtonStep(point, coordinates)));
    }
    // The jitter lowers a leverage of 1 by itself times a condition number.
    return terms.leftOut(forms, Math.max(LeftOutRows.ROUNDING, 1000 * jitter));
  }

  private double[] multiply(double[] coefficients) {
    double[][] product = new double[1][all.count()];
    rows.multiply(coefficients, product);
    return product[0];
  }

  private void factor(Coordinates coordinates, double jitter) {
    if (!accumulated || !task.spec().loss().isQuadratic()) {
      hessian.clear();
      rows.setCurvatures(new double[][] {terms.curvatures});
      rows.accumulate(all, ImportanceSampling.NONE, hessian);
      accumulated = true;
    }
    double[] diagonal = new double[size];
    double[] shift = new double[size];
    hessian.diagonal(diagonal);
    for (int j = 0; j < size; j++) {
      shift[j] = Math.max(coordinates.penalty(j), jitter * diagonal[j]);
      if (coordinates.isFixed(j) || diagonal[j] + shift[j] == 0) {
        shift[j] = Conditioning.leaveOut(diagonal[j]);
      }
      diagonal[j] += shift[j];
    }
    double least =
        task.spec().loss().isQuadratic() ? Conditioning.WELL_CONDITIONED : ENOUGH_FOR_A_STEP;
    Conditioning.factor(
        hessian, shift, diagonal, jitter > 0 ? 0 : least, factor -> rows.updateFactor(all, factor));
  }

  private double[] newtonStep(double[] point, Coordinates coordinates) {
    double[] step = new double[size];
    rows.multiplyTransposed(new double[][] {terms.slopes}, step);
    coordinates.penalty().addRidge(point, step);
    coordinates.gradientToScaled(step);
    hessian.solve(step);
    coordinates.stepToUser(step);
    Vectors.scale(step, -1);
    return step;
  }

  @Override
  public void close() {
    hessian.close();
    rows.close();
  }
}
