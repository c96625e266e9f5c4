package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.incnewton.CurveTest.points;
import static org.incnewton.CurveTest.values;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.incnewton.testing.NistCurve;
import org.incnewton.testing.SeededCurve;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Curves with no start, with part of one, and with one that leads nowhere. */
class CurveSearchTest {
  private static final double[] X = values(101, i -> i);
  private static final Curve PEAK = Curve.of("a*exp(-((x-m)/w)^2)");
  private static final Dataset TWO_PEAKS = points(X, x -> 5 * bump(x - 25) + 3 * bump(x - 75));

  private static double bump(double distance) {
    return Math.exp(-distance * distance / 16);
  }

  @Test
  void nistsProblemsNeedNoStart() throws IOException {
    for (NistCurve problem : NistCurve.all()) {
      CurveFit fit = problem.curve().fit(problem.dataset());
      assertThat(fit.status()).as(problem.name()).isEqualTo(Status.CONVERGED);
      // Lanczos1's sum is 1.4e-25, of which rounding leaves three digits.
      assertThat(2 * fit.objective())
          .as(problem.name())
          .isCloseTo(problem.squares(), within(1e-9 * problem.squares() + 1e-27));
    }
  }

  /** The file is from {@code tests/curves/tally.py 0 70 --write}. */
  @Test
  void seededCurvesReachWhatSciPyDoesFromTheTruth() throws IOException {
    List<String> lines = Files.readAllLines(Shared.root().resolve("tests/curves/scipy.csv"));
    assertThat(lines).hasSize(70);
    for (String line : lines) {
      String[] cells = line.split(",");
      SeededCurve problem = SeededCurve.of(Integer.parseInt(cells[0]));
      CurveFit fit = problem.curve().fit(problem.dataset());
      assertThat(fit.status()).as(line).isEqualTo(Status.CONVERGED);
      assertThat(fit.objective()).as(line).isLessThan(Double.parseDouble(cells[1]) * (1 + 1e-6));
    }
  }

  @Test
  void theNamesThatAreNoColumnsAreTheParameters() {
    CurveFit fit = PEAK.fit(TWO_PEAKS);
    assertThat(fit.parameterNames()).containsExactly("a", "m", "w");
    assertThat(fit.parameters()).containsExactly(new double[] {5, 25, 4}, within(1e-9));
    assertThat(PEAK.predict(TWO_PEAKS, 2, 30, 4)[30]).isEqualTo(2);
    assertThatThrownBy(() -> PEAK.fit(TWO_PEAKS.withColumnNames(List.of("t"))))
        .hasMessageContaining("none of the formula's names is a column");
    assertThatThrownBy(() -> PEAK.fit(TWO_PEAKS, Map.of("b", 1.0)))
        .hasMessageContaining("no parameter 'b'");
  }

  @Test
  void aGoodStartKeepsItsOwnMinimumEvenInPart() {
    for (CurveFit fit :
        List.of(PEAK.fit(TWO_PEAKS, 1, 73, 5), PEAK.fit(TWO_PEAKS, Map.of("m", 73.0)))) {
      assertThat(fit.parameters()).containsExactly(new double[] {3, 75, 4}, within(1e-9));
      assertThat(fit.summary().warnings()).isEmpty();
    }
  }

