package org.incnewton.internal.curve;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.search.Expression;
import org.incnewton.internal.spi.CurveLoss;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveProblem.Compiled;

/**
 * A problem with all that its user said of it.
 *
 * @param expression makes the residual's graph for a search, if it has a formula
 * @param parameters the free ones are those of the problem
 * @param start NaN for a parameter that is to be searched
 * @param scale of a robust loss; NaN while it is still to be estimated
 * @param labelNorm √Σ w y², which sets the rounding error of the residuals; 0 where it is unknown
 * @param userRow takes a row of the problem, which has no weights of 0, to the user's
 * @param rough whether the derivatives are by differences
 */
public record CurveTask(
    CurveProblem problem,
    @Nullable Supplier<Expression> expression,
    FreeParameters parameters,
    Box box,
    double[] start,
    CurveLoss loss,
    double scale,
    double meanWeight,
    double labelNorm,
    IntUnaryOperator userRow,
    boolean rough) {

  /** The size that each parameter is expected to have. A start of 0 says nothing of it. */
  static double[] typical(double[] start) {
    return Arrays.stream(start).map(x -> Math.abs(x) < 1e-150 ? 1 : Math.abs(x)).toArray();
  }

  List<String> names() {
    return parameters.names();
  }

  boolean robust() {
    return loss != CurveLoss.SQUARED;
  }

  /** How many parameters have a starting value. */
  int given() {
    int count = 0;
    for (double value : start) {
      count += Double.isNaN(value) ? 0 : 1;
    }
    return count;
  }

  CurveTask from(double[] point) {
    return new CurveTask(
        problem,
        expression,
        parameters,
        box,
        point,
        loss,
        scale,
        meanWeight,
        labelNorm,
        userRow,
        rough);
  }

  CurveTask withRoughDerivatives() {
    return new CurveTask(
        problem,
        expression,
        parameters,
        box,
        start,
        loss,
        scale,
        meanWeight,
        labelNorm,
        userRow,
        true);
  }

  CurveTask withScale(double newScale) {
    CurveProblem scaled =
        problem(problem.residuals(), loss.compile(newScale, problem.weights() != null));
    return new CurveTask(
        scaled,
        expression,
        parameters,
        box,
        start,
        loss,
        newScale,
        meanWeight,
        labelNorm,
        userRow,
        rough);
  }

  /** The task of a formula whose parameters are counted in these units. It cannot be searched. */
  CurveTask inUnits(double[] units) {
    Compiled residuals =
        new Compiled(
            Objects.requireNonNull(expression).get().inUnits(units),
            ((Compiled) problem.residuals()).columns());
    return new CurveTask(
        problem(residuals, problem.loss()),
        null,
        parameters,
        new Box(divide(box.lower(), units), divide(box.upper(), units)),
        divide(start, units),
        loss,
        scale,
        meanWeight,
        labelNorm,
        userRow,
        rough);
  }

  private static double[] divide(double[] values, double[] units) {
    double[] quotients = new double[values.length];
    Arrays.setAll(quotients, j -> values[j] / units[j]);
    return quotients;
  }

  private CurveProblem problem(CurveProblem.Source residuals, Program terms) {
    return new CurveProblem(residuals, problem.rows(), start.length, problem.weights(), terms);
  }
}
