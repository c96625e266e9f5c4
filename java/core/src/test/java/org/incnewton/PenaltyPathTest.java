package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.CrossValidation.Score;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class PenaltyPathTest {
  @ParameterizedTest
  @MethodSource("org.incnewton.ElasticNetTest#families")
  void eachStepIsTheFitAloneForLessWork(Family family) {
    Dataset data = Synthetic.of(family, 300, 10, 0.7, 1).sparse();
    for (Glm mix : List.of(Glm.of(family), Glm.of(family).withL1(2).withL2(1))) {
      List<GlmFit> path = PenaltyPath.of(mix).fit(data);
      assertThat(path).hasSize(20);
      int refreshes = 0;
      for (GlmFit step : path) {
        GlmFit alone = mix.withL1(step.l1()).withL2(step.l2()).fit(data);
        assertThat(step.status()).isEqualTo(Status.CONVERGED);
        assertThat(step.objective()).isCloseTo(alone.objective(), withinPercentage(2e-8));
        refreshes += step.summary().refreshes();
      }
      assertThat(refreshes).isLessThan(path.size());
    }
  }

  @ParameterizedTest
  @MethodSource("org.incnewton.ElasticNetTest#families")
  void theLassoStartsWhereTheFirstColumnEnters(Family family) {
    Dataset data = Synthetic.of(family, 200, 6, 2).dense();
    if (!family.equals(Family.multinomial())) {
      data = data.withOffsets(IntStream.range(0, 200).mapToDouble(Math::sin).toArray());
    }
    GlmFit first = PenaltyPath.of(Glm.of(family).withL1(1)).withSteps(2).fit(data).get(0);
    assertThat(nonZeros(first)).isZero();
    assertThat(nonZeros(Glm.of(family).withL1(0.99 * first.l1()).fit(data))).isPositive();
  }

  private static long nonZeros(GlmFit fit) {
    return IntStream.range(0, fit.model().outputs())
        .mapToLong(k -> Arrays.stream(fit.model().coefficients(k)).filter(b -> b != 0).count())
        .sum();
  }

  @Test
  void aWidePathCarriesItsWorkingSetAlong() {
    Dataset data = Synthetic.of(Family.gaussian(), 60, 1500, 3).dense();
    for (GlmFit step : PenaltyPath.of(Glm.gaussian().withL1(1)).withSteps(6).fit(data)) {
      GlmFit alone = Glm.gaussian().withL1(step.l1()).fit(data);
      assertThat(step.objective()).isCloseTo(alone.objective(), withinPercentage(2e-8));
      assertThat(nonZeros(step)).isLessThan(60);
    }
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "1, 0"})
  void scoresAreThoseOfSeparateFitsToEachFold(double l1, double l2) {
    Synthetic data = Synthetic.of(Family.poisson(), 240, 8, 4);
    int[] folds = IntStream.range(0, 240).map(row -> 10 * (row % 3)).toArray();
    Glm mix = Glm.poisson().withL1(l1).withL2(l2);
    CrossValidation search =
        PenaltyPath.of(mix).withMultiples(1, 100, 10).crossValidate(data.dense(), folds);
    assertThat(search.scores()).extracting(s -> s.l1() + s.l2()).containsExactly(100.0, 10.0, 1.0);
    for (Score score : search.scores()) {
      double[] means = new double[3];
      Arrays.setAll(means, k -> heldOut(mix.withL1(score.l1()).withL2(score.l2()), data, k));
      double mean = Arrays.stream(means).average().orElseThrow();
      double squares = Arrays.stream(means).map(m -> (m - mean) * (m - mean)).sum();
      assertThat(score.deviance()).isCloseTo(mean, withinPercentage(0.02));
      assertThat(score.standardError()).isCloseTo(Math.sqrt(squares / 6), within(2e-4 * mean));
      assertThat(score.deviance()).isGreaterThanOrEqualTo(search.best().deviance());
    }
    Glm chosen = mix.withL1(search.best().l1()).withL2(search.best().l2());
    assertThat(search.fit().model().coefficients())
        .isEqualTo(chosen.fit(data.dense()).model().coefficients());
  }

  private static double heldOut(Glm glm, Synthetic data, int fold) {
    Synthetic train = data.select(IntStream.range(0, 240).filter(i -> i % 3 != fold).toArray());
    Synthetic test = data.select(IntStream.range(0, 240).filter(i -> i % 3 == fold).toArray());
    double[] means = glm.fit(train.dense()).model().predict(test.dense());
    double sum = 0;
    for (int i = 0; i < means.length; i++) {
      double y = test.labels()[i];
      sum += 2 * ((y == 0 ? 0 : y * Math.log(y / means[i])) - y + means[i]);
    }
    return sum / means.length;
  }

  @ParameterizedTest
  @CsvSource({"0, 1", "1, 1", "0, 1e4", "1, 1e4"})
  void theBestPenaltyLiesInsideTheRangeWhateverTheUnits(double l1, double unit) {
    Dataset data = Synthetic.of(Family.binomial(), 400, 40, 5).withColumn(0, unit, 0).dense();
    CrossValidation search = PenaltyPath.of(Glm.binomial().withL1(l1)).crossValidate(data, 5);
    int best = search.scores().indexOf(search.best());
    assertThat(best).isBetween(1, 18);
    assertThat(search.scores()).allMatch(Score::converged);
    assertThat(search.scores().indexOf(search.withinOneStandardError())).isLessThanOrEqualTo(best);
  }

  @Test
  void aRareClassReachesEveryTrainingSetOrIsRefused() {
    Synthetic data = Synthetic.of(Family.binomial(), 100, 3, 6);
    PenaltyPath path = PenaltyPath.of(Glm.multinomial());
    data.labels()[17] = 2;
    assertThatThrownBy(() -> path.crossValidate(data.dense(), 5))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("the label 2");
    data.labels()[60] = 2;
    assertThat(path.crossValidate(data.dense(), 5).scores()).allMatch(Score::converged);
  }

  @Test
  void aRowOfWeightZeroIsNeverScored() {
    Synthetic data = Synthetic.of(Family.gaussian(), 50, 3, 7);
    double[] weights = IntStream.range(0, 50).mapToDouble(row -> row < 10 ? 0 : 1).toArray();
    Dataset rest = data.select(IntStream.range(10, 50).toArray()).dense();
    PenaltyPath path = PenaltyPath.of(Glm.gaussian());
    assertThat(path.crossValidate(data.dense().withWeights(weights), 4).best().deviance())
        .isCloseTo(path.crossValidate(rest, 4).best().deviance(), within(1e-12));
  }

  @Test
  void progressRisesToTheEndAndCancellingStopsIt() {
    Dataset data = Synthetic.of(Family.binomial(), 100, 4, 8).dense();
    List<Double> shares = new ArrayList<>();
    IncrementalNewton watched =
        IncrementalNewton.create().withListener(p -> shares.add(p.fraction()));
    PenaltyPath.of(Glm.binomial().withSolver(watched)).fit(data);
    assertThat(shares).isSorted().endsWith(1.0);

    shares.clear();
    PenaltyPath stopped =
        PenaltyPath.of(
            Glm.binomial().withSolver(watched.withCancellation(() -> shares.size() > 9)));
    List<GlmFit> fits = stopped.fit(data);
    assertThat(fits).hasSizeLessThan(20).last().matches(fit -> fit.status() == Status.CANCELLED);
    CrossValidation search = stopped.crossValidate(data, 3);
    assertThat(search.scores()).noneMatch(Score::converged);
    assertThat(search.fit().status()).isEqualTo(Status.CANCELLED);
  }

  @Test
  void badSettingsAreRefused() {
    Dataset data = Synthetic.of(Family.gaussian(), 4, 2, 1).dense();
    PenaltyPath path = PenaltyPath.of(Glm.gaussian());
    assertThatThrownBy(() -> path.crossValidate(data, 1)).hasMessageContaining("at least 2");
    assertThatThrownBy(() -> path.crossValidate(data, 5)).hasMessageContaining("as many rows");
    assertThatThrownBy(() -> path.crossValidate(data, new int[3])).hasMessageContaining("4 rows");
    assertThatThrownBy(() -> path.crossValidate(data, new int[4]))
        .hasMessageContaining("at least 2");
    assertThatThrownBy(() -> path.withSteps(1)).hasMessageContaining("2 to 10000");
    assertThatThrownBy(() -> path.withMultiples(1, 0)).hasMessageContaining("above 0");
  }
}
