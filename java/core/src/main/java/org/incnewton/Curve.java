package org.incnewton;

import java.util.List;
import java.util.Objects;
import org.incnewton.internal.curve.CurveSolver;
import org.incnewton.internal.curve.FormulaCurve;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;

/**
 * A formula f to fit to data, by minimising Σ w ρ(f + offset − y). It is immutable.
 *
 * <pre>{@code
 * Curve curve = Curve.of("top * (1 - exp(-rate * x))", "top", "rate");
 * CurveFit fit = curve.fit(Dataset.dense(rows, y), 500, 1e-4);
 * }</pre>
 *
 * <p>Every name that is not a parameter is a column, as {@link Dataset#withColumnNames} names it. A
 * data set of one column needs no name. For residuals written in Java, see {@link LeastSquares}.
 */
public final class Curve {
  private final FormulaCurve formula;
  private final RobustLoss loss;
  private final IncrementalNewton solver;

  private Curve(FormulaCurve formula, RobustLoss loss, IncrementalNewton solver) {
    this.formula = formula;
    this.loss = loss;
    this.solver = solver;
  }

  /**
   * Parses a formula.
   *
   * @param parameters the names to fit, in the order that starts and results have
   * @throws InvalidInputException with the position of a syntax error
   */
  public static Curve of(String formula, String... parameters) {
    return new Curve(
        new FormulaCurve(formula, List.of(parameters)),
        RobustLoss.none(),
        IncrementalNewton.create());
  }

  /** Limits the pull of outliers. The default is plain least squares. */
  public Curve withLoss(RobustLoss newLoss) {
    return new Curve(formula, Objects.requireNonNull(newLoss), solver);
  }

  /**
   * For the default method, the solver's tolerance is here the step at which to stop, in standard
   * errors. {@link Method#INCREMENTAL} is incremental Gauss-Newton: EKF with unit steps, and EKF-S
   * with the variable rule.
   */
  public Curve withSolver(IncrementalNewton newSolver) {
    return new Curve(formula, loss, Objects.requireNonNull(newSolver));
  }

  /** The columns that the formula reads, in order of appearance. */
  public List<String> columns() {
    return formula.columns();
  }

  /**
   * Fits from a starting value for each parameter.
   *
   * @throws InvalidInputException naming the row, if the formula is not finite at the start
   */
  public CurveFit fit(Dataset data, double... start) {
    return new CurveFit(
        CurveSolver.solve(
            () -> loss.tasks().of(formula, LabelledRows.of(data), start), solver.settings()));
  }

  /** The curve at each row, with its offset. The labels are ignored. */
  public double[] predict(Dataset data, double... parameters) {
    Checks.sameCount("values", parameters.length, "parameters", formula.parameters().size());
    return formula.values(LabelledRows.of(data), parameters);
  }
}
