package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.incnewton.testing.NistCurve.digits;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.incnewton.testing.NistCurve;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CurveTest {
  private static final Curve DECAY = Curve.of("a*exp(-k*x) + c", "a", "k", "c");
  private static final double[] X = values(40, i -> i / 4.0);
  private static final double[] Y =
      values(40, i -> 5 * Math.exp(-0.3 * X[i]) + 1 + 0.1 * Math.sin(7 * i) + (i % 9 == 4 ? 3 : 0));

  static double[] values(int count, IntToDoubleFunction value) {
    return IntStream.range(0, count).mapToDouble(value).toArray();
  }

  static Dataset points(double[] x, double[] y) {
    return Dataset.coded(new double[][] {x}, new int[0][], new int[0], y);
  }

  static Dataset points(double[] x, DoubleUnaryOperator curve) {
    return points(x, Arrays.stream(x).map(curve).toArray());
  }

  /** From SciPy's least_squares on rows repeated by their weights, and NumPy for the covariance. */
  @ParameterizedTest
  @CsvSource({
    "none, 32.2702887611, 5.20701800091, 0.265638926955, 0.626721288583, -0.0243149873448",
    "huber, 4.80035978962, 5.01960468796, 0.308419863143, 0.0681081243244, -0.000116177756837",
    "softL1, 4.6401980455, 5.01976736479, 0.30811473564, 0.0782021780924, -0.000154924499011",
    "cauchy, 1.03493941926, 5.00458116094, 0.313760003355, 0.0574444355742, -6.62996667191e-05"
  })
  void weightedLossesAgreeWithSciPy(
      String name, double objective, double a, double k, double error, double covariance) {
    RobustLoss loss =
        switch (name) {
          case "huber" -> RobustLoss.huber(0.2);
          case "softL1" -> RobustLoss.softL1(0.2);
          case "cauchy" -> RobustLoss.cauchy(0.2);
          default -> RobustLoss.none();
        };
    CurveFit fit =
        DECAY.withLoss(loss).fit(points(X, Y).withWeights(values(40, i -> 1 + i % 3)), 1, 1, 0);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    double[] found = {fit.objective(), fit.parameters()[0], fit.parameters()[1]};
    assertThat(digits(found, new double[] {objective, a, k})).isGreaterThan(9);
    double[] spread = {fit.standardErrors()[0], fit.covariance()[1][0]};
    assertThat(digits(spread, new double[] {error, covariance})).isGreaterThan(7);
    assertThat(fit.residualDegreesOfFreedom()).isEqualTo(37);
  }

  @ParameterizedTest
  @CsvSource({"1e9", "1e15", "9.97e36"})
  void underHubersLossItDoesNotMatterHowWildAPointIs(double wild) {
    Curve robust = DECAY.withLoss(RobustLoss.huber(0.2));
    CurveFit fit = robust.fit(points(X, values(40, i -> i == 4 ? wild : Y[i])), 1, 1, 0);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.parameters())
        .containsExactly(robust.fit(points(X, Y), 1, 1, 0).parameters(), within(1e-9));
  }

  @Test
  void anEstimatedScaleCountsAWeightAsCopies() {
    Curve robust = DECAY.withLoss(RobustLoss.huber(1).withEstimatedScale());
    CurveFit weighted = robust.fit(points(X, Y).withWeights(values(40, i -> i < 10 ? 2 : 1)));
    CurveFit copied = robust.fit(points(values(50, i -> X[i % 40]), values(50, i -> Y[i % 40])));
    assertThat(weighted.scale()).isCloseTo(copied.scale(), within(1e-7));
    assertThat(weighted.parameters()).containsExactly(copied.parameters(), within(1e-7));
  }

  @Test
  void aRowOfWeightZeroIsDeletedWhateverItHolds() {
    double[] x = Arrays.copyOf(X, 41);
    x[40] = -1e6;
    Dataset padded = points(x, Arrays.copyOf(Y, 41)).withWeights(values(41, i -> i < 40 ? 1 : 0));
    CurveFit fit = DECAY.fit(padded, 1, 1, 0);
    CurveFit plain = DECAY.fit(points(X, Y), 1, 1, 0);
    assertThat(fit.parameters()).containsExactly(plain.parameters(), within(1e-10));
    assertThat(fit.standardErrors()).containsExactly(plain.standardErrors(), within(1e-10));
  }

  @ParameterizedTest
  @CsvSource({"1e-9, 1e6", "1e12, 1e-8", "1e-100, 1", "1e100, 1"})
  void unitsChangeNeitherTheAnswerNorTheWork(double yUnit, double xUnit) {
    CurveFit plain = DECAY.fit(points(X, Y), 1, 1, 1);
    Dataset scaled = points(values(40, i -> X[i] * xUnit), values(40, i -> Y[i] * yUnit));
    CurveFit fit = DECAY.fit(scaled, yUnit, 1 / xUnit, yUnit);
    double[] back = {fit.parameters()[0] / yUnit, fit.parameters()[1] * xUnit};
    assertThat(digits(back, Arrays.copyOf(plain.parameters(), 2))).isGreaterThan(9);
    assertThat(fit.summary().passes()).isCloseTo(plain.summary().passes(), within(1.0));
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0, 0",
    "1, 1, 1",
    "1e-20, 1, 1e-20",
    "1000, 5, -1000",
    "1e6, 1e-3, 0",
    "-1, 0.1, 9"
  })
  void exactDataIsRecoveredFromPoorStarts(double a, double k, double c) {
    CurveFit fit = DECAY.fit(points(X, x -> 5 * Math.exp(-0.3 * x) + 1), a, k, c);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.parameters()).containsExactly(new double[] {5, 0.3, 1}, within(1e-12));
  }

  @Test
  void aStepOutOfTheDomainIsShortened() {
    Dataset data = points(X, x -> 2 * Math.log(x + 0.001));
    CurveFit fit = Curve.of("a*log(x + b)", "a", "b").fit(data, 1, 50);
    assertThat(fit.parameters()).containsExactly(new double[] {2, 0.001}, within(1e-13));
  }

  @Test
  void aPowerOfZeroHasADerivative() {
    CurveFit fit = Curve.of("a*x^b", "a", "b").fit(points(X, x -> 3 * Math.pow(x, 0.7)), 1, 1);
    assertThat(fit.parameters()).containsExactly(new double[] {3, 0.7}, within(1e-13));
  }

  @Test
  void redundantParametersAreNamedAndGetNoStandardError() {
    CurveFit fit = Curve.of("a*exp(b - k*x) + c", "a", "b", "k", "c").fit(points(X, Y), 1, 1, 1, 0);
    CurveFit reduced = DECAY.fit(points(X, Y), 1, 1, 0);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.undeterminedParameters()).containsExactly(0, 1);
    assertThat(fit.objective()).isCloseTo(reduced.objective(), withinPercentage(1e-10));
    assertThat(fit.standardErrors()[0]).isNaN();
    assertThat(fit.standardErrors()[2]).isCloseTo(reduced.standardErrors()[1], within(1e-9));
  }

  @Test
  void fewerRowsThanParametersAreMetExactly() {
    Dataset data = points(new double[] {1, 2}, new double[] {4, 3});
    CurveFit fit = DECAY.fit(data, 1, 1, 1);
    assertThat(DECAY.predict(data, fit.parameters()))
        .containsExactly(new double[] {4, 3}, within(1e-12));
    assertThat(fit.undeterminedParameters()).containsExactly(0, 1, 2);
    assertThat(fit.residualStandardError()).isNaN();
  }

  @Test
  void aMinimumAtInfinityIsNotConvergence() {
    CurveFit fit = Curve.of("x + exp(b)", "b").fit(points(X, x -> x - 1), 0);
    assertThat(fit.status()).isEqualTo(Status.NOT_CONVERGED);
    assertThat(fit.objective()).isCloseTo(20, within(1e-6));
    // The nearest to a straight line has a and c unbounded.
    Dataset line = points(X, x -> x + 0.1 * Math.pow(x - 4.875, 3));
    assertThat(DECAY.fit(line).status()).isEqualTo(Status.NOT_CONVERGED);
  }

  @Test
  void offsetsAreAddedToTheCurve() {
    Dataset data = points(X, x -> 2 * x + Math.sin(x)).withOffsets(values(40, i -> Math.sin(X[i])));
    Curve line = Curve.of("b*x", "b");
    assertThat(line.fit(data, 0).parameters()[0]).isCloseTo(2, within(1e-14));
    assertThat(line.predict(data, 3)[4]).isEqualTo(3 + Math.sin(1));
  }

  @Test
  void badInputIsNamed() {
    Dataset data = points(X, Y).withWeights(values(40, i -> i < 3 ? 0 : 1));
    assertThatThrownBy(() -> Curve.of("log(b - x)", "b").fit(data, 7.1))
        .hasMessage("row 29: at the start, the residual is not a number");
    assertThatThrownBy(() -> Curve.of("a + sqrt(b + x)", "a", "b").fit(points(X, Y), 1, 0))
        .hasMessage("row 0: at the start, the derivative in b is not finite");
    assertThatThrownBy(() -> DECAY.fit(data, 1, -100, 0)).hasMessageContaining("too large");
    assertThatThrownBy(() -> DECAY.fit(data, 1, 1)).hasMessageContaining("but 3 parameters");
    assertThatThrownBy(() -> DECAY.fit(data, 1, Double.NaN, 0)).hasMessageContaining("k is NaN");
    assertThatThrownBy(() -> DECAY.fit(data.withWeights(new double[40]), 1, 1, 0))
        .hasMessage("every weight is 0");
    assertThatThrownBy(() -> DECAY.fit(data.withColumnNames(List.of("t")), 1, 1, 0))
        .hasMessageContainingAll("position 10", "'x' is not a parameter or a column");
    assertThatThrownBy(() -> DECAY.fit(points(values(40, i -> 1.0 / (i - 5)), Y), 1, 1, 0))
        .hasMessage("row 5, column x: the value is Infinity");
    assertThatThrownBy(() -> Curve.of("a*x", "a", "b")).hasMessageContaining("no parameter 'b'");
  }

  @Test
  void aFitCanBeWatchedCountedAndCancelled() {
    NistCurve problem = NistCurve.named("MGH10");
    List<Double> seen = new ArrayList<>();
    IncrementalNewton solver =
        IncrementalNewton.create()
            .withListener(progress -> seen.add(progress.objective()))
            .withCancellation(() -> seen.size() >= 5);
    CurveFit cut = problem.curve().withSolver(solver).fit(problem.dataset(), problem.start(0));
    assertThat(cut.status()).isEqualTo(Status.CANCELLED);
    assertThat(seen).hasSize(5).endsWith(cut.objective());
    Curve counted = problem.curve().withSolver(IncrementalNewton.create().withCycles(3));
    Summary summary = counted.fit(problem.dataset(), problem.start(0)).summary();
    assertThat(summary.status()).isEqualTo(Status.CYCLES_DONE);
    assertThat(summary.iterations()).isEqualTo(3);
  }

  @Test
  void manyRowsTakeFewPassesAndGiveTheSameBitsOnAnyThreads() {
    Random random = new Random(1);
    double[] x = values(100_003, i -> i * 1e-4);
    double[] y = values(x.length, i -> 5 * Math.exp(-0.3 * x[i]) + 1 + random.nextGaussian() / 10);
    CurveFit fit = onThreads(1).fit(points(x, y), 100, 3, 0);
    assertThat(fit.summary().passes()).isLessThan(8);
    assertThat(onThreads(3).fit(points(x, y), 100, 3, 0).covariance()).isEqualTo(fit.covariance());
    double[] b = fit.parameters();
    double[] gradient = new double[3];
    for (int i = 0; i < x.length; i++) {
      double decay = Math.exp(-b[1] * x[i]);
      double residual = b[0] * decay + b[2] - y[i];
      gradient[0] += residual * decay;
      gradient[1] += residual * decay * x[i];
      gradient[2] += residual;
    }
    assertThat(gradient).containsExactly(new double[3], within(1e-8));
  }

  private static Curve onThreads(int threads) {
    return DECAY.withSolver(IncrementalNewton.create().withThreads(threads));
  }

  @Test
  void aPeakTooNarrowForASampleIsStillFound() {
    double[] x = values(50_000, i -> i);
    Dataset data = points(x, t -> 1 + 9 * Math.exp(-Math.pow((t - 31_007) / 3, 2)));
    CurveFit fit =
        Curve.of("c + a*exp(-((x-m)/w)^2)", "c", "a", "m", "w").fit(data, 0, 5, 31_005, 4);
    assertThat(fit.parameters()).containsExactly(new double[] {1, 9, 31_007, 3}, within(1e-9));
  }
}
