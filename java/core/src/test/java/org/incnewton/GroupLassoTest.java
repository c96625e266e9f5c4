package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.incnewton.testing.Drawn;
import org.incnewton.testing.Synthetic;
import org.incnewton.testing.Textbook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Group lassos, judged by the conditions for an optimum, worked out apart from the solver. */
class GroupLassoTest {
  static Stream<Family> families() {
    return Stream.of(Synthetic.FAMILIES);
  }

  private static int[] runs(int columns, int size) {
    return IntStream.range(0, columns).map(j -> j / size).toArray();
  }

  private static double[] ones(int count) {
    return DoubleStream.generate(() -> 1).limit(count).toArray();
  }

  private static void assertOptimal(Synthetic data, GlmFit fit, double slack) {
    assertOptimal(data, fit, ones(data.rows()[0].length), slack);
  }

  /** A group's slopes balance l1 √size along it, or are no longer than that where it is 0. */
  private static void assertOptimal(Synthetic data, GlmFit fit, double[] factors, double slack) {
    assertThat(fit.status()).as("%s", fit).isEqualTo(Status.CONVERGED);
    Textbook textbook = new Textbook(fit.model().family(), data, fit.l2());
    double[] point = Drawn.estimates(fit.model());
    double[] gradient = textbook.gradient(point);
    double objective = textbook.objective(point);
    int width = factors.length + 1;
    int[] groups = fit.glm().groups().orElseThrow().ofColumns(factors.length);
    for (int group : Arrays.stream(groups).distinct().toArray()) {
      int[] own =
          IntStream.range(0, point.length)
              .filter(at -> at % width > 0 && groups[at % width - 1] == group)
              .toArray();
      double l1 = fit.l1() * Math.sqrt(own.length);
      double length =
          Math.sqrt(
              Arrays.stream(own)
                  .mapToDouble(at -> Math.pow(factors[at % width - 1] * point[at], 2))
                  .sum());
      objective += l1 * length;
      double squares = 0;
      for (int at : own) {
        double factor = factors[at % width - 1];
        if (length > 0 || factor == 0) {
          assertThat(gradient[at] + (factor == 0 ? 0 : l1 * factor * factor * point[at] / length))
              .as("coordinate %d", at)
              .isCloseTo(0, within(slack));
        } else {
          squares += Math.pow(gradient[at] / factor, 2);
        }
      }
      assertThat(Math.sqrt(squares)).as("group %d", group).isLessThan(l1 + slack);
    }
    for (int at = 0; at < point.length && fit.glm().hasIntercept(); at += width) {
      assertThat(gradient[at]).isCloseTo(0, within(slack));
    }
    assertThat(fit.objective()).isCloseTo(objective, withinPercentage(1e-9));
    assertThat(fit.summary().gapBound().orElseThrow()).isLessThan(1.01e-10 * Math.abs(objective));
  }

  @ParameterizedTest
  @MethodSource("families")
  void everyFamilyReachesAProvedOptimumWithWholeGroupsAtZero(Family family) {
    Synthetic data = Synthetic.of(family, 200, 18, 0.6, 5);
    Glm grouped = Glm.of(family).withL1(1).withGroups(Groups.of(runs(18, 2)));
    double entry = PenaltyPath.of(grouped).withSteps(2).fit(data.dense()).get(0).l1();
    for (double l2 : new double[] {0, 3}) {
      Glm glm = grouped.withL1(entry / 2).withL2(l2);
      for (Dataset rows : List.of(data.dense(), data.sparse())) {
        GlmFit fit = glm.fit(rows);
        assertOptimal(data, fit, 2e-3);
        assertThat(fit.model().coefficients(0)).contains(0.0);
        assertThat(Arrays.stream(fit.model().coefficients(0)).filter(value -> value != 0))
            .isNotEmpty();
      }
    }
  }

