package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.testing.NistCurve.digits;

import java.util.List;
import java.util.Random;
import org.incnewton.Curve;
import org.incnewton.CurveFit;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.LeastSquares;
import org.incnewton.Method;
import org.incnewton.RobustLoss;
import org.incnewton.Status;
import org.incnewton.StepRule;
import org.incnewton.testing.NistCurve;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole fits of curves and of users' losses on the GPU. */
@Tag(Gpu.TAG)
class CurveFitsTest {
  private static final IncrementalNewton CPU = IncrementalNewton.create();

  private static IncrementalNewton onGpu(IncrementalNewton solver) {
    return Gpu.use(solver);
  }

  @AfterEach
  void nothingLeaks() {
    Emulator.end();
  }

  @ParameterizedTest
  @ValueSource(strings = {"BoxBOD", "Hahn1"})
  void certifiedValuesAreReached(String name) {
    NistCurve problem = NistCurve.named(name);
    CurveFit fit = problem.curve().withSolver(onGpu(CPU)).fit(problem.dataset(), problem.start(0));
    assertThat(fit.summary().backend()).isEqualTo("cuda");
    assertThat(digits(fit.parameters(), problem.certified())).isGreaterThan(9);
    assertThat(digits(fit.standardErrors(), problem.standardErrors())).isGreaterThan(8);
  }

  @Test
  void aBoundGivesWhatFixingTheParameterDoesOnTheCpu() {
    NistCurve problem = NistCurve.named("Misra1a");
    Curve bounded = problem.curve().withBounds("b1", 0, 200).withSolver(onGpu(CPU));
    CurveFit fit = bounded.fit(problem.dataset(), 150, 1e-3);
    CurveFit fixed = problem.curve().withFixed("b1", 200).fit(problem.dataset());
    assertThat(fit.summary().backend()).isEqualTo("cuda");
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(digits(fit.parameters(), fixed.parameters())).isGreaterThan(9);
  }

  @Test
  void aSearchedStartAndAnEstimatedScaleMatchTheCpu() {
    NistCurve problem = NistCurve.named("Misra1a");
    Curve curve = problem.curve().withLoss(RobustLoss.huber(1).withEstimatedScale());
    CurveFit fit = curve.withSolver(onGpu(CPU)).fit(problem.dataset());
    assertThat(fit.summary().backend()).isEqualTo("cuda");
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(digits(fit.parameters(), curve.fit(problem.dataset()).parameters()))
        .isGreaterThan(7);
  }

  @Test
  void theFilterAndARobustSweepMatchTheCpu() {
    Random random = new Random(1);
    double[][] rows = new double[1200][];
    double[] labels = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = new double[] {random.nextDouble(-2, 2)};
      labels[i] = Math.sin(0.8 * rows[i][0] + 0.3) + random.nextGaussian() / 10;
    }
    // The name would end the generated source, were any of it to get there.
    Dataset data = Dataset.dense(rows, labels).withColumnNames(List.of("*/ }\n#error"));
    Curve wave = Curve.of("sin(a*`*/ }\n#error` + b)", "a", "b").withLoss(RobustLoss.huber(0.1));
    IncrementalNewton filter = CPU.withMethod(Method.INCREMENTAL).withBlockSize(500).withCycles(4);
    for (IncrementalNewton solver :
        List.of(CPU.withBlockSize(64), filter, filter.withStep(StepRule.adaptive()))) {
      CurveFit expected = wave.withSolver(solver).fit(data, 0.6, 0.1);
      CurveFit fit = wave.withSolver(onGpu(solver)).fit(data, 0.6, 0.1);
      assertThat(fit.status()).isEqualTo(expected.status());
      assertThat(fit.parameters()).containsExactly(expected.parameters(), within(1e-11));
      assertThat(fit.standardErrors()).containsExactly(expected.standardErrors(), within(1e-11));
    }
    assertThatThrownBy(() -> wave.withSolver(onGpu(CPU)).fit(data, Double.MAX_VALUE, 0))
        .hasMessageContaining("at the start");
  }

  @Test
  void aJavaFunctionWithARedundantParameter() {
    CurveFit fit =
        LeastSquares.of(
                5,
                (i, b, gradient) -> {
                  gradient[0] = 1;
                  gradient[1] = 1;
                  gradient[2] = i;
                  return b[0] + b[1] + b[2] * i - i * i;
                })
            .withSolver(onGpu(CPU))
            .fit(1, 1, 1);
    assertThat(fit.parameters()[2]).isCloseTo(4, within(1e-12));
    assertThat(fit.undeterminedParameters()).containsExactly(0, 1);
  }

  @Test
  void aUsersLossMatchesTheFamilyThatItSpellsOut() {
    Random random = new Random(2);
    double[][] rows = new double[300][];
    double[] labels = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = random.doubles(3, -1, 1).toArray();
      labels[i] = rows[i][0] + random.nextGaussian() > 0 ? 1 : 0;
    }
    Dataset data = Dataset.dense(rows, labels);
    GlmFit expected = Glm.binomial().fit(data);
    Family spelt = Family.custom("log(1 + exp(eta)) - y*eta");
    GlmFit fit = Glm.of(spelt).withSolver(onGpu(CPU)).fit(data);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.summary().backend()).isEqualTo("cuda");
    assertThat(fit.model().coefficients())
        .containsExactly(expected.model().coefficients(), within(1e-6));
  }
}
