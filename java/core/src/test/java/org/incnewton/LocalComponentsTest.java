package org.incnewton;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Components that name their unknowns, leave out derivatives, have bounds or run in parallel. */
class LocalComponentsTest {
  private static final IncrementalNewton SOLVER = IncrementalNewton.create();
  private static final double[] SIGNS = {-1, 1};

  /** Minus the log of the chance that x[0] beats x[1], with derivatives up to this order. */
  private static Component game(int order) {
    return (x, derivatives) -> {
      double upset = 1 / (1 + Math.exp(x[0] - x[1]));
      if (order > 0) {
        derivatives.gradient()[0] = -upset;
        derivatives.gradient()[1] = upset;
      }
      if (order > 1) {
        derivatives.addRankOne(upset * (1 - upset), SIGNS);
      }
      return Math.log1p(Math.exp(x[1] - x[0]));
    };
  }

  /** Each player beats the one before three times in four, so their scores differ by log 3. */
  private static List<Component> ladder(int players, int order) {
    List<Component> games = new ArrayList<>();
    for (int j = 1; j < players; j++) {
      for (int k = 0; k < 4; k++) {
        games.add(
            Component.over(k == 0 ? new int[] {j - 1, j} : new int[] {j, j - 1}, game(order)));
      }
    }
    return games;
  }

  /** The same function, with its unknowns hidden from the solver. */
  private static Component dense(Component component) {
    return component::evaluate;
  }

  private static Solution converged(FiniteSum sum, double... start) {
    Solution solution = SOLVER.minimize(sum, start);
    assertThat(solution.status()).as(solution.toString()).isEqualTo(Status.CONVERGED);
    return solution;
  }

  /** A difference has the variance 1 / (4 × 3/4 × 1/4), and the differences are independent. */
  @ParameterizedTest
  @CsvSource({"2, 3000", "1, 30", "0, 30"})
  void aLadderHasItsScoresAndErrorsWhateverDerivativesAreGiven(int order, int players) {
    FiniteSum sum =
        FiniteSum.of(players, ladder(players, order)).withFixed(0, 5).withStandardErrors(true);
    Solution solution = converged(sum, new double[players]);
    double[] point = solution.point();
    double[] errors = solution.standardErrors().orElseThrow();
    assertThat(point[0]).isEqualTo(5);
    assertThat(errors[0]).isNaN();
    for (int j = 1; j < players; j++) {
      assertThat(point[j] - point[j - 1]).isCloseTo(Math.log(3), within(1e-6));
      assertThat(errors[j]).isCloseTo(Math.sqrt(j / 0.75), withinPercentage(1e-2));
    }
    assertThat(solution.summary().warnings().toString().contains("component 0 gives no gradient"))
        .isEqualTo(order == 0);
  }

  @Test
  void aShiftCommonToAllScoresIsNamed() {
    Solution solution = converged(FiniteSum.of(3, ladder(3, 2)), 0, 0, 0);
    assertThat(solution.undetermined()).containsExactly(0, 1, 2);
    assertThat(solution.point()[2] - solution.point()[0]).isCloseTo(Math.log(9), within(1e-6));
    assertThat(solution.standardErrors()).isEmpty();
  }

  @Test
  void namedMixedAndDenseComponentsAgreeUnderBothMethods() {
    List<Component> games = ladder(5, 2);
    List<Component> hidden = games.stream().map(LocalComponentsTest::dense).toList();
    List<Component> mixed =
        IntStream.range(0, games.size())
            .mapToObj(i -> (i % 3 == 0 ? games : hidden).get(i))
            .toList();
    Solution expected = converged(FiniteSum.of(5, hidden).withL2(1), new double[5]);
    for (List<Component> components : List.of(games, mixed)) {
      FiniteSum sum = FiniteSum.of(5, components).withL2(1);
      assertThat(converged(sum, new double[5]).point())
          .containsExactly(expected.point(), within(1e-5));
      Solution cycled =
          SOLVER
              .withStep(StepRule.unit())
              .withBlockSize(1)
              .withCycles(300)
              .minimize(sum, new double[5]);
      assertThat(cycled.summary().trace()).isNotEmpty();
      assertThat(cycled.point()).containsExactly(expected.point(), within(1e-2));
    }
  }