  @Property(tries = 30, seed = "3")
  void smallProblemsOfAnyShapeConverge(
      @ForAll @IntRange(max = 8) int family,
      @ForAll @IntRange(min = 25, max = 60) int rows,
      @ForAll @IntRange(min = 2, max = 90) int columns,
      @ForAll @IntRange(min = 2, max = 7) int size,
      @ForAll @IntRange(min = -3, max = 1) int exponent,
      @ForAll @IntRange(max = 1000) int seed) {
    Synthetic data = Synthetic.of(Synthetic.FAMILIES[family], rows, columns, 0.5, seed);
    Glm glm =
        Glm.of(Synthetic.FAMILIES[family])
            .withL1(Math.pow(10, exponent))
            .withL2(seed % 3 == 0 ? 0.01 : 0)
            .withGroups(Groups.of(runs(columns, size)));
    assertOptimal(data, glm.fit(seed % 2 == 0 ? data.sparse() : data.dense()), 2e-3);
  }

  /**
   * A group's direction is then nearly that of its largest column, and must turn far to leave it.
   */
  @Property(tries = 18, seed = "5")
  void columnsOfVeryDifferentSizesInOneGroupAreProved(
      @ForAll @IntRange(max = 8) int family, @ForAll @IntRange(max = 1000) int seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Synthetic data = Synthetic.of(Synthetic.FAMILIES[family], 50, 48, seed);
    for (int j = 0; j < 48; j += 3) {
      data = data.withColumn(j, Math.pow(10, random.nextInt(-4, 5)), j % 2 * 100);
    }
    GlmFit fit =
        Glm.of(Synthetic.FAMILIES[family])
            .withL1(0.001)
            .withGroups(Groups.of(runs(48, 6)))
            .fit(data.dense());
    assertThat(fit.status()).as("%s", fit).isEqualTo(Status.CONVERGED);
    assertThat(fit.summary().gapBound().orElseThrow())
        .isLessThan(1.01e-10 * Math.abs(fit.objective()));
  }

  @Test
  void orthonormalGroupsShrinkByTheirLength() {
    double[][] rows = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
    GlmFit fit =
        Glm.gaussian()
            .withIntercept(false)
            .withL1(Math.sqrt(2))
            .withGroups(Groups.named(List.of("a", "b", "a", "b")))
            .fit(Dataset.dense(rows, new double[] {3, 1, 4, -1}));
    // The first group has the length 5, and loses √2 × √2 of it. The second is shorter than that.
    assertThat(fit.model().coefficients())
        .containsExactly(new double[] {1.8, 0, 2.4, 0}, within(1e-6));
    assertThat(fit.model().coefficients()[1]).isZero();
  }

  @Test
  void aColumnLeavesAllClassesAtOnce() {
    Synthetic data = Synthetic.of(Family.multinomial(), 150, 12, 2);
    GlmFit fit = Glm.multinomial().withL1(5).withGroups(Groups.outputs()).fit(data.dense());
    assertOptimal(data, fit, 2e-3);
    assertThat(fit.model().coefficients(1)).contains(0.0);
  }

  @Test
  void factorsAndStandardisingWeighTheNorm() {
    Synthetic data =
        Synthetic.of(Family.binomial(), 120, 9, 4).withColumn(1, 30, 100).withColumn(4, 0.02, 0);
    double[] factors = new double[9];
    for (int j = 0; j < factors.length; j++) {
      int column = j;
      double[] values = Arrays.stream(data.rows()).mapToDouble(row -> row[column]).toArray();
      double mean = Arrays.stream(values).average().orElseThrow();
      factors[j] =
          Math.sqrt(
              Arrays.stream(values)
                  .map(value -> Math.pow(value - mean, 2))
                  .average()
                  .orElseThrow());
    }
    factors[2] *= 2;
    factors[8] = 0;
    Glm glm =
        Glm.binomial()
            .withL1(4)
            .withStandardize(true)
            .withPenaltyFactor("2", 2)
            .withPenaltyFactor("8", 0)
            .withGroups(Groups.of(runs(9, 3)));
    assertOptimal(data, glm.fit(data.dense()), factors, 2e-2);
  }

