package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.testing.Patients;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cox models through each solver, judged by the partial likelihood's own definition. */
class CoxTest {
  private static final Patients SMALL = Patients.of(60, 3, true, 1);

  @ParameterizedTest
  @CsvSource({
    "120, 6, 0, 0, Newton steps with",
    "120, 6, 0, 3, Newton steps with",
    "120, 6, 6, 1, proximal Newton steps with",
    "40, 900, 0, 30, span of the rows",
    "40, 900, 5, 0, working set",
    "40, 900, 4, 2, working set"
  })
  void everySolverReachesTheOptimum(int rows, int columns, double l1, double l2, String plan) {
    for (Ties ties : Ties.values()) {
      Patients data = Patients.of(rows, columns, ties == Ties.EFRON, 3);
      Glm glm = Glm.of(Family.cox(ties)).withL1(l1).withL2(l2);
      GlmFit fit = glm.fit(data.dense());
      data.assertOptimal(fit);
      data.assertOptimal(glm.fit(data.sparse()));
      assertThat(fit.summary().plan()).contains(plan);
      assertThat(fit.summary().gapBound().orElse(1) <= 1e-10 * fit.objective())
          .isEqualTo(l1 + l2 > 0);
    }
  }

  @ParameterizedTest
  @CsvSource({"120, 12, 6, 0", "40, 300, 2, 0", "40, 300, 2, 1"})
  void groupsReachTheirOptimum(int rows, int columns, double l1, double l2) {
    Patients data = Patients.of(rows, columns, true, 3);
    Groups threes = Groups.of(IntStream.range(0, columns).map(j -> j / 3).toArray());
    Glm glm = Glm.cox().withL1(l1).withL2(l2).withGroups(threes);
    GlmFit fit = glm.fit(data.dense());
    data.assertOptimal(fit, 3);
    assertThat(fit.model().coefficients()).contains(0);
    assertThat(fit.summary().gapBound().orElseThrow()).isLessThan(1e-10 * fit.objective());
    data.assertOptimal(PenaltyPath.of(glm).withSteps(3).crossValidate(data.sparse(), 2).fit(), 3);
  }

  @Test
  void aPathStartsAtZeroAndIsOptimalThroughout() {
    Patients data = Patients.of(40, 300, true, 4);
    List<GlmFit> path = PenaltyPath.of(Glm.cox().withL1(1)).withSteps(6).fit(data.dense());
    assertThat(path.get(0).model().coefficients()).containsOnly(0);
    path.forEach(data::assertOptimal);
  }

  @Test
  void aFoldIsScoredByWhatItAddsToTheLoss() {
    int[] folds = IntStream.range(0, 60).map(i -> i % 3).toArray();
    CrossValidation search =
        PenaltyPath.of(Glm.cox().withL2(1))
            .withMultiples(300, 1)
            .crossValidate(SMALL.dense(), folds);
    double[] added = new double[2];
    for (int k = 0; k < 2 * 3; k++) {
      int fold = k / 2;
      Patients others = SMALL.only(i -> folds[i] != fold);
      GlmFit fit = Glm.cox().withL2(search.scores().get(k % 2).l2()).fit(others.dense());
      others.assertOptimal(fit);
      double[] beta = fit.model().coefficients();
      added[k % 2] += 2 * (SMALL.loss(Ties.EFRON, beta) - others.loss(Ties.EFRON, beta));
    }
    assertThat(search.scores().get(0).deviance() - search.scores().get(1).deviance())
        .isCloseTo(
            (added[0] - added[1]) / Arrays.stream(SMALL.weights()).sum(), withinPercentage(0.5));
    assertThat(search.heldOut().concordance())
        .isCloseTo(concordanceWithin(folds, search.best().l2()), within(1e-12));
  }

