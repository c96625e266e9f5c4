package org.incnewton.internal.search;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.formula.BatchEvaluator;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.spi.CurveLoss;
import org.incnewton.internal.vector.Vectors;

/**
 * Variable projection on a sample: the objective as a function of the nonlinear parameters alone,
 * with the linear ones at their best.
 */
final class Projection {
  /** Under a robust loss, the linear parameters are solved for this often, with fresh weights. */
  private static final int REWEIGHTINGS = 3;

  /** A label counts less at first if it is this many median deviations from the median. */
  private static final double FAR = 10;

  private final Expression expression;
  private final int count;
  private final BatchEvaluator basis;
  private final BatchEvaluator slopes;
  private final @Nullable BatchEvaluator loss;
  private final GramSchmidt linear;
  private final double[] firstRoots;
  private final double[] roots;
  private final double[] residuals;
  private double[] solved = new double[0];
  private long evaluations;

  /**
   * Copies the rows.
   *
   * @param robust the loss, unless it is the square
   */
  Projection(Expression expression, CurveRows rows, @Nullable Program robust) {
    this.expression = expression;
    count = rows.count();
    basis = evaluator(expression.basis, rows);
    slopes = evaluator(expression.slopes, rows);
    linear = new GramSchmidt(expression.linear.length, count);
    residuals = new double[count];
    roots = new double[count];
    firstRoots = new double[count];
    Arrays.setAll(firstRoots, i -> Math.sqrt(rows.weight(i)));
    loss = robust == null ? null : new BatchEvaluator(robust, count);
    if (robust != null && loss != null) {
      loss.setUniforms(robust.uniforms(CurveLoss.Weighting.SECANT.arguments()), count);
      Arrays.setAll(loss.input(1), rows::weight);
      discountFarLabels(rows.labels());
    }
  }

  int rows() {
    return count;
  }

  /** The weighted sum of the labels' squares, with wild ones discounted under a robust loss. */
  double labelSquares() {
    double[] labels = basis.input(expression.inputs - 1);
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += firstRoots[i] * labels[i] * firstRoots[i] * labels[i];
    }
    return sum;
  }

  long evaluations() {
    return evaluations;
  }

  /** The nearest point within the bounds, with its linear parameters at their best. */
  Candidate solve(double[] start) {
    evaluations++;
    double[] point = expression.box.clamp(start);
    solved = point;
    for (int j : expression.linear) {
      point[j] = 0;
    }
    basis.setUniforms(expression.basis.uniforms(point), count);
    basis.run(count);
    System.arraycopy(firstRoots, 0, roots, 0, count);
    double objective = loss == null ? squares(point) : reweighted(point, loss);
    for (double value : point) {
      objective = Double.isFinite(value) ? objective : Double.NaN;
    }
    return new Candidate(point, Double.isNaN(objective) ? Double.POSITIVE_INFINITY : objective);
  }

  /**
   * Fills and factors Kaufman's Jacobian: the derivatives in some nonlinear parameters, less what
   * the linear ones can do in their place. One that a bound blocks has none.
   *
   * @param free positions among the nonlinear parameters
   * @return the residuals' coordinates in it, or null if it is not finite
   */
  @Nullable
  double[] linearize(Candidate at, int[] free, GramSchmidt jacobian) {
    if (!Arrays.equals(at.point(), solved)) {
      solve(at.point());
    }
    evaluations++;
    slopes.setUniforms(expression.slopes.uniforms(at.point()), count);
    slopes.run(count);
    for (int k = 0; k < free.length; k++) {
      weigh(slopes.output(free[k]), jacobian.columns[k]);
      linear.remove(jacobian.columns[k]);
      int j = expression.nonlinear[free[k]];
      double value = at.point()[j];
      if (expression.box.blocks(j, value, 0)
          && expression.box.blocks(
              j, value, -GramSchmidt.product(jacobian.columns[k], residuals))) {
        Arrays.fill(jacobian.columns[k], 0);
      }
    }
    return jacobian.factor() ? jacobian.remove(residuals.clone()) : null;
  }

  /**
   * Sets the linear parameters and the weighted residuals, and returns half of their squares. A
   * parameter that passes a bound stays there while the others are solved for again.
   */
  private double squares(double[] point) {
    boolean[] held = new boolean[linear.columns.length];
    for (boolean outside = true; outside; ) {
      weigh(basis.output(0), residuals);
      for (int k = 0; k < held.length; k++) {
        weigh(basis.output(1 + k), linear.columns[k]);
        if (held[k]) {
          Vectors.combine(residuals, point[expression.linear[k]], linear.columns[k], residuals);
          Arrays.fill(linear.columns[k], 0);
        }
      }
      if (!linear.factor()) {
        return Double.NaN;
      }
      double[] multiples = linear.cancel(linear.remove(residuals));
      outside = false;
      for (int k = 0; k < held.length && !outside; k++) {
        int j = expression.linear[k];
        if (!held[k]) {
          point[j] = expression.box.clamp(j, multiples[k]);
          outside = expression.box.excludes(j, multiples[k]);
          held[k] = outside;
        }
      }
    }
    return GramSchmidt.product(residuals, residuals) / 2;
  }

  private double reweighted(double[] point, BatchEvaluator robust) {
    for (int round = 0; round < REWEIGHTINGS; round++) {
      if (round > 0) {
        System.arraycopy(robust.output(CurveLoss.ROOT), 0, roots, 0, count);
      }
      if (!Double.isFinite(squares(point))) {
        return Double.NaN;
      }
      double[] plain = robust.input(0);
      for (int i = 0; i < count; i++) {
        plain[i] = residuals[i] / roots[i];
      }
      robust.run(count);
    }
    double sum = 0;
    for (double value : robust.output(CurveLoss.VALUE)) {
      sum += value;
    }
    return sum;
  }

  /** A few reweightings cannot undo what a wild label does to a first plain solution. */
  private void discountFarLabels(double[] labels) {
    double[] sorted = labels.clone();
    Arrays.sort(sorted);
    double median = sorted[count / 2];
    Arrays.setAll(sorted, i -> Math.abs(labels[i] - median));
    Arrays.sort(sorted);
    double far = FAR * sorted[count / 2];
    for (int i = 0; i < count && far > 0; i++) {
      firstRoots[i] /= Math.max(1, Math.abs(labels[i] - median) / far);
    }
  }

  private void weigh(double[] values, double[] into) {
    for (int i = 0; i < count; i++) {
      into[i] = roots[i] * values[i];
    }
  }

  private static BatchEvaluator evaluator(Program program, CurveRows rows) {
    BatchEvaluator evaluator = new BatchEvaluator(program, rows.count());
    for (int k = 0; k < rows.columns().length; k++) {
      System.arraycopy(rows.columns()[k], 0, evaluator.input(k), 0, rows.count());
    }
    return evaluator;
  }
}
