package org.incnewton.tests.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.tests.paper.Dense.identity;
import static org.incnewton.tests.paper.Dense.norm;
import static org.incnewton.tests.paper.Dense.plus;
import static org.incnewton.tests.paper.Dense.times;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.incnewton.Component;
import org.incnewton.Cycle;
import org.incnewton.FiniteSum;
import org.incnewton.IncrementalNewton;
import org.incnewton.Solution;
import org.incnewton.Status;
import org.incnewton.StepRule;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The paper's lemmas, theorems and example, checked on the solver's own iterates. */
class PaperChecksTest {
  private static final double[] START = {1, -2, 1.5};
  private static final int M = 5;
  private static final double Q = 2;
  private static final List<Term> SHARED = Term.fiveLogCosh(0);
  private static final List<Term> NOISY = Term.fiveLogCosh(1);

  private static Solution run(List<? extends Component> terms, StepRule rule, int cycles) {
    return solver(rule, cycles).withHessianBound(2).minimize(FiniteSum.of(3, terms), START);
  }

  private static IncrementalNewton solver(StepRule rule, int cycles) {
    return IncrementalNewton.create()
        .withStep(rule)
        .withCycles(cycles)
        .withTolerance(1e-300)
        .withDiagnostics(true);
  }

  @Property(tries = 40, seed = "1")
  void onQuadraticsTheFirstUnitCycleEndsAtTheOptimum(
      @ForAll @IntRange(min = 1, max = 14) int n,
      @ForAll @IntRange(min = 1, max = 6) int m,
      @ForAll long seed) {
    Random random = new Random(seed);
    List<Term> terms = new ArrayList<>();
    for (int i = 0; i < m; i++) {
      double[][] a = identity(n, 0.1);
      for (int rank = 0; rank < 3; rank++) {
        a = plus(a, 1, Dense.outer(1, Term.gaussian(random, n)));
      }
      terms.add(Term.quadratic(a, Term.gaussian(random, n)));
    }
    Solution solution =
        IncrementalNewton.create()
            .withStep(StepRule.unit())
            .minimize(FiniteSum.of(n, terms), Term.gaussian(random, n));

    assertThat(solution.status()).isEqualTo(Status.CONVERGED);
    assertThat(solution.summary().iterations()).isEqualTo(1);
    assertThat(solution.point()).containsExactly(Term.sumOf(terms).minimiser(n), within(1e-11));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.05, 0.5, 1, 1.7})
  void theInnerIteratesHaveTheirClosedFormForAnyStep(double gamma) {
    List<double[]> met = new ArrayList<>();
    List<Component> watched = new ArrayList<>();
    for (Term term : NOISY) {
      watched.add(
          (x, derivatives) -> {
            if (derivatives.wantsHessian()) {
              met.add(x.clone());
            }
            return term.evaluate(x, derivatives);
          });
    }
    met.add(run(watched, StepRule.constant(gamma), 6).point());

    assertThat(met).hasSize(6 * M + 1);
    double[][] hessian = new double[3][3];
    for (int k = 1; k <= 6; k++) {
      double alpha = gamma * k;
      double[] first = met.get((k - 1) * M);
      double[] sum = new double[3];
      for (int i = 0; i < M; i++) {
        double[] x = met.get((k - 1) * M + i);
        double[][] curvature = NOISY.get(i).hessian().apply(x);
        hessian = plus(hessian, 1, curvature);
        sum = plus(sum, 1, NOISY.get(i).gradient().apply(x));
        sum = plus(sum, 1 / alpha, times(curvature, plus(first, -1, x)));
        assertThat(met.get((k - 1) * M + i + 1))
            .containsExactly(plus(first, -alpha, Dense.solve(hessian, sum)), within(1e-13));
      }
    }
  }

  /** H after i components of cycle k is the whole H of a sum that stops there. */
  @Test
  void theAccumulatedHessianKeepsToItsBoundsAtEveryInnerStep() {
    List<Term> visited = new ArrayList<>();
    for (int k = 1; k <= 4; k++) {
      for (int i = 1; i <= M; i++) {
        visited.add(NOISY.get(i - 1));
        double[][] h = run(visited, StepRule.unit(), 1).averageHessian().orElseThrow();
        double least = (k - 1) * M + i - 1e-12;
        assertThat(Dense.isDefinite(plus(h, -1, identity(3, least)))).isTrue();
        assertThat(Dense.isDefinite(plus(identity(3, 2 * M * k), -1, h))).isTrue();
      }
      double[][] average = run(NOISY, StepRule.adaptive(), k).averageHessian().orElseThrow();
      assertThat(Dense.isDefinite(plus(average, -1, identity(3, M)))).isTrue();
      assertThat(Dense.isDefinite(plus(identity(3, 2 * M), -1, average))).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 0.1, 0.5, 0.9})
  void theNormalisedBoundNeverExceedsPhi(double eta) {
    for (List<Term> terms : List.of(SHARED, NOISY)) {
      assertThat(run(terms, StepRule.adaptive(eta, 0.5), 30).summary().trace())
          .hasSize(30)
          .allSatisfy(
              cycle -> {
                assertThat(cycle.stepBound() / cycle.number()).isBetween(1e-9, 2 * (1 - eta) * Q);
                assertThat(cycle.step()).isBetween(1.0, Math.max(1, cycle.stepBound()));
              });
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.02, 0.3, 1})
  void theGradientErrorKeepsToItsBound(double gamma) {
    StepRule rule = StepRule.constant(gamma);
    List<Cycle> trace = run(NOISY, rule, 12).summary().trace();
    double r = 2 * Q / M * gamma;
    for (int k = 2; k <= 12; k++) {
      double[] first = run(NOISY, rule, k - 1).point();
      double sum = 0;
      for (int j = 2; j <= M; j++) {
        for (int i = 1; i < j; i++) {
          sum += Math.pow(1 + r, j - 1 - i) * norm(NOISY.get(i - 1).gradient().apply(first));
        }
      }
      assertThat(trace.get(k - 1).gradientError()).isBetween(1e-9, (r + 2 * Q / (k * M)) * sum);
    }
  }

  private static FiniteSum example(double epsilon) {
    double[][] curvature = {{2 * epsilon}};
    return FiniteSum.of(
        1,
        List.of(
            Term.quadratic(curvature, new double[] {1000}),
            Term.quadratic(curvature, new double[] {-1000})));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.5, 1.5})
  void theExampleFollowsItsRecurrence(double gamma) {
    double epsilon = 0.25;
    double x = 7;
    for (int k = 1; k <= 25; k++) {
      double alpha = gamma * k;
      double error = Math.abs((alpha - 1) / (2 * k - 1) * (1000 + 2 * epsilon * x));
      x =
          (1 - alpha / (2 * k)) * (1 - alpha / (2 * k - 1)) * x
              + 1000 / (2 * epsilon) * alpha / (2 * k) * (alpha - 1) / (2 * k - 1);
      Solution solution =
          solver(StepRule.constant(gamma), k).minimize(example(epsilon), new double[] {7});
      assertThat(solution.point()[0]).isCloseTo(x, within(1e-10));
      assertThat(solution.summary().trace().get(k - 1).gradientError())
          .isCloseTo(error, within(1e-9));
    }
  }

  /** A prior of 4ε is the H that one cycle leaves, so the run's cycle k is the paper's k + 1. */
  @Test
  void afterTheFirstCycleAUnitStepShrinksTheExampleByOnlyOneKth() {
    for (int k = 2; k <= 20; k++) {
      Solution solution =
          solver(StepRule.unit(), k - 1).minimize(example(0.25).withPrior(1), new double[] {7});
      assertThat(solution.point()[0]).isCloseTo(7.0 / k, within(1e-11));
    }
  }

  @Test
  void withGradientGrowthBisectionSettlesAtOneHalfAndIsLinear() {
    Solution solution = run(SHARED, StepRule.adaptive(), 50);

    List<Cycle> trace = solution.summary().trace();
    assertThat(trace.subList(20, 50)).allMatch(cycle -> cycle.normalizedStep() == 0.5);
    assertThat(norm(solution.point())).isBetween(1e-15, 1e-11);
    assertFallsLinearly(trace, 20, 0.4);
  }

  @Test
  void withGradientGrowthTheOtherGrowingStepsAreLinearToo() {
    assertFallsLinearly(run(SHARED, StepRule.constant(0.25), 60).summary().trace(), 10, 0.65);
    assertFallsLinearly(
        run(SHARED, StepRule.linearGrowth(0.1, 0.5, 0.5), 60).summary().trace(), 10, 0.65);
  }

  /** Near the optimum a cycle multiplies x by about e^−γ, and so the objective by e^−2γ. */
  private static void assertFallsLinearly(List<Cycle> trace, int from, double rate) {
    assertThat(trace).hasSizeGreaterThanOrEqualTo(50);
    for (int k = from; k < trace.size(); k++) {
      assertThat(trace.get(k).objective() / trace.get(k - 1).objective()).isLessThan(rate);
    }
  }

  @Test
  void withoutGradientGrowthTheFallIsSublinear() {
    double[] optimum = Term.sumOf(NOISY).minimiser(3);
    double[] errors = new double[3];
    for (int i = 0; i < 3; i++) {
      errors[i] = norm(plus(run(NOISY, StepRule.adaptive(), 50 << i).point(), -1, optimum));
    }
    // A linear rate would square its gain each time that the cycles double.
    assertThat(errors[0] / errors[1]).isBetween(1.5, 5.0);
    assertThat(errors[1] / errors[2]).isBetween(1.5, 5.0);
  }

  @Test
  void theAverageHessianTendsToTheTrueOne() {
    double[] truth = Term.sumOf(NOISY).hessian().apply(Term.sumOf(NOISY).minimiser(3))[0];
    double[] early = run(NOISY, StepRule.unit(), 20).averageHessian().orElseThrow()[0];
    double[] late = run(NOISY, StepRule.unit(), 400).averageHessian().orElseThrow()[0];
    assertThat(norm(plus(late, -1, truth))).isLessThan(norm(plus(early, -1, truth)) / 5);
    assertThat(late).containsExactly(truth, within(0.02));
  }
}