  private static double concordanceWithin(int[] folds, double l2) {
    double agreeing = 0;
    double pairs = 0;
    for (int fold = 0; fold < 3; fold++) {
      int out = fold;
      double[] risks =
          Glm.cox()
              .withL2(l2)
              .fit(SMALL.only(i -> folds[i] != out).dense())
              .model()
              .predict(SMALL.dense());
      for (int at = 0; at < 60 * 60; at++) {
        int i = at / 60;
        int k = at % 60;
        boolean livesOn = SMALL.times()[k] > SMALL.times()[i] || SMALL.events()[k] == 0;
        if (folds[i] == fold && folds[k] == fold && SMALL.isAtRisk(k, i) && livesOn) {
          double weight = SMALL.events()[i] * SMALL.weights()[i] * SMALL.weights()[k];
          pairs += weight;
          agreeing += risks[i] > risks[k] ? weight : 0;
        }
      }
    }
    return agreeing / pairs;
  }

  @Test
  void aColumnThatNoRiskSetTellsApartIsDependent() {
    Patients data = Patients.of(80, 5, true, 5);
    for (int i = 0; i < 80; i++) {
      data.x()[i][1] = 0.1 * data.strata()[i];
      data.x()[i][2] = 3;
      data.x()[i][3] = 1 - 2 * data.x()[i][0];
    }
    GlmFit fit = Glm.cox().fit(data.dense());
    assertThat(fit.dependentColumns()).containsExactly(1, 2, 3);
    data.assertOptimal(fit);
  }

