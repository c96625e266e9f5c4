package org.incnewton.internal.spi;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.formula.Program;

/**
 * The sum Σ wᵢ ρ(rᵢ(x)) over residuals that are not linear in x. Every weight is positive.
 *
 * @param loss takes a residual and a weight to the terms that {@link CurveLoss} lists
 */
public record CurveProblem(
    Source residuals, int rows, int parameters, @Nullable double[] weights, Program loss) {

  /** Where the residuals and their derivatives come from. */
  public sealed interface Source {}

  /**
   * A program that any device can run. Its arguments are x, its inputs are the columns, and its
   * outputs are the residual and then its derivative in each parameter.
   */
  public record Compiled(Program program, double[][] columns) implements Source {}

  /** Java code, which runs on the calling thread whatever the device. */
  public non-sealed interface Hosted extends Source {
    /** Returns one row's residual and overwrites {@code gradient} with its derivatives. */
    double evaluate(int row, double[] parameters, double[] gradient);
  }
}
