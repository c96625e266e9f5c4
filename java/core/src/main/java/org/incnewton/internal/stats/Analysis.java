package org.incnewton.internal.stats;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.GlmFit;
import org.incnewton.Status;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.FormulaLoss;
import org.incnewton.internal.family.ResponseFamily;
import org.incnewton.internal.glm.Covariance;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.spi.Backend;

/** The statistics of one fit. A figure that does not exist, or cannot be had, is NaN. */
public final class Analysis {
  /** Why a fit with an L1 penalty has no standard errors. */
  public static final String L1_HAS_NONE =
      "an L1 penalty chooses columns and shrinks them, so the usual standard errors would mislead";

  /** Why a loss that is a formula has none. */
  public static final String FORMULA_HAS_NONE =
      "a loss given as a formula need not be convex or a likelihood";

  private final GlmTask task;
  private final GlmSpec spec;
  private final GlmFit fit;
  private final double[] point;
  private final Residuals residuals;
  private final double[] errors;
  private final boolean sandwich;
  private final double nullDeviance;
  private double parameters;

  /** Why there are no standard errors, if there are none. */
  private @Nullable String obstacle;

  /** The point holds the fit's intercept and coefficients for each output. */
  public Analysis(
      GlmTask task,
      GlmFit fit,
      double[] point,
      boolean robust,
      boolean precisionWeights,
      SolverSettings settings) {
    this.task = task;
    this.fit = fit;
    this.point = point;
    spec = task.spec();
    sandwich = robust || !spec.loss().family().isLikelihood();
    // The weight of a proportion is its number of trials, and the row is one observation.
    boolean copies = !precisionWeights && !task.response().proportions();
    double[][] margins = fit.model().margins(task.response().rows());
    residuals = new Residuals(task, row -> margins[row], copies);
    nullDeviance = nullDeviance(settings.threads());
    errors = new double[point.length];
    Arrays.fill(errors, Double.NaN);
    parameters = countParameters();
    obstacle = obstacleOfFit();
    if (obstacle == null) {
      double flops = Math.pow(point.length, 2) * (margins.length + 2.0 * point.length);
      Monitor monitor = new Monitor(settings);
      Backends.run(settings, flops, choice -> findErrors(choice.backend(), monitor));
    }
    if (obstacle != null) {
      Arrays.fill(errors, Double.NaN);
      parameters = spec.l2() > 0 ? Double.NaN : parameters;
    }
  }

  private double nullDeviance(int threads) {
    LabelledRows rows = task.response().rows();
    double[] nullPoint = NullFit.of(task, threads);
    double[] margins = new double[task.response().outputs()];
    return new Residuals(
            task,
            row -> {
              Arrays.setAll(margins, k -> nullPoint[k * (rows.columns() + 1)] + rows.offset(row));
              return margins;
            },
            true)
        .deviance;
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
    return intercepts + (width - 1.0 - fit.dependentColumns().length) * free;
  }

  private @Nullable String obstacleOfFit() {
    if (fit.status() != Status.CONVERGED) {
      return "the fit did not reach an optimum";
    } else if (spec.l1() > 0) {
      return L1_HAS_NONE;
    }
    return spec.loss().family() instanceof FormulaLoss ? FORMULA_HAS_NONE : null;
  }

  /** Sets the errors and the parameters, or the obstacle. */
  private boolean findErrors(Backend backend, Monitor monitor) {
    if (!Covariance.fits(task, sandwich, backend)) {
      return decline(
          "the information matrix of " + point.length + " unknowns does not fit in memory");
    }
    try (Covariance covariance = new Covariance(task, fit.dependentColumns(), backend)) {
      if (!covariance.factor(residuals.information, point)) {
        return decline("the information matrix is singular at the optimum");
      }
      if (sandwich) {
        covariance.addScores(residuals.scores);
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
          residuals.observations < residuals.rows.rows()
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
        obstacle == null && !spec.isPenalised(),
        student ? residualFreedom() : Double.POSITIVE_INFINITY,
        residuals.deviance,
        nullDeviance,
        dispersion(),
        spec.loss()
                .family()
                .partialAic(
                    new ResponseFamily.FitTotals(
                        residuals.loss,
                        residuals.deviance,
                        residuals.totalWeight,
                        residuals.observations))
            + 2 * (residuals.constants + parameters),
        residualFreedom(),
        meaning());
  }

  private double residualFreedom() {
    return residuals.observations - parameters;
  }

  private double dispersion() {
    if (spec.loss().family().hasDispersion()) {
      return residualFreedom() > 0 ? residuals.pearson / residualFreedom() : Double.NaN;
    }
    return spec.loss().family().isLikelihood() ? 1 : Double.NaN;
  }

  private String meaning() {
    if (obstacle != null) {
      return "There are no standard errors: " + obstacle + ".";
    } else if (spec.isPenalised() && sandwich) {
      return "Standard errors are robust (sandwich): the spread of the shrunken estimates from"
          + " sample to sample. They leave out the ridge's bias, so there are no p-values.";
    } else if (spec.isPenalised()) {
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