  @Test
  void aColumnsOriginChangesNeitherTheFitNorSurvival() {
    Patients moved = Patients.of(60, 3, true, 1);
    Arrays.stream(moved.x()).forEach(row -> row[0] += 1e6);
    GlmModel plain = Glm.cox().fit(SMALL.dense()).model();
    GlmModel far = Glm.cox().fit(moved.dense()).model();
    assertThat(far.coefficients()).containsExactly(plain.coefficients(), within(1e-6));
    assertThat(far.survival(moved.dense(), 2, 9)[0])
        .containsExactly(plain.survival(SMALL.dense(), 2, 9)[0], within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aLikelihoodThatKeepsRisingIsNamed(boolean whole) {
    Patients censored = Patients.of(90, 3, whole, 6);
    Patients ordered = Patients.of(90, 3, whole, 6);
    for (int i = 0; i < 90; i++) {
      censored.x()[i][1] = censored.events()[i] == 0 && i % 2 == 0 ? 1 : 0;
      ordered.x()[i][1] = ordered.times()[i];
    }
    for (Patients data : List.of(censored, ordered)) {
      for (Glm glm : List.of(Glm.cox(), Glm.cox().withL2(1).withPenaltyFactor("1", 0))) {
        GlmFit fit = glm.fit(data.dense());
        assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.NO_FINITE_OPTIMUM);
        assertThat(fit.divergingColumns()).contains(1);
      }
      data.assertOptimal(Glm.cox().withL2(1).fit(data.dense()));
    }
    assertThat(Glm.cox().fit(censored.dense()).divergingColumns()).containsExactly(1);
    assertThat(Glm.cox().withNonNegative(true).fit(censored.dense()).status())
        .isEqualTo(Status.CONVERGED);
  }

  @Slow
  @Test
  void aLevelWithoutEventsIsFoundAmongManyColumns() {
    Patients data = Patients.of(2000, 520, false, 1);
    for (int i = 0; i < 2000; i++) {
      data.x()[i][3] = data.events()[i] == 0 && i % 50 == 0 ? 1 : 0;
    }
    assertThat(Glm.cox().fit(data.dense()).divergingColumns()).containsExactly(3);
  }

  @Test
  void oneRowOutOfOrderGivesAFiniteOptimum() {
    double[] times = IntStream.rangeClosed(1, 300).asDoubleStream().toArray();
    double[][] x =
        Arrays.stream(times)
            .mapToObj(t -> new double[] {t == 7 ? 8.5 : t})
            .toArray(double[][]::new);
    double[] ones = DoubleStream.generate(() -> 1).limit(300).toArray();
    Patients data =
        new Patients(x, new double[300], times, ones, new int[300], ones, new double[300]);
    data.assertOptimal(Glm.cox().fit(data.dense()));
  }

  @Test
  void underBreslowsTiesAWeightIsCopiesOfItsRow() {
    Patients data = Patients.of(50, 2, true, 7);
    Arrays.setAll(data.weights(), i -> i % 3);
    LabelledRows copies =
        LabelledRows.of(data.dense())
            .select(
                IntStream.range(0, 50)
                    .flatMap(i -> IntStream.generate(() -> i).limit(i % 3))
                    .toArray());
    Dataset repeated =
        copies.withWeights(DoubleStream.generate(() -> 1).limit(copies.rows()).toArray());
    Glm glm = Glm.of(Family.cox(Ties.BRESLOW));
    assertThat(
            Inference.robust()
                .table(glm.fit(data.dense()), data.dense())
                .coefficient(0)
                .standardError())
        .isCloseTo(
            Inference.robust().table(glm.fit(repeated), repeated).coefficient(0).standardError(),
            within(1e-7));
  }

  /** The variance is that by each way, less that by their cells. */
  @Test
  void errorsMayBeClusteredTwoWays() {
    Patients data = Patients.of(400, 2, true, 8);
    GlmFit fit = Glm.cox().fit(data.dense());
    int[] one = IntStream.range(0, 400).map(i -> i % 41).toArray();
    int[] other = IntStream.range(0, 400).map(i -> i % 43).toArray();
    Function<Inference, Double> variance =
        kind -> Math.pow(kind.table(fit, data.dense()).coefficient(0).standardError(), 2);
    assertThat(variance.apply(Inference.clustered(one, other)))
        .isCloseTo(
            variance.apply(Inference.clustered(one))
                + variance.apply(Inference.clustered(other))
                - variance.apply(Inference.robust().withPrecisionWeights(true)),
            withinPercentage(1e-7));
  }

  @Test
  void aCheckpointKnowsItsEventsAndTies(@TempDir Path folder) {
    Path file = folder.resolve("fit");
    SMALL.assertOptimal(Glm.cox().withCheckpoint(file).fit(SMALL.dense()));
    SMALL.assertOptimal(Glm.cox().withCheckpoint(file).fit(SMALL.dense()));
    refused(
        () -> Glm.of(Family.cox(Ties.BRESLOW)).withCheckpoint(file).fit(SMALL.dense()),
        "other ties");
    refused(
        () -> Glm.cox().withCheckpoint(file).fit(SMALL.dense().withStrata(new int[60])),
        "other data");
  }

  private static void refused(ThrowingCallable call, String message) {
    assertThatThrownBy(call)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void badRowsAreNamed() {
    double[][] x = {{1}, {2}, {3}};
    double[] events = {1, 0, 0};
    Dataset bare = Dataset.dense(x, new double[] {1, 2, 3});
    Dataset good = bare.withEvents(events);
    refused(() -> Glm.cox().fit(bare), "Dataset.withEvents");
    refused(() -> bare.withEvents(new double[] {1, 2, 0}), "row 1: the event is 2");
    refused(
        () -> Glm.cox().fit(Dataset.dense(x, new double[] {1, -2, 3}).withEvents(events)),
        "row 1: the time is negative (-2)");
    refused(
        () -> Glm.cox().fit(good.withStartTimes(new double[] {0, 0, 3})),
        "row 2: the stop time (3) is not after the start (3)");
    refused(() -> Glm.cox().fit(good.withWeights(new double[] {0, 1, 1})), "there are no events");
    refused(
        () -> PenaltyPath.of(Glm.cox()).crossValidate(good, 2),
        "every row with an event lies in one fold");
    refused(() -> Glm.gaussian().fit(good), "are for the cox family");
  }

  @Test
  void whatCannotCombineIsRefused() {
    refused(() -> Glm.cox().fit(DataBlocks.of(List.of(SMALL.dense()))), "rows that stream");
    refused(() -> Glm.cox().withIntercept(true).check(), "has no intercept");
    refused(
        () ->
            Glm.cox().withSolver(IncrementalNewton.create().withMethod(Method.INCREMENTAL)).check(),
        "cannot go with the cox family");
    refused(() -> OnlineGlm.of(Glm.cox()), "online learning cannot go with the cox family");
    Dataset coded =
        Dataset.coded(new double[0][], new int[][] {{0, 1}}, new int[] {2}, new double[] {1, 2});
    refused(
        () -> Glm.cox().fit(coded.withEvents(new double[] {1, 1}).withAbsorbed(1)), "make strata");
  }
}
