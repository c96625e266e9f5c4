package org.incnewton.internal.curve;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import org.incnewton.internal.formula.BatchEvaluator;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveProblem.Compiled;
import org.incnewton.internal.spi.CurveProblem.Hosted;
import org.incnewton.internal.spi.RowRange;

/**
 * The size of a curve's residuals, which a robust loss's scale has to suit.
 *
 * @param deviation the weighted median of |r| / 0.6745, which for normal noise is its standard
 *     deviation
 */
record Noise(double deviation, double largest) {
  private static final double NORMAL_QUARTILE = 0.6745;

  /** A scale is absurd when it is this many times the noise, or the noise this many times it. */
  private static final double ABSURD = 20;

  /** A warning needs only a rough median. */
  private static final int ROUGH_ROWS = 4096;

  static Noise at(double[] point, CurveProblem problem) {
    return at(point, problem, RowRange.all(problem.rows()));
  }

  /** The same on a sample, unless the scale is so large that the largest residual matters. */
  static Noise roughlyAt(double[] point, CurveTask task) {
    int rows = task.problem().rows();
    Noise rough = at(point, task.problem(), RowRange.spread(0, Math.min(rows, ROUGH_ROWS), rows));
    return rows > ROUGH_ROWS && rough.isDwarfedBy(task.scale()) ? at(point, task.problem()) : rough;
  }

  /** That of a formula's labels about their median, before anything is fitted. */
  static Noise ofLabels(Compiled formula) {
    double[] labels = formula.columns()[formula.columns().length - 1].clone();
    Arrays.sort(labels);
    double median = labels[labels.length / 2];
    Arrays.setAll(labels, i -> Math.abs(labels[i] - median));
    double[] weights = new double[labels.length];
    Arrays.fill(weights, 1);
    return of(labels, weights);
  }

  /** Whether nearly every row is an outlier, so that too few are left to give standard errors. */
  boolean dwarfs(double scale) {
    return deviation > ABSURD * scale;
  }

  private boolean isDwarfedBy(double scale) {
    return scale > ABSURD * deviation && scale >= largest;
  }

  Optional<String> warning(double scale) {
    if (!dwarfs(scale) && !isDwarfedBy(scale)) {
      return Optional.empty();
    }
    String outcome =
        dwarfs(scale)
            ? "nearly every row counts as an outlier and there are no standard errors"
            : "no row counts as an outlier and the fit is least squares";
    return Optional.of(
        String.format(
            Locale.ROOT,
            "the robust loss has a scale of %.4g, but the noise is about %.4g, so %s; use"
                + " withEstimatedScale()",
            scale,
            deviation,
            outcome));
  }

  private static Noise at(double[] point, CurveProblem problem, RowRange rows) {
    double[] sizes = new double[rows.count()];
    if (problem.residuals() instanceof Compiled formula) {
      sizes =
          BatchEvaluator.values(
              formula.program(), point, formula.columns(), rows.count(), rows::row);
    } else {
      Hosted function = (Hosted) problem.residuals();
      double[] copy = point.clone();
      double[] gradient = new double[point.length];
      Arrays.setAll(sizes, i -> function.evaluate(rows.row(i), copy, gradient));
    }
    double[] weights = new double[sizes.length];
    for (int i = 0; i < sizes.length; i++) {
      sizes[i] = Math.abs(sizes[i]);
      weights[i] = problem.weights() == null ? 1 : problem.weights()[rows.row(i)];
    }
    return of(sizes, weights);
  }

  /** The median is found by bisection among the sorted sizes, since they part from the weights. */
  private static Noise of(double[] sizes, double[] weights) {
    double[] sorted = sizes.clone();
    Arrays.sort(sorted);
    double half = weightUpTo(Double.POSITIVE_INFINITY, sizes, weights) / 2;
    int low = 0;
    for (int high = sorted.length - 1; low < high; ) {
      int middle = (low + high) >>> 1;
      if (weightUpTo(sorted[middle], sizes, weights) > half * (1 + 1e-12)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    boolean between = low > 0 && weightUpTo(sorted[low - 1], sizes, weights) >= half * (1 - 1e-12);
    double median = between ? (sorted[low - 1] + sorted[low]) / 2 : sorted[low];
    return new Noise(median / NORMAL_QUARTILE, sorted[sorted.length - 1]);
  }

  private static double weightUpTo(double size, double[] sizes, double[] weights) {
    double sum = 0;
    for (int i = 0; i < sizes.length; i++) {
      sum += sizes[i] <= size ? weights[i] : 0;
    }
    return sum;
  }
}
