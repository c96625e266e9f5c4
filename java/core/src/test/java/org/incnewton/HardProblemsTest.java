package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.GlmTest.assertReaches;
import static org.incnewton.GlmTest.pointOf;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.incnewton.testing.Synthetic;
import org.incnewton.testing.Textbook;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.FieldSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Problems that have hurt the users of other solvers. */
class HardProblemsTest {
  private static final String FAMILIES = "org.incnewton.testing.Synthetic#FAMILIES";
  private static final Synthetic LOGISTIC = Synthetic.of(Family.binomial(), 2000, 4, 0.7, 11);
  private static final double[] OPTIMUM = new Textbook(Family.binomial(), LOGISTIC, 0).minimize();
  private static final double LEAST =
      new Textbook(Family.binomial(), LOGISTIC, 0).objective(OPTIMUM);

  private static Dataset column(double[] x, double... y) {
    return Dataset.dense(
        Arrays.stream(x).mapToObj(value -> new double[] {value}).toArray(double[][]::new), y);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-300, 1e-30, 1e-24, 1e-18, 1e-14})
  void aVanishingRidgeOnDependentColumnsLeavesTheLeastSquaresMinimum(double l2) {
    double[][] rows = {{1, 1, 0}, {2, 1, 0}, {3, 0, 1}, {4, 0, 1}, {7, 1, 0}};
    Dataset data = Dataset.dense(rows, new double[] {1.5, 2.5, 2, 4.1, 3});
    // From the sums of squares and products within the two groups.
    double least = (3.5 / 3 + 2.205 - Math.pow(12.5 / 3 + 1.05, 2) / (62.0 / 3 + 0.5)) / 2;
    GlmFit fit = Glm.gaussian().withL2(l2).fit(data);
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.objective()).isCloseTo(least, within(1e-10));
  }

  @Test
  void separatedClassesHaveNoFiniteOptimumUntilPenalised() {
    Dataset data = column(new double[] {-2, -1, 1, 2}, 0, 0, 1, 1).withColumnNames(List.of("dose"));
    GlmFit fit = Glm.binomial().fit(data);
    assertThat(fit.status()).isEqualTo(Status.NO_FINITE_OPTIMUM);
    assertThat(fit.divergingColumns()).containsExactly(0);
    assertThat(fit.summary().message()).contains("dose", "withL2");
    assertThat(Glm.binomial().withL2(1e-3).fit(data).status()).isEqualTo(Status.CONVERGED);
  }

  @ParameterizedTest
  @CsvSource({"1,300", "1,30000", "2,3000", "3,300", "3,30000", "5,3000", "6,3000"})
  void aLevelWhoseRowsShareALabelIsNamed(int familyIndex, int rows) {
    Family family = Synthetic.FAMILIES[familyIndex];
    Synthetic data = Synthetic.of(family, rows, 4, 12);
    for (int i = 0; i < rows; i++) {
      data.rows()[i][2] = i % 97 == 0 ? 1 : 0;
      data.labels()[i] *= 1 - data.rows()[i][2];
    }
    for (Synthetic coding : List.of(data, data.withColumn(2, -1, 1))) {
      GlmFit fit = Glm.of(family).fit(coding.sparse());
      assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.NO_FINITE_OPTIMUM);
      assertThat(fit.divergingColumns()).containsExactly(2);
      assertThat(Glm.of(family).withL2(1).fit(coding.dense()).status()).isEqualTo(Status.CONVERGED);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e3, 1e6, 1e9})
  void aFarRowOnTheRightSideIsNoSeparation(double far) {
    Synthetic data = LOGISTIC.select(IntStream.rangeClosed(0, 2000).map(i -> i % 2000).toArray());
    data.rows()[2000] = new double[] {far * Math.signum(OPTIMUM[1]), 0, 0, 0};
    data.labels()[2000] = 1;
    assertReaches(Glm.binomial().fit(data.dense()), LEAST);
  }

  @ParameterizedTest
  @FieldSource(FAMILIES)
  void dependentColumnsAreNamedAndLeftOut(Family family) {
    Synthetic reduced = Synthetic.of(family, 400, 2, 13);
    double[][] rows = new double[400][];
    Arrays.setAll(
        rows,
        i -> {
          double[] x = reduced.rows()[i];
          return new double[] {x[0], x[0], 0, x[1], 0.1 * x[0] - 7 * x[1] + 3};
        });
    GlmFit fit = Glm.of(family).fit(Dataset.dense(rows, reduced.labels()));
    Textbook textbook = new Textbook(family, reduced, 0);
    assertReaches(fit, textbook.objective(textbook.minimize()));
    assertThat(fit.dependentColumns()).containsExactly(1, 2, 4);
    assertThat(fit.model().coefficients(0)[4]).isZero();
  }

  @Test
  void everyLevelBesideAnInterceptIsFoundInALargeTable() {
    int[] codes = new SplittableRandom(14).ints(200_000, 0, 499).toArray();
    codes[5] = 499;
    double[] labels = Arrays.stream(codes).mapToDouble(code -> code % 7).toArray();
    GlmFit fit =
        Glm.gaussian()
            .fit(Dataset.coded(new double[0][], new int[][] {codes}, new int[] {500}, labels));
    assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.CONVERGED);
    assertThat(fit.dependentColumns()).containsExactly(499);
    assertThat(fit.model().intercept()).isCloseTo(499 % 7, within(1e-9));
  }

  @Test
  void moreColumnsThanRowsInterpolateWithTheFirstOnes() {
    Synthetic data = Synthetic.of(Family.gaussian(), 30, 70, 15);
    GlmFit fit = Glm.gaussian().fit(data.dense());
    assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.CONVERGED);
    assertThat(fit.dependentColumns()).isEqualTo(IntStream.range(29, 70).toArray());
    assertThat(fit.model().predict(data.dense())).containsExactly(data.labels(), within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"1e6,0", "1e-6,0", "1e100,0", "1e-208,0", "1e-2,10", "1e5,1.7e9"})
  void unitsAndOriginsChangeNothing(double scale, double shift) {
    double passes = Glm.binomial().fit(LOGISTIC.dense()).summary().passes();
    Synthetic data = LOGISTIC.withColumn(1, scale, shift);
    for (Dataset layout : List.of(data.dense(), data.sparse())) {
      GlmFit fit = Glm.binomial().fit(layout);
      assertReaches(fit, LEAST);
      double slope = fit.model().coefficients()[1];
      assertThat(slope * scale).isCloseTo(OPTIMUM[2], within(1e-6));
      assertThat(fit.model().intercept() + slope * shift).isCloseTo(OPTIMUM[0], within(1e-6));
      assertThat(fit.summary().passes()).isLessThanOrEqualTo(passes + 3);
    }
  }

  @Test
  void aConstantColumnIsSeenDespiteWeightsAndKeptWithoutAnIntercept() {
    Synthetic data = LOGISTIC.withColumn(3, 0, 0.3);
    data.rows()[7][3] = 0.1 + 0.2;
    Dataset weighted =
        data.dense().withWeights(new SplittableRandom(16).doubles(2000, 0.1, 3).toArray());
    GlmFit with = Glm.binomial().fit(weighted);
    assertThat(with.dependentColumns()).containsExactly(3);
    GlmFit without = Glm.binomial().withIntercept(false).fit(weighted);
    assertThat(without.dependentColumns()).isEmpty();
    assertThat(0.3 * without.model().coefficients()[3])
        .isCloseTo(with.model().intercept(), within(1e-6));
  }

  @ParameterizedTest
  @FieldSource(FAMILIES)
  void weightsAreCopiesOfRows(Family family) {
    Synthetic data = Synthetic.of(family, 300, 2, 17);
    double[] weights = IntStream.range(0, 300).mapToDouble(i -> i % 4).toArray();
    Synthetic copies =
        data.select(
            IntStream.range(0, 300).flatMap(i -> IntStream.range(0, i % 4).map(k -> i)).toArray());
    // A deleted row's label and size do not count.
    data.labels()[0] = -9;
    data.rows()[0] = new double[] {1e200, 0};
    Textbook textbook = new Textbook(family, copies, 0.5);
    assertReaches(
        Glm.of(family).withL2(0.5).fit(data.dense().withWeights(weights)),
        textbook.objective(textbook.minimize()));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-60, 1e60})
  void theWeightsUnitChangesNothing(double weight) {
    double[] weights = new double[2000];
    Arrays.fill(weights, weight);
    assertReaches(Glm.binomial().fit(LOGISTIC.dense().withWeights(weights)), weight * LEAST);
  }

  @Test
  void rowsSortedByLabelGiveTheSameModelAsQuickly() {
    Comparator<Integer> byLabel = Comparator.comparingDouble(i -> -LOGISTIC.labels()[i]);
    int[] order = IntStream.range(0, 2000).boxed().sorted(byLabel).mapToInt(i -> i).toArray();
    GlmFit sorted = Glm.binomial().fit(LOGISTIC.select(order).dense());
    assertThat(pointOf(sorted.model())).containsExactly(OPTIMUM, within(1e-6));
    assertThat(sorted.summary().passes())
        .isLessThanOrEqualTo(Glm.binomial().fit(LOGISTIC.dense()).summary().passes() + 2);
  }

  @Test
  void aPoissonStepThatOverflowsIsShortened() {
    Synthetic data = Synthetic.of(Family.poisson(), 1500, 2, 18);
    data.labels()[3] = 1e7;
    data.rows()[3][0] = 30;
    Textbook textbook = new Textbook(Family.poisson(), data, 0);
    Dataset raw = data.withColumn(0, 1000, 5000).dense();
    GlmFit fit = Glm.poisson().fit(raw);
    assertReaches(fit, textbook.objective(textbook.minimize()));
    GlmModel far =
        GlmModel.of(Family.poisson(), new double[0], new double[] {-600}, new double[1][2]);
    assertReaches(Glm.poisson().withStart(far).fit(raw), fit.objective());
  }

  @Test
  void poissonTakesZerosButNoNegativeCount() {
    double[] x = {1, 2, 3, 4, 5, 6};
    GlmFit fit = Glm.poisson().fit(column(x, 0, 0, 0, 1, 0, 2));
    double[] means = fit.model().predict(column(x, new double[6]));
    // The score equations: the means match the counts' sum and first moment.
    assertThat(Arrays.stream(means).sum()).isCloseTo(3, within(1e-5));
    assertThat(IntStream.range(0, 6).mapToDouble(i -> x[i] * means[i]).sum())
        .isCloseTo(16, within(1e-5));
    assertThatThrownBy(() -> Glm.poisson().fit(column(x, 0, 0, -1, 1, 0, 2)))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageStartingWith("row 2");
  }

  @Test
  void tooLittleDataIsAnErrorOrTheFitThatExists() {
    double[] two = {1, 2};
    assertThatThrownBy(() -> Glm.binomial().fit(column(two, 1, 1)))
        .hasMessageContaining("one class");
    assertThatThrownBy(() -> Glm.poisson().fit(column(two, 0, 0)))
        .hasMessageContaining("every label");
    assertThatThrownBy(() -> Glm.gaussian().fit(column(new double[0])))
        .hasMessageContaining("no rows");
    GlmFit single = Glm.gaussian().fit(column(new double[] {2}, 5));
    assertReaches(single, 0);
    assertThat(pointOf(single.model())).containsExactly(5, 0);
    GlmFit ridge = Glm.gaussian().withL2(1).withIntercept(false).fit(column(new double[] {2}, 5));
    assertThat(ridge.model().coefficients()[0]).isCloseTo(2, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY})
  void aCellThatIsNotFiniteIsNamed(double value) {
    for (int row : new int[] {0, 1234}) {
      Synthetic data = LOGISTIC.withColumn(0, 1, 0);
      data.rows()[row][2] = value;
      for (Dataset layout : List.of(data.dense(), data.sparse())) {
        assertThatThrownBy(() -> Glm.binomial().fit(layout))
            .isInstanceOf(InvalidInputException.class)
            .hasMessageStartingWith("row " + row + ", column 2");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e100, 1e-208, 1e300, 1e-300})
  void extremeEntriesEndPromptlyWithATrueStatus(double x) {
    Dataset data = column(new double[] {0, x}, 0, 1);
    GlmFit free = Glm.binomial().fit(data);
    assertThat(free.status()).isEqualTo(Status.NO_FINITE_OPTIMUM);
    GlmFit penalised = Glm.binomial().withL2(1).fit(data);
    assertThat(penalised.summary().passes()).isLessThan(5000);
    if (x < 1) {
      assertReaches(penalised, 2 * Math.log(2));
    } else if (penalised.status() == Status.CONVERGED) {
      assertThat(penalised.objective()).isLessThan(1e-25);
    }
  }

  @Test
  void aCancelledFitResumesToTheSameOptimum() {
    for (int patience = 0; patience < 6; patience++) {
      AtomicInteger left = new AtomicInteger(patience);
      IncrementalNewton solver =
          IncrementalNewton.create().withCancellation(() -> left.getAndDecrement() <= 0);
      GlmFit stopped = Glm.binomial().withSolver(solver).fit(LOGISTIC.dense());
      assertThat(stopped.status()).isEqualTo(Status.CANCELLED);
      assertReaches(Glm.binomial().withStart(stopped.model()).fit(LOGISTIC.dense()), LEAST);
    }
  }

  @Test
  void fitsAtOnceAreEachTheSameAsAlone() {
    Glm glm = Glm.binomial().withL2(1);
    List<Dataset> sets =
        IntStream.range(0, 4)
            .mapToObj(s -> Synthetic.of(Family.binomial(), 8000, 60, s).dense())
            .toList();
    List<CompletableFuture<GlmFit>> fits =
        sets.stream()
            .map(
                data ->
                    CompletableFuture.supplyAsync(
                        () -> glm.fit(data), job -> new Thread(job).start()))
            .toList();
    fits.forEach(CompletableFuture::join);
    for (int k = 0; k < sets.size(); k++) {
      assertThat(pointOf(fits.get(k).join().model()))
          .isEqualTo(pointOf(glm.fit(sets.get(k)).model()));
    }
  }
}
