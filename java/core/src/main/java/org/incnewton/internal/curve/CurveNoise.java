package org.incnewton.internal.curve;

import java.util.Arrays;
import org.incnewton.internal.data.Noise;
import org.incnewton.internal.formula.BatchEvaluator;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveProblem.Compiled;
import org.incnewton.internal.spi.CurveProblem.Hosted;
import org.incnewton.internal.spi.RowRange;

/** Measures the {@link Noise} of a curve's residuals. */
final class CurveNoise {
  private CurveNoise() {}

  static Noise at(double[] point, CurveProblem problem) {
    return at(point, problem, RowRange.all(problem.rows()));
  }

  /** The same on a sample, unless the scale is so large that the largest residual matters. */
  static Noise roughlyAt(double[] point, CurveTask task) {
    int rows = task.problem().rows();
    Noise rough =
        at(point, task.problem(), RowRange.spread(0, Math.min(rows, Noise.ROUGH_ROWS), rows));
    return rows > Noise.ROUGH_ROWS && rough.isDwarfedBy(task.scale())
        ? at(point, task.problem())
        : rough;
  }

  /** That of a formula's labels about their median, before anything is fitted. */
  static Noise ofLabels(Compiled formula) {
    double[] labels = formula.columns()[formula.columns().length - 1].clone();
    Arrays.sort(labels);
    double median = labels[labels.length / 2];
    Arrays.setAll(labels, i -> Math.abs(labels[i] - median));
    double[] weights = new double[labels.length];
    Arrays.fill(weights, 1);
    return Noise.of(labels, weights);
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
    return Noise.of(sizes, weights);
  }
}
