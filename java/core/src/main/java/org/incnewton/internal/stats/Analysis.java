package org.incnewton.internal.stats;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.family.FormulaLoss;
import org.incnewton.internal.family.ResponseFamily;
import org.incnewton.internal.fit.NullFit;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Scaling;

/** The statistics of one fit. A figure that does not exist, or cannot be had, is NaN. */
public final class Analysis {
  /** Why a fit with an L1 penalty has no standard errors. */
  public static final String L1_HAS_NONE =
      "an L1 penalty chooses columns and shrinks them, so the usual standard errors would mislead";

  /** Why a loss that is a formula has none. */
  public static final String FORMULA_HAS_NONE =
      "a loss given as a formula need not be convex or a likelihood";

  /** Two sums of the same rows' losses differ by far less than this share. */
  private static final double SAME_LOSS = 1e-9;

  private final GlmTask task;
  private final GlmSpec spec;
  private final Fit fit;
  private final double[] point;
  private final Residuals.Sums sums;
  private final boolean copies;

  /** The columns whose coefficients are not estimated: dependent, or resting on a bound. */
  private final int[] held;

  private final double[] errors;
  private final boolean sandwich;
  private final double nullDeviance;
  private double parameters;

  /** Why there are no standard errors, if there are none. */
  private @Nullable String obstacle;

  /**
   * The fit to judge.
   *
   * @param point for each output, the intercept and then the coefficients
   * @param loss the objective without its penalty
   */
  public record Fit(
      double[] point, boolean converged, int[] dependentColumns, long rows, double loss) {}

  public Analysis(
      GlmTask task, Fit fit, boolean robust, boolean precisionWeights, SolverSettings settings) {
    this.task = task;
    this.fit = fit;
    point = fit.point();
    spec = task.spec();
    sandwich = robust || !spec.loss().family().isLikelihood();
    // The weight of a proportion is its number of trials, and the row is one observation.
    copies = !precisionWeights && !task.response().proportions();
    sums = sumsAt(point);
    checkSameRows();
    held = IntStream.concat(Arrays.stream(fit.dependentColumns()), onBounds()).toArray();
    nullDeviance = sumsAt(NullFit.of(task, new int[0], settings)).deviance();
    errors = new double[point.length];
    Arrays.fill(errors, Double.NaN);
    parameters = countParameters();
    obstacle = obstacleOfFit();
    if (obstacle == null) {
      double flops = Math.pow(point.length, 2) * (task.rows().counts().rows() + 2.0 * point.length);
      Monitor monitor = new Monitor(settings);
      Backends.run(settings, flops, choice -> findErrors(choice.backend(), monitor));
    }
    if (obstacle != null) {
      Arrays.fill(errors, Double.NaN);
      parameters = spec.l2() > 0 ? Double.NaN : parameters;
    }
  }

  private Residuals.Sums sumsAt(double[] at) {
    return Residuals.sum(spec.loss(), task.rows().source(), at, task.response().outputs(), copies);
  }

  /** Other rows would have another loss at the fit's point. */
  private void checkSameRows() {
    long rows = task.rows().counts().total();
    double size = Math.abs(fit.loss()) + task.penalty().value(point) + Math.abs(task.leastLoss());
    if (rows != fit.rows()) {
      throw new InvalidInputException(
          "these are not the rows that were fitted: there are "
              + rows
              + ", and the fit had "
              + fit.rows());
    } else if (Math.abs(sums.loss() - fit.loss()) > SAME_LOSS * size + lossOfRounding()) {
      throw new InvalidInputException(
          "these are not the rows that were fitted: the model's loss on them is "
              + sums.loss()
              + ", and was "
              + fit.loss());
    }
  }

  /** How far the loss can move when each margin is summed in another order. */
  private double lossOfRounding() {
    Scaling scaling = task.columns().scaling();
    double largest = 0;
    for (int at = 0; at < point.length; at++) {
      int j = at % task.model().width() - 1;
      largest +=
          Math.abs(point[at])
              * (j < 0 ? 1 : Math.abs(scaling.centers()[j]) + 2 / scaling.scales()[j]);
    }
    double error = 4 * Math.ulp(largest);
    return error * (sums.slopes() + error * sums.weight());
  }

  private IntStream onBounds() {
    Penalty penalty = task.penalty();
    return IntStream.range(0, task.columnCount())
        .filter(j -> point[1 + j] == penalty.lower(j) || point[1 + j] == penalty.upper(j));
  }