  @Test
  void aStartOnAPlateauGivesWayToTheSearch() {
    CurveFit fit = PEAK.fit(TWO_PEAKS, 1, 5000, 1);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.parameters()).containsExactly(new double[] {5, 25, 4}, within(1e-9));
    assertThat(fit.summary().warnings())
        .singleElement()
        .asString()
        .contains("no residual responds to a");
  }

  @Test
  void aRateThatIsFarTooSmallForItsUnitIsAPlateau() {
    double[] x = values(50, i -> i * 1e-11);
    double[] y = values(50, i -> 3 * Math.exp(-i / 10.0) + 1 + 0.01 * Math.sin(i * i));
    CurveFit fit = Curve.of("a*exp(-k*x) + c").fit(points(x, y), 1, 1, 1);
    assertThat(fit.parameters()[1]).isCloseTo(1e10, withinPercentage(1));
    LeastSquares.DifferentiableResidual residual =
        (i, p, gradient) -> {
          gradient[0] = Math.exp(-p[1] * x[i]);
          gradient[1] = -p[0] * x[i] * gradient[0];
          gradient[2] = 1;
          return p[0] * gradient[0] + p[2] - y[i];
        };
    // This start is all but a straight line. Only the true minimum may be called one.
    CurveFit stuck = LeastSquares.of(x.length, residual).fit(1e8, 50, -1e8);
    assertThat(stuck.status() == Status.CONVERGED).isEqualTo(stuck.objective() < 0.01);
  }

  @Test
  void aCurveThatSharpensForEverIsNotConvergence() {
    CurveFit fit = Curve.of("1/(1+exp(-b*(x-50.5)))").fit(points(X, x -> x > 50 ? 1 : 0));
    assertThat(fit.status()).isEqualTo(Status.NOT_CONVERGED);
  }

  @Test
  void aDecayThatBecomesAStraightLineIsNotConvergence() {
    CurveFit fit = Curve.of("a*exp(-k*x) + c").fit(points(X, x -> 2 * x + 1));
    assertThat(fit.status()).isEqualTo(Status.NOT_CONVERGED);
  }

  @Test
  void redundantParametersAreNamed() {
    Dataset data = points(X, x -> 4 * Math.exp(-x / 30) + 0.01 * Math.sin(x * x));
    CurveFit fit = Curve.of("a*exp(-k*(x-t))").fit(data);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.undeterminedParameters()).containsExactly(0, 2);
  }

  @Test
  void aWaveHasAPositiveHeightAndASmallPhase() {
    Dataset data = points(X, x -> 2 * Math.sin(1.3 * x - 2.5));
    assertThat(Curve.of("a*sin(w*x+p)").fit(data).parameters())
        .containsExactly(new double[] {2, 1.3, -2.5}, within(1e-9));
  }

  @Test
  void anAmplitudeWhoseSquareOverflowsHasAStandardError() {
    double[] y = values(X.length, i -> 9 * Math.exp(-0.25 * i) + 0.01 * Math.sin(i * i));
    Curve decay = Curve.of("a*exp(-k*x)");
    CurveFit near = decay.fit(points(X, y));
    CurveFit far = decay.fit(points(values(X.length, i -> 2000 + i), y));
    assertThat(far.status()).isEqualTo(Status.CONVERGED);
    assertThat(far.parameters()[1]).isCloseTo(near.parameters()[1], withinPercentage(1e-7));
    assertThat(far.standardErrors()[0] / far.parameters()[0])
        .isCloseTo(2000 * near.standardErrors()[1], withinPercentage(1));
  }

  @ParameterizedTest
  @ValueSource(doubles = {40, 1e15})
  void weightsAndRobustLossesGuideTheSearch(double wild) {
    Random random = new Random(3);
    double[] y =
        values(X.length, i -> i % 20 == 17 ? wild : 5 * bump(i - 25) + random.nextGaussian() / 20);
    Dataset data = points(X, y);
    RobustLoss estimated = RobustLoss.cauchy(1).withEstimatedScale();
    for (CurveFit fit :
        List.of(
            PEAK.withLoss(RobustLoss.cauchy(0.1)).fit(data),
            PEAK.withLoss(estimated).fit(data),
            PEAK.fit(data.withWeights(values(X.length, i -> y[i] == wild ? 1e-40 : 1))))) {
      assertThat(fit.status()).isEqualTo(Status.CONVERGED);
      assertThat(fit.parameters()).containsExactly(new double[] {5, 25, 4}, within(0.1));
    }
  }

  @Test
  void aSearchCanBeCancelled() {
    IncrementalNewton stopped = IncrementalNewton.create().withCancellation(() -> true);
    assertThat(PEAK.withSolver(stopped).fit(TWO_PEAKS).status()).isEqualTo(Status.CANCELLED);
  }

  @Test
  void aJavaFunctionOnAPlateauIsNotConvergence() {
    double[] x = values(15, i -> 50 + 40 * i);
    double[] y = values(15, i -> 21 + 9 * Math.exp(-x[i] / 130) + 0.1 * Math.sin(i * i));
    LeastSquares.DifferentiableResidual exact =
        (i, p, gradient) -> {
          double decay = Math.exp(-x[i] / p[1]);
          gradient[0] = decay;
          gradient[1] = (p[0] - p[2]) * decay * x[i] / (p[1] * p[1]);
          gradient[2] = 1 - decay;
          return (p[0] - p[2]) * decay + p[2] - y[i];
        };
    LeastSquares.Residual plain = (i, p) -> exact.at(i, p, new double[3]);
    for (LeastSquares problem : List.of(LeastSquares.of(15, exact), LeastSquares.of(15, plain))) {
      assertThat(problem.fit(6e21, 1, 22).status()).isEqualTo(Status.NOT_CONVERGED);
      assertThat(problem.fit(30, 100, 20).status()).isEqualTo(Status.CONVERGED);
    }
  }
}
