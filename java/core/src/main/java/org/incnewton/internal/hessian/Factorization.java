package org.incnewton.internal.hessian;

import java.util.stream.IntStream;
import org.incnewton.internal.glm.Coordinates;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.CurvatureModel.Quality;
import org.incnewton.internal.vector.Vector;

/** A {@link Hessian} with the penalty added and factored, solving in the user's coordinates. */
final class Factorization implements AutoCloseable {

  private static final double SQUARE_ROOT_LIMIT = 1e-28;

  /**
   * A penalised fit keeps its dependent columns. Along them the gradient is rounding alone, and
   * with less curvature than this a step on it would be long enough to spoil the objective.
   */
  private static final double PENALISED_SQUARE_ROOT_LIMIT = 1e-20;

  final HessianForm form;
  final Hessian hessian;

  /** The rows' part of the diagonal, as last factored. */
  final double[] diagonal;

  private final GlmObjective objective;
  private final Coordinates coordinates;
  private final int[] leftOut;

  Factorization(HessianForm form, GlmObjective objective) {
    this.form = form;
    this.objective = objective;
    coordinates = objective.coordinates;
    hessian = form.open(objective);
    diagonal = new double[objective.dimension()];
    leftOut =
        IntStream.range(0, diagonal.length)
            .filter(form.isWhole() ? coordinates::isLeftOut : coordinates::isFixed)
            .toArray();
  }

  /** Factors with a ridge, and says whether the result can be trusted at this precision. */
  boolean factor(double ridge) {
    double least =
        objective.penalty().penalisesAny() ? PENALISED_SQUARE_ROOT_LIMIT : SQUARE_ROOT_LIMIT;
    double[] shift = new double[diagonal.length];
    if (!factor(ridge, form == MatrixForm.SQUARE_ROOT ? least : 0, shift)) {
      return false;
    }
    double limit = form.leastTrustedEigenvalue();
    if (limit == 0 || ridge > 0) {
      return true;
    }
    double[] whole = new double[shift.length];
    boolean dominant = true;
    for (int j = 0; j < whole.length; j++) {
      whole[j] = diagonal[j] + shift[j];
      dominant &= shift[j] > 10 * limit * whole[j] || j % objective.model.width() == 0;
    }
    return dominant || Conditioning.leastEigenvalue(whole, hessian::solve) > limit;
  }

  /** Adds a growing share of the diagonal until the matrix factors. It must, unless it is NaN. */
  void factorDamped(double ridge) {
    double share =
        10
            * (form.quality() == Quality.EXACT
                ? MatrixForm.FLOAT64_LIMIT
                : MatrixForm.FLOAT32_LIMIT);
    double[] shift = new double[diagonal.length];
    while (!factor(ridge, share, shift) && share < 1e6) {
      share *= 30;
    }
  }

  /** Overwrites {@code shift} with what it adds to the diagonal. */
  private boolean factor(double ridge, double shareOfDiagonal, double[] shift) {
    hessian.diagonal(diagonal);
    for (int j = 0; j < shift.length; j++) {
      shift[j] = coordinates.penalty(j) + ridge + shareOfDiagonal * Math.abs(diagonal[j]);
      if (shift[j] == 0 && diagonal[j] == 0) {
        shift[j] = objective.meanWeight;
      }
    }
    for (int j : leftOut) {
      shift[j] = Conditioning.leaveOut(diagonal[j]);
    }
    if (form != MatrixForm.DIAGONAL) {
      objective.monitor.countFactorization();
    }
    return hessian.factor(shift);
  }

  void solve(Vector vector) {
    vector.gradientToScaled(coordinates);
    hessian.solve(vector);
    vector.stepToUser(coordinates);
  }

  @Override
  public void close() {
    hessian.close();
  }
}
