package org.incnewton.internal.cpu;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.formula.BatchEvaluator;
import org.incnewton.internal.spi.CurveLoss;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveProblem.Compiled;
import org.incnewton.internal.spi.CurveProblem.Hosted;
import org.incnewton.internal.spi.RowRange;

/** One thread's pass over rows of a curve. A batch is held by column, so every loop is long. */
final class CurveBatch {
  /** The outputs of a {@link CurveLoss} before this one are simply summed. */
  static final int SUMS = CurveLoss.SLOPE;

  private static final int CAPACITY = 512;

  /** A sum of squares below this has lost digits, and its reflection would not be orthogonal. */
  private static final double LEAST_SQUARES = 1e-290;

  /** What is the same for every row of a pass. */
  record Point(double[] parameters, double[] curveUniforms, double[] lossUniforms) {
    static Point of(CurveProblem problem, double[] parameters, CurveLoss.Weighting weighting) {
      return new Point(
          parameters,
          problem.residuals() instanceof Compiled compiled
              ? compiled.program().uniforms(parameters)
              : parameters,
          problem.loss().uniforms(weighting.arguments()));
    }
  }

  /** A chunk's sums, and at most n rows z whose Σ z zᵀ is the chunk's curvature. */
  record Part(double[] sums, double[] gradient, double[][] rows) {}

  private final CurveProblem problem;
  private final RowKernels kernels;
  private final int n;
  private final @Nullable BatchEvaluator curve;
  private final BatchEvaluator loss;
  private final double[] ones = new double[CAPACITY];
  private final double[][] summed = new double[SUMS][];
  private final double[][] jacobian;
  private final double[][] products;
  private final double[][] vector = new double[1][];

  /** The weighted Jacobian, last column first: those still to be reflected are then a prefix. */
  private final double[][] panel;

  CurveBatch(CurveProblem problem, RowKernels kernels) {
    this.problem = problem;
    this.kernels = kernels;
    n = problem.parameters();
    BatchEvaluator evaluator =
        problem.residuals() instanceof Compiled compiled
            ? new BatchEvaluator(compiled.program(), CAPACITY)
            : null;
    curve = evaluator;
    loss = new BatchEvaluator(problem.loss(), CAPACITY);
    jacobian = new double[n][];
    Arrays.setAll(
        jacobian, j -> evaluator == null ? new double[CAPACITY] : evaluator.output(1 + j));
    Arrays.setAll(summed, loss::output);
    Arrays.fill(ones, 1);
    products = new double[1][Math.max(n, SUMS)];
    panel = new double[n][CAPACITY];
  }

  /** Evaluates the positions from {@code from} to {@code to}. */
  Part reduce(RowRange rows, int from, int to, Point point) {
    int longest = Math.min(CAPACITY, to - from);
    if (curve != null) {
      curve.setUniforms(point.curveUniforms(), longest);
    }
    loss.setUniforms(point.lossUniforms(), longest);
    boolean few = to - from <= Math.min(n, CAPACITY);
    Part part = new Part(new double[SUMS], new double[n], new double[few ? longest : n][n]);
    for (int first = from; first < to; first += CAPACITY) {
      int count = Math.min(CAPACITY, to - first);
      double[] slope = evaluate(rows, first, count, point.parameters());
      for (int j = 0; j < n; j++) {
        part.gradient()[j] += slope[j];
        multiply(jacobian[j], loss.output(CurveLoss.ROOT), panel[n - 1 - j], count);
      }
      double[] sums = dots(summed, SUMS, ones, count);
      for (int k = 0; k < SUMS; k++) {
        part.sums()[k] += sums[k];
      }
      for (int j = 0; j < n; j++) {
        if (few) {
          copyColumn(j, part.rows());
        } else {
          reflect(j, part.rows()[j], count);
        }
      }
    }
    return part;
  }

  /** Fills the Jacobian and the loss's outputs, and returns the batch's gradient. */
  private double[] evaluate(RowRange rows, int first, int count, double[] parameters) {
    if (problem.weights() != null) {
      gather(problem.weights(), rows, first, count, loss.input(1));
    }
    if (curve == null) {
      call((Hosted) problem.residuals(), rows, first, count, parameters.clone());
      return gradient(count);
    }
    double[][] columns = ((Compiled) problem.residuals()).columns();
    for (int k = 0; k < columns.length; k++) {
      gather(columns[k], rows, first, count, curve.input(k));
    }
    curve.runQuickly(count, kernels::exp);
    System.arraycopy(curve.output(0), 0, loss.input(0), 0, count);
    double[] gradient = gradient(count);
    for (int j = 0; j < n; j++) {
      if (Double.isNaN(gradient[j])) {
        curve.run(count, kernels::exp);
        return gradient(count);
      }
    }
    return gradient;
  }

  private double[] gradient(int count) {
    loss.runQuickly(count, kernels::exp);
    return dots(jacobian, n, loss.output(CurveLoss.SLOPE), count);
  }

  private void call(Hosted function, RowRange rows, int first, int count, double[] parameters) {
    double[] residuals = loss.input(0);
    double[] derivatives = new double[n];
    for (int i = 0; i < count; i++) {
      residuals[i] = function.evaluate(rows.row(first + i), parameters, derivatives);
      for (int j = 0; j < n; j++) {
        jacobian[j][i] = derivatives[j];
      }
    }
  }

  private static void gather(double[] column, RowRange rows, int first, int count, double[] into) {
    if (rows.stride() == 1) {
      System.arraycopy(column, first, into, 0, count);
      return;
    }
    long row = rows.row(first);
    for (int i = 0; i < count; i++) {
      into[i] = column[(int) row];
      row += rows.stride();
      row -= row >= rows.total() ? rows.total() : 0;
    }
  }

  private void copyColumn(int j, double[][] rows) {
    for (int i = 0; i < rows.length; i++) {
      rows[i][j] = panel[n - 1 - j][i];
    }
  }

  /** The Householder reflection that moves the panel's column j into row j of the triangle. */
  private void reflect(int j, double[] line, int count) {
    int at = n - 1 - j;
    double[] column = panel[at];
    double[] dots = dots(panel, at + 1, column, count);
    if (dots[at] < LEAST_SQUARES) {
      return;
    }
    double norm = Math.sqrt(line[j] * line[j] + dots[at]);
    double head = line[j] + norm;
    line[j] = norm;
    for (int k = j + 1; k < n; k++) {
      double share = (head * line[k] + dots[n - 1 - k]) / norm;
      line[k] = share - line[k];
      subtract(share / head, column, panel[n - 1 - k], count);
    }
  }

  /** The products of the first few columns with another, valid until the next call. */
  private double[] dots(double[][] columns, int width, double[] other, int count) {
    Arrays.fill(products[0], 0);
    vector[0] = other;
    kernels.addMargins(columns, width, count, vector, products);
    return products[0];
  }

  private static void multiply(double[] a, double[] b, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] = a[i] * b[i];
    }
  }

  private static void subtract(double multiple, double[] source, double[] target, int count) {
    for (int i = 0; i < count; i++) {
      target[i] -= multiple * source[i];
    }
  }
}