  /** A lasso's degrees of freedom are its non-zeros. One class always follows from the others. */
  private double countParameters() {
    int outputs = task.response().outputs();
    int width = point.length / outputs;
    int free = Math.max(1, outputs - 1);
    int intercepts = spec.intercept() ? free : 0;
    if (spec.l1() > 0) {
      return intercepts
          + (double)
              IntStream.range(0, point.length).filter(j -> j % width > 0 && point[j] != 0).count();
    }
    return intercepts + (width - 1.0 - held.length) * free;
  }

  private @Nullable String obstacleOfFit() {
    if (!fit.converged()) {
      return "the fit did not reach an optimum";
    } else if (spec.l1() > 0) {
      return L1_HAS_NONE;
    } else if (spec.hasManyClasses() && spec.penalty().hasBounds()) {
      return "bounds on several classes leave their differences no simple variance";
    }
    return spec.loss().family() instanceof FormulaLoss ? FORMULA_HAS_NONE : null;
  }

  /** Sets the errors and the parameters, or the obstacle. */
  private boolean findErrors(Backend backend, Monitor monitor) {
    if (!Covariance.fits(task, sandwich, backend)) {
      return decline(
          "the information matrix of " + point.length + " unknowns does not fit in memory");
    }
    try (Covariance covariance = new Covariance(task, point, copies, held, backend)) {
      if (!covariance.factor()) {
        return decline("the information matrix is singular at the optimum");
      }
      if (sandwich) {
        covariance.addScores();
      }
      for (int j = 0; j < errors.length; j++) {
        if (monitor.cancelled()) {
          return decline("the caller stopped the work");
        }
        errors[j] = covariance.deviation(j);
      }
      parameters -= covariance.shrinkage();
    }
    if ((sandwich || spec.loss().family().hasDispersion()) && !(residualFreedom() > 0)) {
      return decline(
          sums.observations() < fit.rows()
              ? "the weights count copies of rows, and add up to no more than the parameters; they may be precision weights"
              : "there are no more rows than parameters");
    }
    double scale = sandwich ? 1 : Math.sqrt(dispersion());
    Arrays.setAll(errors, j -> scale * errors[j]);
    return true;
  }

  private boolean decline(String reason) {
    obstacle = reason;
    return false;
  }

  /** The results, which keep nothing of the data. */
  public Statistics statistics() {
    boolean student = !sandwich && spec.loss().family().hasDispersion();

    return new Statistics(
        point,
        errors,
        obstacle == null,
        obstacle == null && !task.penalty().penalisesAny(),
        student ? residualFreedom() : Double.POSITIVE_INFINITY,
        sums.deviance(),
        nullDeviance,
        dispersion(),
        spec.loss()
                .family()
                .partialAic(
                    new ResponseFamily.FitTotals(
                        sums.loss(), sums.deviance(), sums.weight(), sums.observations()))
            + 2 * (sums.constants() + parameters),
        residualFreedom(),
        meaning()
            + (obstacle == null && held.length > fit.dependentColumns().length
                ? " A coefficient that rests on a bound has none, and the others' take it as fixed."
                : ""));
  }

  private double residualFreedom() {
    return sums.observations() - parameters;
  }

  private double dispersion() {
    if (spec.loss().family().hasDispersion()) {
      return residualFreedom() > 0 ? sums.pearson() / residualFreedom() : Double.NaN;
    }
    return spec.loss().family().isLikelihood() ? 1 : Double.NaN;
  }

  private String meaning() {
    if (obstacle != null) {
      return "There are no standard errors: " + obstacle + ".";
    } else if (task.penalty().penalisesAny() && sandwich) {
      return "Standard errors are robust (sandwich): the spread of the shrunken estimates from"
          + " sample to sample. They leave out the ridge's bias, so there are no p-values.";
    } else if (task.penalty().penalisesAny()) {
      return "Standard errors are posterior standard deviations, with the ridge read as a normal"
          + " prior. The intervals are credible intervals, and there are no p-values.";
    }
    return sandwich
        ? "Standard errors are robust (sandwich, HC0): they assume independent rows, but no variance."
        : "Standard errors are model-based, from the expected information.";
  }

  /**
   * See {@link org.incnewton.CoefficientTable}.
   *
   * @param tested whether there are test statistics and p-values
   * @param testFreedom those of Student's t; infinite for the normal distribution
   */
  public record Statistics(
      double[] estimates,
      double[] errors,
      boolean hasErrors,
      boolean tested,
      double testFreedom,
      double deviance,
      double nullDeviance,
      double dispersion,
      double aic,
      double residualFreedom,
      String meaning) {}
}
