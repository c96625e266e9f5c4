package org.incnewton;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.CurveTest.points;
import static org.incnewton.CurveTest.values;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Fixed parameters and bounds, held to closed forms and to the conditions for a minimum. */
class CurveBoundsTest {
  private static final double[] X = {-1, 0, 1, 2};
  private static final double[] Y = {0, 1, 4, 5};
  private static final Dataset DATA = points(X, Y);
  private static final Curve LINE = Curve.of("a + b*x", "a", "b");
  private static final IncrementalNewton FILTER =
      IncrementalNewton.create().withMethod(Method.INCREMENTAL);

  /** With b = 1, a is the mean of y − x = 1, 1, 3, 3, whose squares about it add up to 4. */
  @Test
  void aFixedParameterTakesNoDegreeOfFreedom() {
    Curve curve = LINE.withFixed("b", 1);
    LeastSquares squares = LeastSquares.of(4, (i, p) -> p[0] + p[1] * X[i] - Y[i]).withFixed(1, 1);
    for (CurveFit fit :
        List.of(
            curve.fit(DATA),
            curve.fit(DATA, 7, 7),
            curve.withBounds("b", 1, 1).withSolver(FILTER).fit(DATA, 0, 0),
            squares.fit(0, 0))) {
      assertThat(fit.status()).isEqualTo(Status.CONVERGED);
      assertThat(fit.parameters()).containsExactly(new double[] {2, 1}, within(1e-9));
      assertThat(fit.residualDegreesOfFreedom()).isEqualTo(3);
      assertThat(fit.standardErrors()[0]).isCloseTo(Math.sqrt(1 / 3.0), within(1e-9));
      assertThat(fit.standardErrors()[1]).isNaN();
      assertThat(fit.parametersAtBounds()).isEmpty();
    }
  }

  @Test
  void aFixedParameterNeedsNoDerivative() {
    CurveFit fit = Curve.of("a*x^n").withFixed("n", 2).fit(points(X, x -> 3 * x * x), 1, 1);
    assertThat(fit.parameters()).containsExactly(new double[] {3, 2}, within(1e-12));
  }

  /** The free slope is 1.8. */
  @Test
  void aParameterAtItsBoundIsExactAndHasNoError() {
    Curve curve = LINE.withBounds("b", NEGATIVE_INFINITY, 1);
    for (CurveFit fit : List.of(curve.fit(DATA), curve.fit(DATA, 0, 0), curve.fit(DATA, 9, 9))) {
      assertThat(fit.status()).isEqualTo(Status.CONVERGED);
      assertThat(fit.parameters()[0]).isCloseTo(2, within(1e-12));
      assertThat(fit.parameters()[1]).isEqualTo(1);
      assertThat(fit.parametersAtBounds()).containsExactly(1);
      assertThat(fit.standardErrors()[0]).isCloseTo(Math.sqrt(0.5), within(1e-12));
      assertThat(fit.standardErrors()[1]).isNaN();
    }
    assertThat(LINE.withBounds("b", 0, 5).fit(DATA, 0, 0).parameters())
        .containsExactly(new double[] {1.6, 1.8}, within(1e-10));
  }

  @Test
  void boxedLeastSquaresMeetsTheConditionsForAMinimumAndStaysInside() {
    Random random = new Random(1);
    for (int trial = 0; trial < 100; trial++) {
      int n = 1 + trial % 8;
      double[][] rows = new double[20][];
      for (int i = 0; i < rows.length; i++) {
        double common = 5 * random.nextGaussian();
        rows[i] = values(n + 1, j -> common + random.nextGaussian());
      }
      double[] lower = values(n, j -> random.nextInt(3) == 0 ? NEGATIVE_INFINITY : 0);
      double[] upper = values(n, j -> random.nextBoolean() ? POSITIVE_INFINITY : 0.3);
      LeastSquares.Residual residual =
          (i, p) -> {
            double sum = -rows[i][n];
            for (int j = 0; j < n; j++) {
              sum += p[j] < lower[j] || p[j] > upper[j] ? fail() : rows[i][j] * p[j];
            }
            return sum;
          };
      CurveFit fit =
          LeastSquares.of(20, residual)
              .withBounds(lower, upper)
              .fit(values(n, j -> random.nextGaussian()));
      assertThat(fit.status()).isEqualTo(Status.CONVERGED);
      double[] x = fit.parameters();
      for (int j = 0; j < n; j++) {
        double slope = 0;
        for (int i = 0; i < rows.length; i++) {
          slope += residual.at(i, x) * rows[i][j];
        }
        assertThat(slope)
            .isBetween(
                x[j] == upper[j] ? NEGATIVE_INFINITY : -1e-6,
                x[j] == lower[j] ? POSITIVE_INFINITY : 1e-6);
      }
    }
  }

  private static double fail() {
    throw new AssertionError("a call outside the bounds");
  }

  @Test
  void boundsTellTheSearchWhichPeakToFit() {
    Dataset peaks =
        points(
            values(101, i -> i),
            x -> 5 * Math.exp(-(x - 25) * (x - 25) / 16) + 3 * Math.exp(-(x - 75) * (x - 75) / 16));
    CurveFit fit =
        Curve.of("a*exp(-((x-m)/w)^2)").withBounds("m", 60, 90).withBounds("w", 0, 10).fit(peaks);
    assertThat(fit.parameters()).containsExactly(new double[] {3, 75, 4}, within(1e-6));
  }

  /** The data rise, so no falling term helps, and the best curve is their mean. */
  @Test
  void anAmplitudeMayEndAtZeroAndLeaveItsRateUndetermined() {
    CurveFit fit =
        Curve.of("c + a*exp(-k*x)")
            .withBounds("a", 0, POSITIVE_INFINITY)
            .withBounds("k", 0.1, 10)
            .fit(DATA, 1, 1, 1);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.parameters()[0]).isCloseTo(2.5, within(1e-10));
    assertThat(fit.parameters()[1]).isZero();
  }

  @Test
  void aTruePoleBetweenTheRowsStays() {
    CurveFit fit = Curve.of("a/(x-b)").fit(points(X, x -> 2 / (x - 0.4)), 1, 0.5);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.parameters()).containsExactly(new double[] {2, 0.4}, within(1e-12));
    assertThat(fit.summary().warnings()).isEmpty();
  }

  @Test
  void impossibleConstraintsAreRefused() {
    assertRefused(LINE.withBounds("b", 2, 1), "no value of b lies between its bounds, 2.0 and 1.0");
    assertRefused(LINE.withBounds("b", Double.NaN, 1), "no value of b");
    assertRefused(LINE.withBounds("c", 0, 1), "no parameter 'c'; it has a, b");
    assertRefused(LINE.withFixed("b", Double.NaN), "b is fixed at NaN");
    assertRefused(LINE.withFixed("b", 3).withBounds("b", 0, 1), "fixed at 3.0, which is not");
    assertRefused(LINE.withFixed("a", 1).withFixed("b", 1), "every parameter is fixed");
    assertRefused(LINE.withBounds("b", 0, 1).withSolver(FILTER), "no bounds");
    assertThatThrownBy(() -> LeastSquares.of(1, (i, p) -> p[0]).withFixed(1, 0).fit(0))
        .hasMessageContaining("parameter 1 cannot be fixed");
  }

  private static void assertRefused(Curve curve, String message) {
    assertThatThrownBy(() -> curve.fit(DATA))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }
}