  @Test
  void aSaddleAtTheStartIsLeft() {
    Component product = (x, derivatives) -> Math.pow(x[0] * x[1] - 2, 2);
    FiniteSum sum = FiniteSum.of(2, List.of(Component.over(new int[] {0, 1}, product))).withL2(2);
    double[] point = converged(sum, 0, 0).point();
    assertThat(point[0] * point[1]).isCloseTo(1, within(1e-6));
  }

  /** With the last score at most 1, the two differences are equal. */
  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void noComponentIsCalledOutsideTheBounds(int order) {
    Set<Double> outside = ConcurrentHashMap.newKeySet();
    List<Component> games = new ArrayList<>();
    for (Component game : ladder(3, order)) {
      games.add(
          (x, derivatives) -> {
            if (x[0] != 0 || x[2] > 1) {
              outside.add(x[2]);
            }
            return game.evaluate(x, derivatives);
          });
    }
    double[] lower = {0, NEGATIVE_INFINITY, NEGATIVE_INFINITY};
    double[] upper = {0, POSITIVE_INFINITY, 1};
    FiniteSum sum = FiniteSum.of(3, games).withBounds(lower, upper).withStandardErrors(true);
    Solution solution = converged(sum, 7, 7, 7);
    assertThat(solution.point()).containsExactly(new double[] {0, 0.5, 1}, within(1e-7));
    assertThat(outside).isEmpty();
    double chance = 1 / (1 + Math.exp(0.5));
    double[] errors = solution.standardErrors().orElseThrow();
    assertThat(errors[1]).isCloseTo(1 / Math.sqrt(8 * chance * (1 - chance)), within(1e-6));
    assertThat(errors[2]).isNaN();
  }

  /** The minimum of cosh lies midway between the two centres. */
  @ParameterizedTest
  @CsvSource({"0, 1", "0, 1e-6", "0, 1e5", "5e6, 10"})
  void aComponentWithNoGradientIsMinimisedAtAnyScale(double origin, double unit) {
    List<Component> terms = new ArrayList<>();
    for (double centre : new double[] {1, 3}) {
      terms.add((x, derivatives) -> Math.cosh((x[0] - origin) / unit - centre));
    }
    for (boolean errors : new boolean[] {false, true}) {
      Solution solution = converged(FiniteSum.of(1, terms).withStandardErrors(errors), origin);
      assertThat((solution.point()[0] - origin) / unit).isCloseTo(2, within(1e-4));
      assertThat(solution.summary().warnings()).singleElement().asString().contains("no gradient");
    }
  }

