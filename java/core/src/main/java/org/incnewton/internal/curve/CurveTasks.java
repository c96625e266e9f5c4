package org.incnewton.internal.curve;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.LeastSquares;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.Constraints;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.search.Expression;
import org.incnewton.internal.spi.CurveLoss;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveProblem.Compiled;
import org.incnewton.internal.spi.CurveProblem.Hosted;
import org.incnewton.internal.spi.CurveProblem.Source;

/** Checks what a user gave, and leaves out the fixed parameters and the rows of weight 0. */
public final class CurveTasks {
  private final CurveLoss loss;
  private final double scale;

  /** A scale of NaN is to be estimated. */
  public CurveTasks(CurveLoss loss, double scale) {
    this.loss = loss;
    this.scale = scale;
  }

  /** From a value for every parameter, or for none. */
  public CurveTask of(
      FormulaCurve curve, NamedConstraints constraints, LabelledRows data, double[] start) {
    if (start.length == 0) {
      return of(curve, constraints, data, Map.of());
    }
    checkStart(curve.parameters(), start);
    return task(curve, constraints, data, start);
  }

  /** From values for some parameters. */
  public CurveTask of(
      FormulaCurve curve,
      NamedConstraints constraints,
      LabelledRows data,
      Map<String, Double> given) {
    double[] start = new double[curve.parameters().size()];
    Arrays.fill(start, Double.NaN);
    for (Map.Entry<String, Double> entry : given.entrySet()) {
      int j = NamedConstraints.find(entry.getKey(), curve.parameters());
      start[j] = entry.getValue();
      checkFinite(entry.getKey(), start[j]);
    }
    return task(curve, constraints, data, start);
  }

  /** {@code residuals} makes the function from the start and the bounds. */
  public CurveTask of(
      BiFunction<double[], Box, LeastSquares.DifferentiableResidual> residuals,
      Constraints constraints,
      int rows,
      @Nullable double[] weights,
      double[] start) {
    Checks.atLeast("the number of parameters", start.length, 1);
    List<String> names = IntStream.range(0, start.length).mapToObj(j -> "parameter " + j).toList();
    checkStart(names, start);
    Box box = constraints.on(start.length, j -> "parameter " + j);
    FreeParameters free = new FreeParameters(names, box);
    LeastSquares.DifferentiableResidual function = residuals.apply(box.clamp(start), box);
    Source source = free.restrict(UserResiduals.guarded(function));
    CurveTask task = task(source, null, rows, weights, free, start, 0);
    return function instanceof UserResiduals.Differenced ? task.withRoughDerivatives() : task;
  }

  private CurveTask task(
      FormulaCurve whole, NamedConstraints constraints, LabelledRows data, double[] start) {
    FreeParameters free =
        new FreeParameters(whole.parameters(), constraints.on(whole.parameters()));
    FormulaCurve curve = whole.fixing(free.fixedValues());
    double squares = 0;
    double[] labels = data.labels();
    for (int row = 0; row < labels.length; row++) {
      // A robust loss is there for wild labels, whose rounding it ignores as it does them.
      squares += loss == CurveLoss.SQUARED ? data.weight(row) * labels[row] * labels[row] : 0;
    }
    double labelNorm = Double.isFinite(squares) ? Math.sqrt(squares) : 0;
    return task(
        curve.residuals(data),
        () -> curve.expression(data, free.box()),
        data.rows(),
        data.weights(),
        free,
        start,
        labelNorm);
  }

  private CurveTask task(
      Source source,
      @Nullable Supplier<Expression> expression,
      int rows,
      @Nullable double[] weights,
      FreeParameters free,
      double[] wholeStart,
      double labelNorm) {
    double[] start = free.box().clamp(free.select(wholeStart));
    CurveProblem problem =
        new CurveProblem(source, rows, start.length, weights, loss.compile(scale, weights != null));
    IntUnaryOperator userRow = IntUnaryOperator.identity();
    if (weights != null && Arrays.stream(weights).anyMatch(weight -> weight == 0)) {
      int[] kept = IntStream.range(0, rows).filter(row -> weights[row] > 0).toArray();
      problem =
          new CurveProblem(
              select(source, kept),
              kept.length,
              start.length,
              select(weights, kept),
              problem.loss());
      userRow = row -> kept[row];
    }
    if (problem.rows() == 0) {
      throw new InvalidInputException(rows == 0 ? "there are no rows" : "every weight is 0");
    }
    double meanWeight = weights == null ? 1 : Arrays.stream(weights).sum() / problem.rows();
    return new CurveTask(
        problem,
        expression,
        free,
        free.box(),
        start,
        loss,
        scale,
        meanWeight,
        labelNorm,
        userRow,
        false);
  }

  private static void checkStart(List<String> names, double[] start) {
    Checks.sameCount("starting values", start.length, "parameters", names.size());
    for (int j = 0; j < start.length; j++) {
      checkFinite(names.get(j), start[j]);
    }
  }

  private static void checkFinite(String name, double start) {
    if (!Double.isFinite(start)) {
      throw new InvalidInputException("the start of " + name + " is " + start);
    }
  }

  private static Source select(Source source, int[] kept) {
    if (source instanceof Compiled compiled) {
      return new Compiled(
          compiled.program(),
          Arrays.stream(compiled.columns()).map(all -> select(all, kept)).toArray(double[][]::new));
    }
    return (Hosted) (row, x, gradient) -> ((Hosted) source).evaluate(kept[row], x, gradient);
  }

  private static double[] select(double[] values, int[] kept) {
    return Arrays.stream(kept).mapToDouble(row -> values[row]).toArray();
  }
}