  @Test
  void aPathOnWideRowsStartsWhereTheFirstGroupEnters() {
    Synthetic data = Synthetic.of(Family.gaussian(), 40, 600, 7);
    Glm glm = Glm.gaussian().withL1(1).withGroups(Groups.of(runs(600, 4)));
    List<GlmFit> fits = PenaltyPath.of(glm).withSteps(30).fit(data.dense());
    assertThat(fits.get(0).model().coefficients()).containsOnly(0.0);
    GlmFit below = glm.withL1(0.99 * fits.get(0).l1()).fit(data.dense());
    assertThat(Arrays.stream(below.model().coefficients()).filter(value -> value != 0)).hasSize(4);
    IntStream.of(1, 9, 17, 29).forEach(step -> assertOptimal(data, fits.get(step), 2e-3));
  }

  @Test
  void crossValidationScoresEachFoldsOwnOptimum() {
    Synthetic data = Synthetic.of(Family.gaussian(), 60, 20, 9);
    Glm glm = Glm.gaussian().withL1(1).withGroups(Groups.of(runs(20, 4)));
    int[] folds = IntStream.range(0, 60).map(row -> row % 2).toArray();
    double deviance = 0;
    for (int fold : new int[] {0, 1}) {
      Synthetic training =
          data.select(IntStream.range(0, 60).filter(row -> row % 2 != fold).toArray());
      GlmFit fit = glm.withL1(2).fit(training.dense());
      assertOptimal(training, fit, 2e-3);
      Synthetic heldOut =
          data.select(IntStream.range(0, 60).filter(row -> row % 2 == fold).toArray());
      deviance +=
          2
              * new Textbook(Family.gaussian(), heldOut, 0).objective(Drawn.estimates(fit.model()))
              / 60;
    }
    CrossValidation search =
        PenaltyPath.of(glm).withMultiples(8, 2).crossValidate(data.dense(), folds);
    assertThat(search.scores().get(1).deviance()).isCloseTo(deviance, withinPercentage(0.1));
  }

  @ParameterizedTest
  @MethodSource("families")
  void theBoundOfALooseFitCoversItsTrueGap(Family family) {
    Synthetic data = Synthetic.of(family, 50, 60, 11);
    Glm glm = Glm.of(family).withL1(1).withGroups(Groups.of(runs(60, 3)));
    GlmFit best = glm.fit(data.dense());
    assertOptimal(data, best, 2e-3);
    for (double tolerance : new double[] {1e-2, 1e-4}) {
      GlmFit loose =
          glm.withSolver(IncrementalNewton.create().withTolerance(tolerance)).fit(data.dense());
      assertThat(loose.summary().gapBound().orElseThrow())
          .isGreaterThanOrEqualTo(loose.objective() - best.objective());
    }
  }

  @Test
  void anyNumberOfThreadsGivesTheSameBits() {
    Dataset data = Synthetic.of(Family.binomial(), 300, 1500, 1).dense();
    Glm glm = Glm.binomial().withL1(6).withGroups(Groups.of(runs(1500, 10)));
    assertThat(
            glm.withSolver(IncrementalNewton.create().withThreads(3))
                .fit(data)
                .model()
                .coefficients())
        .containsExactly(
            glm.withSolver(IncrementalNewton.create().withThreads(1))
                .fit(data)
                .model()
                .coefficients());
  }

  @Test
  void whatCannotCombineIsRefused() {
    Dataset data = Synthetic.of(Family.gaussian(), 20, 4, 1).dense();
    Glm glm = Glm.gaussian().withL1(1).withGroups(Groups.of(0, 0, 1, 1));
    assertThatThrownBy(() -> glm.withNonNegative(true).check())
        .hasMessageContaining("withGroups cannot go with withNonNegative");
    assertThatThrownBy(() -> glm.fit(DataBlocks.of(List.of(data))))
        .hasMessageContaining("withGroups cannot go with rows that stream");
    assertThatThrownBy(() -> glm.withGroups(Groups.of(0, 0, 1)).fit(data))
        .hasMessageContaining("for 3 columns, and the model has 4");
    assertThat(glm.withL1(0).fit(data).summary().warnings())
        .anyMatch(warning -> warning.startsWith("withGroups has no effect"));
  }
}
