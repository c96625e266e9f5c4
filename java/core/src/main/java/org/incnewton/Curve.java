package org.incnewton;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.incnewton.internal.curve.CurveSolver;
import org.incnewton.internal.curve.FormulaCurve;
import org.incnewton.internal.curve.NamedConstraints;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;

/**
 * A formula f to fit to data, by minimising Σ w ρ(f + offset − y). It is immutable.
 *
 * <pre>{@code
 * Curve curve = Curve.of("top * (1 - exp(-rate * x))", "top", "rate");
 * CurveFit fit = curve.fit(Dataset.dense(rows, y));
 * }</pre>
 *
 * <p>Every name that is not a parameter is a column, as {@link Dataset#withColumnNames} names it. A
 * data set of one column needs no name. For residuals written in Java, see {@link LeastSquares}.
 */
public final class Curve {
  private final FormulaCurve formula;
  private final NamedConstraints constraints;
  private final RobustLoss loss;
  private final IncrementalNewton solver;

  private Curve(
      FormulaCurve formula,
      NamedConstraints constraints,
      RobustLoss loss,
      IncrementalNewton solver) {
    this.constraints = constraints;
    this.formula = formula;
    this.loss = loss;
    this.solver = solver;
  }

  /**
   * Parses a formula.
   *
   * @param parameters the names to fit, in the order that starts and results have. If there are
   *     none, they are the names that are not columns of the data set, in order of appearance
   * @throws InvalidInputException with the position of a syntax error
   */
  public static Curve of(String formula, String... parameters) {
    return new Curve(
        new FormulaCurve(formula, List.of(parameters)),
        NamedConstraints.NONE,
        RobustLoss.none(),
        IncrementalNewton.create());
  }

  /**
   * Holds a parameter at a value, whatever its start. It keeps its place in starts and results, and
   * has no standard error.
   */
  public Curve withFixed(String parameter, double value) {
    return new Curve(
        formula, constraints.withFixed(Objects.requireNonNull(parameter), value), loss, solver);
  }

  /**
   * Keeps a parameter within bounds, either of which may be infinite. A start outside them is moved
   * to the nearer. {@link Method#INCREMENTAL} takes no bounds.
   */
  public Curve withBounds(String parameter, double lower, double upper) {
    return new Curve(
        formula,
        constraints.withBounds(Objects.requireNonNull(parameter), lower, upper),
        loss,
        solver);
  }

  /** Limits the pull of outliers. The default is plain least squares. */
  public Curve withLoss(RobustLoss newLoss) {
    return new Curve(formula, constraints, Objects.requireNonNull(newLoss), solver);
  }

  /**
   * For the default method, the solver's tolerance is here the step at which to stop, in standard
   * errors. {@link Method#INCREMENTAL} is incremental Gauss-Newton: EKF with unit steps, and EKF-S
   * with the variable rule.
   */
  public Curve withSolver(IncrementalNewton newSolver) {
    return new Curve(formula, constraints, loss, Objects.requireNonNull(newSolver));
  }

  /**
   * The columns that the formula reads, in order of appearance; with no parameters named, all its
   * names.
   */
  public List<String> columns() {
    return formula.columns();
  }

  /**
   * Fits from a starting value for each parameter, or with none, from a start that it searches for.
   * A start that leads to no minimum gives way to the search, with a {@link Summary#warnings
   * warning}.
   *
   * @throws InvalidInputException naming the row, if the formula is not finite at the start
   */
  public CurveFit fit(Dataset data, double... start) {
    LabelledRows rows = LabelledRows.of(data);
    return new CurveFit(
        solver
            .settings()
            .run(
                () ->
                    CurveSolver.solve(
                        () -> loss.tasks().of(formula.on(rows), constraints, rows, start),
                        solver.settings())));
  }

  /**
   * Fits from starting values for some parameters, by name, and searches for the others.
   *
   * @throws InvalidInputException if the data, the start or the bounds do not suit the formula
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public CurveFit fit(Dataset data, Map<String, Double> start) {
    LabelledRows rows = LabelledRows.of(data);
    return new CurveFit(
        solver
            .settings()
            .run(
                () ->
                    CurveSolver.solve(
                        () -> loss.tasks().of(formula.on(rows), constraints, rows, start),
                        solver.settings())));
  }

  /**
   * The curve at each row, with its offset. The labels are ignored.
   *
   * @throws InvalidInputException if the columns or the parameters are not those of the formula
   */
  public double[] predict(Dataset data, double... parameters) {
    LabelledRows rows = LabelledRows.of(data);
    FormulaCurve bound = formula.on(rows);
    Checks.sameCount("values", parameters.length, "parameters", bound.parameters().size());
    return bound.values(rows, parameters);
  }
}
