package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.CurveTest.values;
import static org.incnewton.testing.NistCurve.digits;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.incnewton.testing.NistCurve;
import org.junit.jupiter.api.Test;

class LeastSquaresTest {
  @Test
  void exactDerivativesReachTheCertifiedValues() {
    NistCurve problem = NistCurve.named("BoxBOD");
    double[][] rows = problem.rows();
    LeastSquares.DifferentiableResidual residual =
        (i, b, gradient) -> {
          double decay = Math.exp(-b[1] * rows[i][1]);
          gradient[0] += 1 - decay;
          gradient[1] += b[0] * rows[i][1] * decay;
          return b[0] * (1 - decay) - rows[i][0];
        };
    CurveFit fit = LeastSquares.of(rows.length, residual).fit(problem.start(0));
    assertThat(digits(fit.parameters(), problem.certified())).isGreaterThan(10);
    assertThat(digits(fit.standardErrors(), problem.standardErrors())).isGreaterThan(10);
  }

  @Test
  void differencesReachEightDigitsOnAHardProblem() {
    NistCurve problem = NistCurve.named("MGH10");
    double[][] rows = problem.rows();
    CurveFit fit =
        LeastSquares.of(
                rows.length, (i, b) -> b[0] * Math.exp(b[1] / (rows[i][1] + b[2])) - rows[i][0])
            .fit(problem.start(0));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(digits(fit.parameters(), problem.certified())).isGreaterThan(8);
  }

  @Test
  void differencesWorkAtTheEdgeOfADomain() {
    CurveFit fit = LeastSquares.of(1, (i, b) -> b[0] < 0 ? Double.NaN : b[0] - 2).fit(0);
    assertThat(fit.parameters()[0]).isCloseTo(2, within(1e-14));
  }

  /** Brown and Dennis's function, whose residuals are so large that Gauss-Newton alone diverges. */
  @Test
  void largeResidualsConverge() {
    LeastSquares.Residual residual =
        (i, b) -> {
          double t = (i + 1) / 5.0;
          return Math.pow(b[0] + t * b[1] - Math.exp(t), 2)
              + Math.pow(b[2] + b[3] * Math.sin(t) - Math.cos(t), 2);
        };
    CurveFit fit = LeastSquares.of(20, residual).fit(25, 5, -5, -1);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(2 * fit.objective()).isCloseTo(85822.2016, within(1e-4));
  }

  /** Powell's function, whose Jacobian is singular at its minimum of 0. */
  @Test
  void aSingularMinimumIsReached() {
    LeastSquares.Residual residual =
        (i, b) ->
            switch (i) {
              case 0 -> b[0] + 10 * b[1];
              case 1 -> Math.sqrt(5) * (b[2] - b[3]);
              case 2 -> Math.pow(b[1] - 2 * b[2], 2);
              default -> Math.sqrt(10) * Math.pow(b[0] - b[3], 2);
            };
    CurveFit fit = LeastSquares.of(4, residual).fit(3, -1, 0, 1);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.parameters()).containsExactly(new double[4], within(1e-10));
  }

  /** Rosenbrock's valley, fifty times over. */
  @Test
  void aHundredParameters() {
    LeastSquares.DifferentiableResidual residual =
        (i, b, gradient) -> {
          int j = i & ~1;
          gradient[j] = i == j ? -20 * b[j] : -1;
          gradient[j + 1] = i == j ? 10 : 0;
          return i == j ? 10 * (b[j + 1] - b[j] * b[j]) : 1 - b[j];
        };
    CurveFit fit = LeastSquares.of(100, residual).fit(values(100, j -> j % 2 == 0 ? -1.2 : 1));
    assertThat(fit.parameters()).containsExactly(values(100, j -> 1), within(1e-13));
  }

  @Test
  void theFunctionStaysOnTheCallersThreadAndSkipsWeightZero() {
    Set<Thread> threads = ConcurrentHashMap.newKeySet();
    LeastSquares.Residual residual =
        (i, b) -> {
          threads.add(Thread.currentThread());
          return i == 0 ? Double.NaN : b[0] - i % 2;
        };
    double[] weights = values(20_001, i -> i == 0 ? 0 : 1 + 2 * (i % 2));
    CurveFit fit = LeastSquares.of(weights.length, residual).withWeights(weights).fit(5);
    assertThat(fit.parameters()[0]).isCloseTo(0.75, within(1e-10));
    assertThat(threads).containsExactly(Thread.currentThread());
  }

  /** The residuals about 4 are ±1, ±2 and ±100, whose median size is 2. */
  @Test
  void aScaleIsEstimatedForAJavaFunctionToo() {
    double[] y = {3, 5, 2, 6, -96, 104};
    CurveFit fit =
        LeastSquares.of(y.length, (i, b) -> b[0] - y[i])
            .withLoss(RobustLoss.huber(1).withEstimatedScale())
            .fit(50);
    assertThat(fit.parameters()[0]).isCloseTo(4, within(1e-8));
    assertThat(fit.scale()).isCloseTo(1.345 * 2 / 0.6745, within(1e-6));
  }

  @Test
  void differencesNameRedundantParameters() {
    CurveFit fit =
        LeastSquares.of(20, (i, b) -> b[0] * b[1] * i + b[2] - 2 * i - Math.sin(i)).fit(1, 3, 1);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.undeterminedParameters()).containsExactly(0, 1);
  }

  @Test
  void aFaultyRowIsNamed() {
    assertThatThrownBy(() -> LeastSquares.of(9, (i, b) -> i == 6 ? Double.NaN : b[0]).fit(1))
        .hasMessage("row 6: at the start, the residual is not a number");
    assertThatThrownBy(() -> LeastSquares.of(9, (i, b) -> b[0] + 1 / (i - 4)).fit(1))
        .hasMessageContaining("row 4")
        .hasCauseInstanceOf(ArithmeticException.class);
  }

  @Test
  void aWrongDerivativeIsNotConvergence() {
    LeastSquares.DifferentiableResidual residual =
        (i, b, gradient) -> {
          gradient[0] = -1;
          return b[0] - i;
        };
    assertThat(LeastSquares.of(5, residual).fit(9).status()).isEqualTo(Status.NOT_CONVERGED);
  }
}