  @Test
  void aComponentMayWriteNothingWhereItIsFlatOrStationary() {
    Component hinge =
        (x, derivatives) -> {
          double excess = Math.max(0, x[0] - 1e-4);
          if (excess > 0) {
            derivatives.gradient()[0] = excess;
          }
          return excess * excess / 2;
        };
    Component bowl =
        (x, derivatives) -> {
          derivatives.gradient()[0] = x[0];
          return 1 + x[0] * x[0] / 2;
        };
    Solution solution = converged(FiniteSum.of(1, List.of(hinge, bowl)), 0);
    assertThat(solution.point()).containsExactly(0);
    assertThat(solution.summary().warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aParallelSumUsesOtherThreadsAndKeepsItsBits(boolean named) {
    Random random = new Random(1);
    List<Component> games = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      games.add(Component.over(random.ints(2, 0, 6).toArray(), game(2)));
    }
    FiniteSum sum = FiniteSum.of(6, 200, i -> named ? games.get(i) : dense(games.get(i))).withL2(1);
    double[] start = new double[6];
    Solution one = SOLVER.withThreads(1).minimize(sum.withParallel(true), start);
    assertThat(one.status()).isEqualTo(Status.CONVERGED);
    assertThat(SOLVER.withThreads(3).minimize(sum.withParallel(true), start).point())
        .containsExactly(one.point());

    Set<Thread> callers = ConcurrentHashMap.newKeySet();
    for (boolean parallel : new boolean[] {false, true}) {
      CountDownLatch met = new CountDownLatch(parallel ? 2 : 0);
      Component waiting =
          (x, derivatives) -> {
            callers.add(Thread.currentThread());
            meet(met);
            return game(2).evaluate(x, derivatives);
          };
      Component term = named ? Component.over(new int[] {0, 1}, waiting) : waiting;
      FiniteSum watched = FiniteSum.of(2, 8, i -> term).withL2(1).withParallel(parallel);
      SOLVER.withThreads(2).minimize(watched, new double[2]);
      assertThat(callers).hasSize(parallel ? 2 : 1);
    }
  }

  private static void meet(CountDownLatch latch) {
    latch.countDown();
    try {
      latch.await(10, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  @Test
  void aFaultyComponentIsNamedByItsPlaceInTheSum() {
    List<Component> games = ladder(3, 2);
    games.add(Component.over(new int[] {1}, (x, derivatives) -> Math.log(x[0] - 1)));
    Solution solution = SOLVER.minimize(FiniteSum.of(3, games), new double[3]);
    assertThat(solution.status()).isEqualTo(Status.FAILED);
    assertThat(solution.summary().message()).contains("component 8 returned the value NaN");

    RuntimeException thrown = new IllegalStateException("too far");
    Component brittle =
        (x, derivatives) -> {
          if (x[0] > 0.01) {
            throw thrown;
          }
          derivatives.addDiagonal(new double[1]);
          return 0;
        };
    games.set(8, Component.over(new int[] {2}, brittle));
    solution = SOLVER.minimize(FiniteSum.of(3, games).withParallel(true), new double[3]);
    assertThat(solution.summary().message()).startsWith("component 8 threw");
    assertThat(solution.cause()).containsSame(thrown);
    assertThat(solution.objective()).isCloseTo(8 * Math.log(2), within(1e-12));
  }

  @Test
  void theCheckerNamesTheSumsUnknown() {
    Component wrong =
        (x, derivatives) -> {
          derivatives.gradient()[0] = x[1];
          return x[0] * x[1];
        };
    List<Component> games = ladder(9, 2);
    games.add(Component.over(new int[] {2, 7}, wrong));
    assertThat(FiniteSum.of(9, games).checkDerivatives(new Random(1).doubles(9).toArray()))
        .singleElement()
        .asString()
        .startsWith("component 32: gradient entry 7 is 0");
  }

  @Test
  void whatCannotWorkIsRefused() {
    FiniteSum sum = FiniteSum.of(3, ladder(3, 2));
    assertRefused(FiniteSum.of(3, ladder(4, 2)), 3, "component 8 names unknown 3");
    assertRefused(sum.withFixed(3, 0), 3, "unknown 3 cannot be fixed");
    assertRefused(sum.withBounds(new double[2], new double[2]), 3, "2 bounds");
    assertRefused(sum.withBounds(new double[] {0, 1, 0}, new double[3]), 3, "of unknown 1");
    assertRefused(sum.withPrior(1), 3, "withPrior");
    assertRefused(FiniteSum.of(1001, List.of(game(0))).withFixed(0, 0), 1001, "limit is 1000");
    FiniteSum bounded = sum.withBounds(new double[3], new double[] {1, 1, 1});
    assertThatThrownBy(() -> SOLVER.withMethod(Method.INCREMENTAL).minimize(bounded, new double[3]))
        .hasMessageContaining("withBounds");
    assertThatThrownBy(() -> Component.over(new int[0], game(0)))
        .isInstanceOf(InvalidInputException.class);
  }

  private static void assertRefused(FiniteSum sum, int dimension, String message) {
    assertThatThrownBy(() -> SOLVER.minimize(sum, new double[dimension]))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }
}
