package org.incnewton.internal.curve;

import java.util.Arrays;
import java.util.BitSet;
import org.incnewton.internal.spi.CurveLoss.Weighting;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/**
 * The covariance s² (JᵀWJ)⁻¹ of a fit. With m rows and rank n, s² is Σ w ρ′² / (m − n) divided by
 * the square of the mean ρ″. That is Huber's estimate for a robust loss, and the usual one for the
 * square.
 *
 * @param errors the roots of its diagonal, which stay finite where it overflows
 * @param scatter s
 * @param undetermined the parameters that can change without changing the fit; their rows and
 *     columns of the covariance are NaN
 * @param atBounds the parameters that a bound holds. They have NaN too, and the others' errors are
 *     those with these fixed
 */
public record Uncertainty(
    double[][] covariance,
    double[] errors,
    double scatter,
    int degreesOfFreedom,
    int[] undetermined,
    int[] atBounds) {
  /** A parameter takes part in a dependence when it makes up more than this share of a column. */
  private static final double PART = 1e-6;

  static Uncertainty unknown(CurveTask task) {
    int n = task.start().length;
    return unknown(n, Math.max(0, task.problem().rows() - n), new int[0], new int[0]);
  }

  private static Uncertainty unknown(int n, int freedom, int[] undetermined, int[] atBounds) {
    double[] errors = new double[n];
    Arrays.fill(errors, Double.NaN);
    double[][] covariance = new double[n][];
    Arrays.fill(covariance, errors);
    return new Uncertainty(covariance, errors, Double.NaN, freedom, undetermined, atBounds);
  }

  /** The same with nothing that depends on s. */
  Uncertainty withheld() {
    return unknown(errors.length, degreesOfFreedom, undetermined, atBounds);
  }

  /** That of the parameters multiplied by these. */
  Uncertainty times(double[] units) {
    double[][] scaled = new double[units.length][];
    for (int i = 0; i < units.length; i++) {
      scaled[i] = Vectors.times(covariance[i], units);
      Vectors.scale(scaled[i], units[i]);
    }
    return new Uncertainty(
        scaled, Vectors.times(errors, units), scatter, degreesOfFreedom, undetermined, atBounds);
  }

  static Uncertainty at(double[] point, CurveTask task, Linearization model) {
    int rows = task.problem().rows();
    if (!model.evaluate(RowRange.all(rows), point, Weighting.PLAIN)) {
      return unknown(task);
    }
    model.newtonStep();
    int n = point.length;
    double[][] covariance = new double[n][n];
    for (int j = 0; j < n; j++) {
      covariance[j][j] = 1;
      model.solve(covariance[j]);
    }
    BitSet undetermined = undetermined(model, model.dependent);
    int freedom = Math.max(0, rows - n + model.dependent.cardinality());
    double variance = freedom > 0 ? spread(task, model) / freedom : Double.NaN;
    BitSet unknown = (BitSet) undetermined.clone();
    unknown.or(model.atBounds);
    for (int i = 0; i < n; i++) {
      for (int j = i; j < n; j++) {
        boolean known = !unknown.get(i) && !unknown.get(j);
        covariance[i][j] = known ? variance * covariance[i][j] : Double.NaN;
        covariance[j][i] = covariance[i][j];
      }
    }
    double[] errors = new double[n];
    Arrays.setAll(errors, j -> Math.sqrt(covariance[j][j]));
    return new Uncertainty(
        covariance,
        errors,
        Math.sqrt(variance),
        freedom,
        undetermined.stream().toArray(),
        model.atBounds.stream().toArray());
  }

  private static double spread(CurveTask task, Linearization model) {
    if (!task.robust()) {
      return model.sums.squaredSlopes();
    }
    double mean = model.sums.curvature() / (task.meanWeight() * task.problem().rows());
    return mean > 0 ? model.sums.squaredSlopes() / (mean * mean) : Double.NaN;
  }

  /** The inverse's column for a held parameter is a direction in which no residual changes. */
  static BitSet undetermined(Linearization model, BitSet dependent) {
    BitSet undetermined = (BitSet) dependent.clone();
    for (int held : dependent.stream().filter(j -> model.norms[j] > 0).toArray()) {
      double[] direction = new double[model.norms.length];
      direction[held] = 1;
      model.solve(direction);
      double[] effects = Vectors.times(direction, model.norms);
      for (int j = 0; j < effects.length; j++) {
        if (Math.abs(effects[j]) > PART * effects[held]) {
          undetermined.set(j);
        }
      }
    }
    return undetermined;
  }
}
