package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import org.incnewton.Dataset;
import org.incnewton.internal.curve.FormulaCurve;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurveLoss;
import org.incnewton.internal.spi.CurveLoss.Weighting;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.junit.jupiter.api.Test;

/** A curve's fused pass, against sums written out a row at a time. */
class CurvePassTest extends Conformance {
  private static final int ROWS = 1301;
  private static final double SCALE = 0.7;
  private static final double[] POINT = {1.5, 0.6, -0.25};

  private final Random random = new Random(1);
  private final double[] x = random.doubles(ROWS, 0, 3).map(v -> v < 0.1 ? 0 : v).toArray();
  private final double[] y = random.doubles(ROWS, -1, 4).toArray();
  private final double[] weights = random.doubles(ROWS, 0.5, 2).toArray();

  private CurveProblem.Compiled compile(String formula, String... parameters) {
    Dataset data = Dataset.coded(new double[][] {x}, new int[0][], new int[0], y);
    return new FormulaCurve(formula, List.of(parameters)).residuals(LabelledRows.of(data));
  }

  private double powerLaw(int row, double[] p, double[] gradient) {
    gradient[0] = Math.pow(x[row], p[1]);
    gradient[1] = x[row] == 0 ? 0 : p[0] * gradient[0] * Math.log(x[row]);
    gradient[2] = 1;
    return p[0] * gradient[0] + p[2] - y[row];
  }

  @Test
  void aFormulaOnBlocksOfEveryKind() {
    checkCauchyPasses(compile("a*x^b + c", "a", "b", "c"));
  }

  @Test
  void aJavaFunctionOnBlocksOfEveryKind() {
    checkCauchyPasses((CurveProblem.Hosted) this::powerLaw);
  }

  private void checkCauchyPasses(CurveProblem.Source source) {
    CurveProblem problem =
        new CurveProblem(source, ROWS, 3, weights, CurveLoss.CAUCHY.compile(SCALE, true));
    List<RowRange> blocks =
        List.of(RowRange.range(7, 8, ROWS), RowRange.spread(5, 40, ROWS), RowRange.all(ROWS));
    double[][] expected = new double[3][3];
    try (CurveWorkspace workspace = backend.open(problem);
        Curvature factor = backend.curvature(3, Precision.FLOAT64)) {
      factor.resetFactor(new double[3]);
      for (int k = 0; k < blocks.size(); k++) {
        Weighting weighting = Weighting.values()[2 - k];
        double[][] sums = textbook(blocks.get(k), weighting, expected);
        double[] gradient = new double[3];
        double[] diagonal = new double[3];
        CurveWorkspace.Sums found =
            workspace.linearize(blocks.get(k), POINT, weighting, gradient, diagonal, factor);
        assertClose(
            new double[] {found.loss(), found.squaredSlopes(), found.curvature()}, sums[0], 1e-12);
        assertClose(gradient, sums[1], 1e-12);
        assertClose(diagonal, sums[2], 1e-12);
        assertClose(factorSquared(factor), expected, 1e-12);
      }
    }
  }

  /** The loss's sums, the gradient and the diagonal. The block's curvature is added to a matrix. */
  private double[][] textbook(RowRange rows, Weighting weighting, double[][] matrix) {
    double[][] sums = new double[3][3];
    double[] jacobian = new double[3];
    for (int position = rows.from(); position < rows.to(); position++) {
      double w = weights[rows.row(position)];
      double r = powerLaw(rows.row(position), POINT, jacobian);
      double u = 1 + r * r / (SCALE * SCALE);
      double second = (2 - u) / (u * u);
      double h =
          switch (weighting) {
            case SECANT -> 1 / u;
            case NEWTON -> Math.max(second, 0.01 / u);
            case PLAIN -> 1;
          };
      sums[0][0] += w * SCALE * SCALE * Math.log(u) / 2;
      sums[0][1] += w * r * r / (u * u);
      sums[0][2] += w * second;
      for (int i = 0; i < 3; i++) {
        sums[1][i] += w * r / u * jacobian[i];
        sums[2][i] += w * h * jacobian[i] * jacobian[i];
        for (int j = 0; j < 3; j++) {
          matrix[i][j] += w * h * jacobian[i] * jacobian[j];
        }
      }
    }
    return sums;
  }

  @Test
  void everyOperationMeansTheSameAndNaNIsNotLost() {
    String formula =
        "exp(-b*x) + 2*expm1(b/(x+1)) - log(b+x)*log1p(b*x) + log10(b+x) + sqrt(b+x) + abs(b-x)"
            + " + sin(b*x)*cos(b+x) + tan(b*x/4) + asin(b*x/4) + 3*acos(b*x/5) + atan(b*x)"
            + " + sinh(b*x)/cosh(b+x) + tanh(b-x) + (b+x)^1.7 + min(b,x) + 2*max(b*b,x)"
            + " + log(cosh(b-x)) + log(1+exp(b-x))";
    DoubleBinaryOperator java =
        (b, v) ->
            Math.exp(-b * v)
                + 2 * Math.expm1(b / (v + 1))
                - Math.log(b + v) * Math.log1p(b * v)
                + Math.log10(b + v)
                + Math.sqrt(b + v)
                + Math.abs(b - v)
                + Math.sin(b * v) * Math.cos(b + v)
                + Math.tan(b * v / 4)
                + Math.asin(b * v / 4)
                + 3 * Math.acos(b * v / 5)
                + Math.atan(b * v)
                + Math.sinh(b * v) / Math.cosh(b + v)
                + Math.tanh(b - v)
                + Math.pow(b + v, 1.7)
                + Math.min(b, v)
                + 2 * Math.max(b * b, v)
                + Math.log(Math.cosh(b - v))
                + Math.log(1 + Math.exp(b - v));
    double[] losses = new double[3];
    for (int row = 0; row < 100; row++) {
      for (int k = 0; k < 3; k++) {
        losses[k] += Math.pow(java.applyAsDouble(0.6 + (k - 1) * 1e-6, x[row]) - y[row], 2) / 2;
      }
    }
    double[] found = lossAndSlope(formula, 0.6);
    assertClose(Arrays.copyOf(found, 1), new double[] {losses[1]}, 1e-13);
    assertClose(new double[] {found[1]}, new double[] {(losses[2] - losses[0]) / 2e-6}, 1e-8);
    assertThat(lossAndSlope("min(x, max(sqrt(b - x), x))", 0.6)[0]).isNaN();
  }

  private double[] lossAndSlope(String formula, double b) {
    CurveProblem problem =
        new CurveProblem(compile(formula, "b"), ROWS, 1, null, CurveLoss.SQUARED.compile(1, false));
    try (CurveWorkspace workspace = backend.open(problem);
        Curvature factor = backend.curvature(1, Precision.FLOAT64)) {
      factor.resetFactor(new double[1]);
      double[] slope = new double[1];
      RowRange rows = RowRange.range(0, 100, ROWS);
      double loss =
          workspace
              .linearize(rows, new double[] {b}, Weighting.PLAIN, slope, new double[1], factor)
              .loss();
      return new double[] {loss, slope[0]};
    }
  }
}
