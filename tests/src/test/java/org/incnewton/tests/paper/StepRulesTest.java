package org.incnewton.tests.paper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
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

/** Every rule's trace against {@link LiteralMethod}, and the order of the components. */
class StepRulesTest {
  private static final double[] START = {1, -2, 1.5};
  private static final IncrementalNewton SOLVER = IncrementalNewton.create();

  private static List<Cycle> assertFollows(
      List<Term> terms, StepRule rule, BiFunction<LiteralMethod, Integer, LiteralMethod> next) {
    Solution solution =
        SOLVER
            .withStep(rule)
            .withHessianBound(2)
            .withCycles(25)
            .withDiagnostics(true)
            .minimize(FiniteSum.of(3, terms), START);
    List<Cycle> trace = solution.summary().trace();
    assertThat(trace).hasSize(25);
    LiteralMethod literal = LiteralMethod.at(START, new double[3][3]);
    for (Cycle cycle : trace) {
      literal = next.apply(literal, cycle.number());
      literal.assertMatches(cycle, terms);
    }
    assertThat(solution.point()).containsExactly(literal.x(), within(1e-13));
    for (int i = 0; i < 3; i++) {
      assertThat(solution.averageHessian().orElseThrow()[i])
          .containsExactly(Dense.times(1 / 25.0, literal.hessian()[i]), within(1e-12));
    }
    return trace;
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1})
  void fixedSteps(double noise) {
    List<Term> terms = Term.fiveLogCosh(noise);
    assertFollows(terms, StepRule.unit(), (last, k) -> last.cycle(terms, 1, 0.45, 0));
    assertFollows(terms, StepRule.constant(0.1), (last, k) -> last.cycle(terms, 0.1 * k, 0.45, 0));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1})
  void bisectionRepeatsARejectedCycleFromTheSamePointAndHessian(double noise) {
    List<Term> terms = Term.fiveLogCosh(noise);
    List<Cycle> trace =
        assertFollows(
            terms,
            StepRule.adaptive(0.2, 0.7),
            (last, k) -> last.variableCycle(terms, k, alpha -> Math.max(1, 0.7 * alpha), 0.4));
    assertThat(trace).anyMatch(cycle -> cycle.rejections() > 1);
    assertThat(trace.get(24).step() > 1).isEqualTo(noise == 0);
  }

  @Test
  void linearGrowthFallsBackToOne() {
    List<Cycle> cycles = new ArrayList<>();
    for (List<Term> terms : List.of(Term.fiveLogCosh(0), Term.fiveLogCosh(1))) {
      cycles.addAll(
          assertFollows(
              terms,
              StepRule.linearGrowth(0.2, 0.5, 0.6),
              (last, k) -> last.variableCycle(terms, Math.max(1, 0.3 * k), alpha -> 1, 0.4)));
    }
    assertThat(cycles).anyMatch(cycle -> cycle.rejections() == 1).anyMatch(c -> c.step() > 7);
  }

  @Test
  void withNoBoundGivenASumUsesTheLargestHessianThatItMeets() {
    FiniteSum sum = FiniteSum.of(3, Term.fiveLogCosh(0));
    Solution found = SOLVER.withStep(StepRule.adaptive()).minimize(sum, START);
    Solution given = SOLVER.withStep(StepRule.adaptive()).withHessianBound(2).minimize(sum, START);

    assertThat(found.status()).isEqualTo(Status.CONVERGED);
    assertThat(Dense.norm(found.point())).isLessThan(1e-15);
    double bound = given.summary().trace().get(40).stepBound();
    assertThat(found.summary().trace().get(40).stepBound()).isCloseTo(bound, within(bound / 50));
    assertThat(found.summary().trace()).allMatch(cycle -> Double.isNaN(cycle.gradientError()));
    assertThat(found.averageHessian()).isEmpty();
  }

  /** The order of every try of every cycle. */
  private static List<List<Integer>> orders(IncrementalNewton solver) {
    List<Integer> met = new ArrayList<>();
    List<Term> terms = Term.fiveLogCosh(1);
    FiniteSum sum =
        FiniteSum.of(
            3,
            5,
            i ->
                (x, derivatives) -> {
                  if (derivatives.wantsHessian()) {
                    met.add(i);
                  }
                  return terms.get(i).evaluate(x, derivatives);
                });
    Solution solution = solver.withStep(StepRule.adaptive()).withCycles(6).minimize(sum, START);
    List<List<Integer>> orders = new ArrayList<>();
    int at = 0;
    for (Cycle cycle : solution.summary().trace()) {
      orders.add(met.subList(at, at + 5));
      for (int attempt = 0; attempt <= cycle.rejections(); attempt++, at += 5) {
        assertThat(met.subList(at, at + 5)).isEqualTo(orders.get(cycle.number() - 1));
      }
    }
    assertThat(at).isEqualTo(met.size()).isGreaterThan(30);
    return orders;
  }

  @Test
  void theOrderIsCyclicUnlessShuffledByASeed() {
    assertThat(orders(SOLVER)).containsOnly(List.of(0, 1, 2, 3, 4));
    List<List<Integer>> shuffled = orders(SOLVER.withShuffle(7));
    assertThat(shuffled)
        .allSatisfy(order -> assertThat(order).containsExactlyInAnyOrder(0, 1, 2, 3, 4))
        .isEqualTo(orders(SOLVER.withShuffle(7)))
        .isNotEqualTo(orders(SOLVER.withShuffle(8)));
    assertThat(shuffled.stream().distinct()).hasSizeGreaterThan(3);
  }

  @Test
  void aCancelledRunReportsThePointThatItReached() {
    List<Term> terms = Term.fiveLogCosh(1);
    AtomicInteger asked = new AtomicInteger();
    Solution solution =
        SOLVER
            .withStep(StepRule.adaptive())
            .withCancellation(() -> asked.incrementAndGet() > 3)
            .minimize(FiniteSum.of(3, terms), START);
    assertThat(solution.status()).isEqualTo(Status.CANCELLED);
    assertThat(solution.objective())
        .isCloseTo(Term.sumOf(terms).value().applyAsDouble(solution.point()), within(1e-12))
        .isLessThan(Term.sumOf(terms).value().applyAsDouble(START));
  }

  @Test
  void aStepThatIsTooLongDivergesAndSaysSo() {
    Component bowl = Term.quadratic(new double[][] {{1}}, new double[] {1});
    Solution solution =
        SOLVER
            .withStep(StepRule.constant(1e6))
            .minimize(FiniteSum.of(1, List.of(bowl)), new double[1]);
    assertThat(solution.status()).isEqualTo(Status.FAILED);
    assertThat(solution.summary().message()).contains("diverged in cycle");
    assertThat(solution.point()[0]).isFinite();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, -1, Double.NaN, Double.POSITIVE_INFINITY})
  void badNumbersAreRefusedByName(double bad) {
    assertThatThrownBy(() -> StepRule.constant(bad)).hasMessageStartingWith("gamma");
    assertThatThrownBy(() -> StepRule.adaptive(bad, 0.5)).hasMessageStartingWith("eta");
    assertThatThrownBy(() -> StepRule.adaptive(0.5, bad)).hasMessageStartingWith("tau");
    assertThatThrownBy(() -> StepRule.linearGrowth(0.5, bad, 1)).hasMessageStartingWith("nu");
    assertThatThrownBy(() -> StepRule.linearGrowth(0.5, 0.5, bad)).hasMessageStartingWith("kappa");
    assertThatThrownBy(() -> SOLVER.withHessianBound(bad)).hasMessageContaining("Hessian bound");
  }
}
