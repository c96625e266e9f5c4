package org.incnewton;

import java.util.Objects;
import java.util.function.BiFunction;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.curve.CurveSolver;
import org.incnewton.internal.curve.UserResiduals;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.Constraints;

/**
 * Nonlinear least squares on residuals written in Java: it minimises Σ w ρ(r). It is immutable.
 *
 * <pre>{@code
 * CurveFit fit =
 *     LeastSquares.of(x.length, (i, p) -> Math.hypot(x[i] - p[0], y[i] - p[1]) - p[2])
 *         .fit(0, 0, 1);
 * }</pre>
 *
 * <p>The function is called on the thread that fits, for rows in any order, and must not change the
 * parameters. Outside its domain it returns NaN, and the step is shortened. If it throws, the fit
 * throws an {@link IllegalStateException} that names the row. Where a formula can say the same, a
 * {@link Curve} is faster.
 */
public final class LeastSquares {
  /** A residual whose derivatives are found by differences, at two more calls a parameter. */
  @FunctionalInterface
  public interface Residual {
    double at(int row, double[] parameters);
  }

  /** A residual with its exact derivatives. */
  @FunctionalInterface
  public interface DifferentiableResidual {
    /** Returns the residual, and puts its derivatives in {@code gradient}, which arrives zero. */
    double at(int row, double[] parameters, double[] gradient);
  }

  private final int rows;
  private final BiFunction<double[], Box, DifferentiableResidual> residuals;
  private final Constraints constraints;
  private final @Nullable double[] weights;
  private final RobustLoss loss;
  private final IncrementalNewton solver;

  private LeastSquares(
      int rows,
      BiFunction<double[], Box, DifferentiableResidual> residuals,
      Constraints constraints,
      @Nullable double[] weights,
      RobustLoss loss,
      IncrementalNewton solver) {
    this.rows = Checks.atLeast("the number of rows", rows, 1);
    this.residuals = residuals;
    this.constraints = constraints;
    this.weights = weights;
    this.loss = loss;
    this.solver = solver;
  }

  /**
   * Residuals numbered from 0, which supply their derivatives.
   *
   * @throws InvalidInputException without at least one row
   */
  public static LeastSquares of(int rows, DifferentiableResidual residual) {
    Objects.requireNonNull(residual);
    return new LeastSquares(
        rows,
        (start, box) -> residual,
        Constraints.NONE,
        null,
        RobustLoss.none(),
        IncrementalNewton.create());
  }

  /**
   * Residuals numbered from 0, which are differentiated numerically.
   *
   * @throws InvalidInputException without at least one row
   */
  public static LeastSquares of(int rows, Residual residual) {
    Objects.requireNonNull(residual);
    return new LeastSquares(
        rows,
        (start, box) -> UserResiduals.differenced(residual, start, box),
        Constraints.NONE,
        null,
        RobustLoss.none(),
        IncrementalNewton.create());
  }

  /**
   * Multiplies each row's loss, usually by 1 / variance. A row of weight 0 is never evaluated.
   *
   * @throws InvalidInputException unless there is a finite weight for each row, and none is
   *     negative
   */
  public LeastSquares withWeights(double[] newWeights) {
    double[] checked = Checks.weights(newWeights.clone(), rows);
    return new LeastSquares(rows, residuals, constraints, checked, loss, solver);
  }

  /** As {@link Curve#withFixed}, for a parameter counted from 0. */
  public LeastSquares withFixed(int parameter, double value) {
    return new LeastSquares(
        rows, residuals, constraints.withFixed(parameter, value), weights, loss, solver);
  }

  /**
   * As {@link Curve#withBounds}, with an entry for every parameter. The function is never called
   * outside them.
   *
   * @throws InvalidInputException if the arrays differ in length
   */
  public LeastSquares withBounds(double[] lower, double[] upper) {
    return new LeastSquares(
        rows, residuals, constraints.withBounds(lower, upper), weights, loss, solver);
  }

  /** As {@link Curve#withLoss}. */
  public LeastSquares withLoss(RobustLoss newLoss) {
    return new LeastSquares(
        rows, residuals, constraints, weights, Objects.requireNonNull(newLoss), solver);
  }

  /** As {@link Curve#withSolver}. */
  public LeastSquares withSolver(IncrementalNewton newSolver) {
    return new LeastSquares(
        rows, residuals, constraints, weights, loss, Objects.requireNonNull(newSolver));
  }

  /**
   * Fits from a starting value for each parameter.
   *
   * @throws InvalidInputException naming the row, if a residual is not finite at the start
   */
  public CurveFit fit(double... start) {
    return new CurveFit(
        solver
            .settings()
            .run(
                () ->
                    CurveSolver.solve(
                        () -> loss.tasks().of(residuals, constraints, rows, weights, start),
                        solver.settings())));
  }
}
