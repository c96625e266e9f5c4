package org.incnewton.internal.glm;

import java.util.stream.IntStream;

/** A {@link Hessian} with the penalty added and factored, solving in the user's coordinates. */
final class Factorization implements AutoCloseable {
  /** The least scaled eigenvalue at which a factor is still good to a few tenths. */
  private static final double FLOAT32_LIMIT = 2e-6;

  private static final double FLOAT64_LIMIT = 1e-14;
  private static final double SQUARE_ROOT_LIMIT = 1e-28;

  /**
   * A penalised fit keeps its dependent columns. Along them the gradient is rounding alone, and
   * with less curvature than this a step on it would be long enough to spoil the objective.
   */
  private static final double PENALISED_SQUARE_ROOT_LIMIT = 1e-20;

  final HessianForm shape;
  final Hessian hessian;

  /** The rows' part of the diagonal, as last factored. */
  final double[] diagonal;

  private final GlmObjective objective;
  private final Coordinates coordinates;
  private final int[] leftOut;
  private final double[] shift;

  Factorization(HessianForm shape, GlmObjective objective) {
    this.shape = shape;
    this.objective = objective;
    coordinates = objective.coordinates;
    hessian = Hessian.of(shape, objective);
    diagonal = new double[objective.dimension()];
    shift = new double[diagonal.length];
    leftOut =
        IntStream.range(0, diagonal.length)
            .filter(shape.isWhole() ? coordinates::isLeftOut : coordinates::isFixed)
            .toArray();
  }

  /** Factors with a ridge, and says whether the result can be trusted at this precision. */
  boolean factor(double ridge) {
    double least = objective.spec.isPenalised() ? PENALISED_SQUARE_ROOT_LIMIT : SQUARE_ROOT_LIMIT;
    if (!factor(ridge, shape == HessianForm.SQUARE_ROOT ? least : 0)) {
      return false;
    }
    if (!shape.isWhole() || shape == HessianForm.SQUARE_ROOT || ridge > 0) {
      return true;
    }
    double[] whole = new double[shift.length];
    boolean dominant = true;
    for (int j = 0; j < whole.length; j++) {
      whole[j] = diagonal[j] + shift[j];
      dominant &= shift[j] > 10 * limit() * whole[j] || j % objective.problem.width() == 0;
    }
    return dominant || Conditioning.leastEigenvalue(whole, hessian::solve) > limit();
  }

  /** Adds a growing share of the diagonal until the matrix factors. It must, unless it is NaN. */
  void factorDamped(double ridge) {
    double share = 10 * limit();
    while (!factor(ridge, share) && share < 1e6) {
      share *= 30;
    }
  }

  private double limit() {
    return shape == HessianForm.DOUBLE ? FLOAT64_LIMIT : FLOAT32_LIMIT;
  }

  private boolean factor(double ridge, double shareOfDiagonal) {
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
    if (shape != HessianForm.DIAGONAL) {
      objective.monitor.countFactorization();
    }
    return hessian.factor(shift);
  }

  void solve(double[] vector) {
    coordinates.gradientToScaled(vector);
    hessian.solve(vector);
    coordinates.stepToUser(vector);
  }

  @Override
  public void close() {
    hessian.close();
  }
}
