package org.incnewton.internal.hessian;

import java.util.stream.IntStream;
import org.incnewton.internal.glm.Coordinates;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.solve.CurvatureModel.Quality;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.Vectors;

/** A {@link Hessian} with the penalty added and factored, solving in the user's coordinates. */
final class Factorization implements AutoCloseable {

  final HessianForm form;
  private final Hessian hessian;

  /** The rows' part of the diagonal, as last factored. */
  final double[] diagonal;

  private final GlmObjective objective;
  private final Coordinates coordinates;
  private final int[] leftOut;

  /** What the rows that were added are multiplied by, where they stand for more. */
  private double multiplier = 1;

  Factorization(HessianForm form, GlmObjective objective) {
    this.form = form;
    this.objective = objective;
    coordinates = objective.coordinates();
    hessian = form.open(objective);
    diagonal = new double[objective.dimension()];
    leftOut =
        IntStream.range(0, diagonal.length)
            .filter(form.isWhole() ? coordinates::isLeftOut : coordinates::isFixed)
            .toArray();
  }

  void add(RowRange rows, ImportanceSampling sampling) {
    hessian.add(rows, sampling);
  }

  boolean dampAfter(double move) {
    return hessian.dampAfter(move);
  }

  /** Lets the rows that were added, which are this share, stand for all. */
  void standForAll(double share) {
    multiplier = 1 / share;
  }

  void clear() {
    hessian.clear();
    multiplier = 1;
  }

  /** Factors with a ridge, and says whether the result can be trusted at this precision. */
  boolean factor(double ridge) {
    double[] shift = new double[diagonal.length];
    if (!factor(ridge, form.leastJitter(objective), shift)) {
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
      dominant &= shift[j] > 10 * limit * whole[j] || j % objective.layout().width() == 0;
    }
    return dominant || Conditioning.leastEigenvalue(whole, this::solveScaled) > limit;
  }

  /** Adds a growing share of the diagonal until the matrix factors. It must, unless it is NaN. */
  void factorWithJitter(double ridge) {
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
    Vectors.scale(diagonal, multiplier);
    for (int j = 0; j < shift.length; j++) {
      shift[j] = coordinates.penalty(j) + ridge + shareOfDiagonal * Math.abs(diagonal[j]);
      if (shift[j] == 0 && diagonal[j] == 0) {
        shift[j] = objective.meanWeight();
      }
    }
    for (int j : leftOut) {
      shift[j] = Conditioning.leaveOut(diagonal[j]);
    }
    double[] unscaled = shift.clone();
    Vectors.scale(unscaled, 1 / multiplier);
    return hessian.factor(unscaled);
  }

  void solve(Vector vector) {
    vector.gradientToScaled(coordinates);
    hessian.solve(vector);
    if (multiplier != 1) {
      vector.scale(Scalar.of(1 / multiplier));
    }
    vector.stepToUser(coordinates);
  }

  double unplannedWork() {
    return hessian.unplannedWork();
  }

  /** The same in the scaled coordinates that the matrix is held in. */
  void solveScaled(double[] vector) {
    hessian.solve(vector);
    Vectors.scale(vector, 1 / multiplier);
  }

  @Override
  public void close() {
    hessian.close();
  }
}
