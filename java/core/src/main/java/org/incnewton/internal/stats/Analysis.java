package org.incnewton.internal.stats;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Backends;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.FormulaLoss;
import org.incnewton.internal.family.ResponseFamily;
import org.incnewton.internal.fit.NullFit;
import org.incnewton.internal.glm.AbsorbedCategories;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.ScaleWarnings;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.span.RowSpan;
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

  /** With fewer clusters than this, their errors are apt to be too small. */
  private static final int FEW_CLUSTERS = 30;

  private final GlmTask task;
  private final GlmSpec spec;
  private final Fit fit;
  private final double[] point;
  private final SolverSettings settings;
  private final Residuals.Sums sums;
  private final boolean copies;
  private final boolean sandwich;
  private final double nullDeviance;
  private final List<String> warnings = new ArrayList<>();

  /** Null where the rows stream. */
  private final @Nullable Residuals residuals;

  private final @Nullable RowClusters clusters;

  /** The absorbed categories whose levels nothing holds back, and their columns. */
  private final List<RowClusters.Grouping> absorbed = new ArrayList<>();

  private final BitSet absorbedColumns = new BitSet();

  /** The columns of all absorbed categories, which are the last. */
  private final int hiddenColumns;

  /** The columns whose coefficients are not estimated: dependent, or resting on a bound. */
  private final int[] held;

  private double[] errors;
  private double parameters;
  private double testFreedom;
  private @Nullable MarginSpread marginSpread;

  /** Why there are no standard errors, if there are none. */
  private @Nullable String obstacle;

  /**
   * The fit to judge.
   *
   * @param point for each output, the intercept and then the coefficients
   * @param loss the objective without its penalty
   * @param ownParameter whether the fit estimated its family's parameter too
   */
  public record Fit(
      double[] point,
      boolean converged,
      int[] dependentColumns,
      long rows,
      double loss,
      boolean ownParameter) {}

  /**
   * What is asked.
   *
   * @param clusters for each way of clustering and each of the task's rows, a number that names it
   */
  public record Request(boolean robust, boolean precisionWeights, int[][] clusters) {}

  public Analysis(GlmTask task, Fit fit, Request request, SolverSettings settings) {
    this.task = task;
    this.fit = fit;
    this.settings = settings;
    point = fit.point();
    spec = task.spec();
    clusters = request.clusters.length == 0 ? null : new RowClusters(request.clusters);
    sandwich = request.robust || clusters != null || !spec.loss().family().isLikelihood();
    // The weight of a proportion is its number of trials, and the row is one observation.
    copies = !request.precisionWeights && !task.response().proportions();
    LabelledRows rows = task.rows().resident().orElse(null);
    residuals = rows == null ? null : Residuals.of(task, point, copies, settings);
    sums = residuals == null ? sumsAt(task, point) : residuals.sums;
    checkSameRows(task, fit, sums);
    hiddenColumns = new AbsorbedCategories(task).columns();
    if (rows != null && rows.design() instanceof CodedColumns coded) {
      for (int k : new AbsorbedCategories(task).free()) {
        absorbed.add(RowClusters.numbered(coded.codes()[k]));
        absorbedColumns.set(coded.firstColumns()[k], coded.firstColumns()[k + 1]);
      }
    }
    held = IntStream.concat(Arrays.stream(fit.dependentColumns()), onBounds()).distinct().toArray();
    GlmTask bare = task.withColumns(new int[0]);
    nullDeviance = sumsAt(bare, NullFit.of(bare, new int[0], settings)).deviance();
    errors = new double[point.length];
    Arrays.fill(errors, Double.NaN);
    parameters = countParameters();
    boolean student = !sandwich && spec.loss().family().hasDispersion();
    testFreedom = student ? residualFreedom() : Double.POSITIVE_INFINITY;
    obstacle = obstacleOfFit();
    if (obstacle == null) {
      double spanned = (double) task.rows().counts().rows() * task.response().outputs();
      double size = isSpanned() ? spanned : hiddenColumns > 0 ? 0 : point.length;
      double flops = size * size * (task.rows().counts().rows() + 2 * size);
      Backends.run(settings, flops, choice -> findErrors(choice.backend()));
    }
    if (obstacle != null) {
      parameters = spec.l2() > 0 ? Double.NaN : parameters;
    }
  }

  private Residuals.Sums sumsAt(GlmTask of, double[] at) {
    return Residuals.sum(spec.loss(), of.rows().source(), at, copies, settings.threads());
  }

  /** Refuses other rows than the fit's, which must be in memory. It takes a pass. */
  public static void checkSameRows(GlmTask task, Fit fit, SolverSettings settings) {
    checkSameRows(task, fit, Residuals.of(task, fit.point(), true, settings).sums);
  }

  /** Other rows would have another loss at the fit's point. */
  private static void checkSameRows(GlmTask task, Fit fit, Residuals.Sums sums) {
    double[] point = fit.point();
    long rows = task.rows().counts().total();
    double size = Math.abs(fit.loss()) + task.penalty().value(point) + Math.abs(task.leastLoss());
    if (rows != fit.rows()) {
      throw new InvalidInputException(
          "these are not the rows that were fitted: there are "
              + rows
              + ", and the fit had "
              + fit.rows());
    } else if (Math.abs(sums.loss() - fit.loss())
        > SAME_LOSS * size + lossOfRounding(task, point, sums)) {
      throw new InvalidInputException(
          "these are not the rows that were fitted: the model's loss on them is "
              + sums.loss()
              + ", and was "
              + fit.loss());
    }
  }

  /** How far the loss can move when each margin is summed in another order. */
  private static double lossOfRounding(GlmTask task, double[] point, Residuals.Sums sums) {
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
    double columns = width - 1.0 - absorbedColumns.cardinality();
    columns -= (double) Arrays.stream(held).filter(j -> !absorbedColumns.get(j)).count();
    return columns * free + (absorbed.isEmpty() ? intercepts : SmallSample.parametersOf(absorbed));
  }

  private @Nullable String obstacleOfFit() {
    if (!fit.converged()) {
      return "the fit did not reach an optimum";
    } else if (spec.l1() > 0) {
      return L1_HAS_NONE;
    } else if (spec.hasManyClasses() && spec.penalty().hasBounds()) {
      return "bounds on several classes leave their differences no simple variance";
    } else if (new ScaleWarnings(task).hasOnlyOutliers(point)) {
      return "delta is so far below the noise that nearly every row counts as an outlier";
    } else if (clusters != null && clusters.fewest() < 2) {
      return "every row lies in one cluster";
    }
    return spec.loss().family() instanceof FormulaLoss ? FORMULA_HAS_NONE : null;
  }

  /** Sets the errors and the parameters, or the obstacle. */
  private boolean findErrors(Backend backend) {
    task.keepOn(backend);
    Estimate estimate = new Estimate(task, point, held);
    SpanCovariance span =
        isSpanned() ? new SpanCovariance(estimate, sandwich, backend, settings.threads()) : null;
    estimate = span == null ? estimate : span.reduced;
    boolean fits = DenseInformation.fits(estimate.task(), sandwich, backend);
    ErrorPlan plan = ErrorPlan.of(estimate.task(), sandwich, fits);
    if (plan.eliminated() == null && !fits) {
      return decline(
          "the information matrix of " + point.length + " unknowns does not fit in memory");
    }
    Monitor monitor = new Monitor(settings);
    monitor.noteIfSlow(plan.work(), plan::description);
    try (Information information = open(estimate, plan.eliminated(), backend)) {
      if (!information.factor()) {
        return decline("the information matrix is singular at the optimum");
      }
      if (sandwich) {
        information.addScores(clusters);
      }
      boolean twoWay = span == null && clusters != null && clusters.isTwoWay();
      boolean predicts = span == null && hiddenColumns == 0 && !plan.omitsLevels() && hasMean();
      boolean whole = !spec.hasManyClasses() && (twoWay || predicts);
      Covariance covariance = new Covariance(information, sandwich, plan.wanted(), whole);
      if (!find(covariance, span, monitor)) {
        return decline("the caller stopped the work");
      }
      if (twoWay) {
        covariance.repair();
      }
      warnOf(plan, covariance);
      return keepErrors(covariance, span, predicts);
    }
  }

  /** A fit with few coefficients keeps their whole covariance, which a span does not give. */
  private boolean isSpanned() {
    return point.length - hiddenColumns > MarginSpread.MOST_COEFFICIENTS
        && RowSpan.paysForInverse(task);
  }

  /** Says whether it was left to finish. */
  private static boolean find(
      Covariance covariance, @Nullable SpanCovariance span, Monitor monitor) {
    boolean[] stopped = {false};
    DoublePredicate proceeds =
        share -> {
          monitor.report(Double.NaN, Double.NaN, share);
          stopped[0] |= monitor.cancelled();
          return !stopped[0];
        };
    if (span == null) {
      covariance.find(proceeds, null);
    } else {
      covariance.find(share -> proceeds.test(share / 2), span::take);
      if (!stopped[0]) {
        span.expand(covariance.deviations(1), share -> proceeds.test((1 + share) / 2));
      }
    }
    return !stopped[0];
  }

  private Information open(Estimate of, @Nullable CodedColumns eliminated, Backend backend) {
    int threads = settings.threads();
    if (!spec.loss().rowsAreIndependent()) {
      return new CoupledInformation(of.task(), of.point(), copies, of.held(), backend, threads);
    }
    return eliminated == null || residuals == null
        ? new DenseInformation(of, of.task() == task ? residuals : null, copies, backend, threads)
        : new EliminatedInformation(of.task(), eliminated, residuals, of.held(), backend, threads);
  }

  private boolean hasMean() {
    return !spec.hasManyClasses()
        && spec.loss().rowsAreIndependent()
        && (spec.loss().family().isLikelihood() || !spec.loss().labels().areClasses());
  }

  private void warnOf(ErrorPlan plan, Covariance covariance) {
    if (clusters != null && clusters.fewest() < FEW_CLUSTERS) {
      warnings.add(
          "there are only "
              + clusters.fewest()
              + " clusters, and with fewer than about "
              + FEW_CLUSTERS
              + " the standard errors tend to be too small");
    }
    if (covariance.wasRepaired()) {
      warnings.add(
          "clustering two ways gave a covariance with negative eigenvalues, which were raised to 0");
    }
    if (plan.omitsLevels()) {
      warnings.add(
          "the levels of the largest categories have no standard errors, because each takes a solve;"
              + " withAbsorbed leaves them out of the table");
    }
  }

  private boolean keepErrors(
      Covariance covariance, @Nullable SpanCovariance span, boolean predicts) {
    parameters -= covariance.shrinkage() + (span == null ? 0 : span.shrinkage());
    ResponseFamily family = spec.loss().family();
    // The corrections count rows as observations, which rows that are compared are not.
    boolean corrected =
        spec.loss().rowsAreIndependent() && (clusters != null || !absorbed.isEmpty());
    if ((sandwich || corrected || family.hasDispersion()) && !(residualFreedom() > 0)) {
      return decline(
          sums.observations() < fit.rows()
              ? "the weights count copies of rows, and add up to no more than the parameters; they may be precision weights"
              : "there are no more rows than parameters");
    }
    double multiple = sandwich ? 1 : dispersion();
    double freedom = sandwich ? Double.POSITIVE_INFINITY : residualFreedom();
    if (corrected) {
      SmallSample sample = SmallSample.of(sums.observations(), parameters, absorbed, clusters);
      multiple *= sample.multiple(sandwich, spec.loss().isQuadratic());
      freedom = sample.freedom();
    }
    testFreedom =
        family.hasDispersion() || !family.isLikelihood() ? freedom : Double.POSITIVE_INFINITY;
    errors = span == null ? covariance.deviations(multiple) : span.deviations(multiple);
    if (hiddenColumns > 0) {
      errors[0] = Double.NaN;
      Arrays.fill(errors, errors.length - hiddenColumns, errors.length, Double.NaN);
    }
    if (predicts) {
      double noise = spec.loss().isQuadratic() ? dispersion() : Double.NaN;
      marginSpread = covariance.marginSpread(multiple, testFreedom, noise);
    }
    return true;
  }

  private boolean decline(String reason) {
    obstacle = reason;
    return false;
  }

  /** The results, which keep nothing of the data. */
  public Statistics statistics() {
    ResponseFamily.FitTotals totals =
        new ResponseFamily.FitTotals(
            sums.loss(), sums.deviance(), sums.weight(), sums.observations());
    double counted = parameters + (fit.ownParameter() ? 1 : 0);
    boolean bounded = obstacle == null && held.length > fit.dependentColumns().length;
    return new Statistics(
        point,
        errors,
        obstacle == null,
        obstacle == null && !task.penalty().penalisesAny(),
        testFreedom,
        sums.deviance(),
        nullDeviance,
        // A partial likelihood has no variance function for one to multiply.
        spec.loss().rowsAreIndependent() ? dispersion() : Double.NaN,
        spec.loss().family().partialAic(totals) + 2 * (sums.constants() + counted),
        residualFreedom(),
        meaning()
            + (bounded
                ? " A coefficient that rests on a bound has none, and the others' take it as fixed."
                : ""),
        List.copyOf(warnings),
        hiddenColumns,
        marginSpread);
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
    boolean penalised = task.penalty().penalisesAny();
    if (obstacle != null) {
      return "There are no standard errors: " + obstacle + ".";
    } else if (penalised && sandwich) {
      return "Standard errors are "
          + (clusters == null ? "robust (sandwich)" : "clustered")
          + ": the spread of the shrunken estimates from"
          + " sample to sample. They leave out the ridge's bias, so there are no p-values.";
    } else if (penalised) {
      return "Standard errors are posterior standard deviations, with the ridge read as a normal"
          + " prior. The intervals are credible intervals, and there are no p-values.";
    } else if (clusters != null) {
      return "Standard errors are clustered "
          + (clusters.isTwoWay() ? "two ways, the smaller with " : "in ")
          + clusters.fewest()
          + " clusters: they assume only that the clusters are independent.";
    }
    return sandwich
        ? "Standard errors are robust (sandwich, "
            + (absorbed.isEmpty() ? "HC0" : "HC1")
            + "): they assume independent rows, but no variance."
        : "Standard errors are model-based, from the "
            + (spec.loss().rowsAreIndependent()
                ? "expected information."
                : "observed information of the partial likelihood.");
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
      String meaning,
      List<String> warnings,
      int absorbedColumns,
      @Nullable MarginSpread marginSpread) {}
}
