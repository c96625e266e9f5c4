package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.incnewton.CrossValidation.Score;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Choosing a penalty: on validation rows, by other scores and rules, and by groups of rows. */
class SelectionTest {
  private static final int ROWS = 240;
  private static final double[] PENALTIES = {1000, 30, 3, 0.01};

  private static Synthetic some(Synthetic data, IntPredicate wanted) {
    return data.select(IntStream.range(0, ROWS).filter(wanted).toArray());
  }

  private static PenaltyPath path(Family family) {
    return PenaltyPath.of(Glm.of(family)).withMultiples(PENALTIES);
  }

  @Test
  void theValidationDevianceIsTheWeightedMeanOfTheRowsUnderSeparateFits() {
    Synthetic all = Synthetic.of(Family.poisson(), ROWS, 20, 4);
    Dataset train = some(all, row -> row < 80).dense();
    Synthetic held = some(all, row -> row >= 80);
    double[] weights = IntStream.range(0, 160).mapToDouble(row -> row % 4).toArray();
    double[] offsets = IntStream.range(0, 160).mapToDouble(row -> Math.sin(row) / 9).toArray();
    Dataset validation = held.sparse().withWeights(weights).withOffsets(offsets);
    CrossValidation search = path(Family.poisson()).validate(train, validation);
    List<Double> means = new ArrayList<>();
    for (Score score : search.scores()) {
      double[] mu = Glm.poisson().withL2(score.l2()).fit(train).model().predict(validation);
      double sum = 0;
      double squares = 0;
      for (int row = 0; row < mu.length; row++) {
        double y = held.labels()[row];
        double deviance = 2 * ((y == 0 ? 0 : y * Math.log(y / mu[row])) - y + mu[row]);
        sum += weights[row] * deviance / 240;
        squares += weights[row] * deviance * deviance / 240;
      }
      means.add(sum);
      assertThat(score.deviance()).isCloseTo(sum, within(1e-4 * sum));
      assertThat(score.standardError())
          .isCloseTo(Math.sqrt((squares - sum * sum) / 119), within(1e-4 * sum));
    }
    int least = means.indexOf(means.stream().min(Double::compare).orElseThrow());
    assertThat(least).isBetween(1, 2);
    assertThat(search.fit()).isSameAs(search.path().get(least));
    assertThat(search.heldOut().meanDeviance()).isCloseTo(means.get(least), within(1e-4));
  }

  @ParameterizedTest
  @CsvSource({
    "binomial, auc",
    "binomial, log-loss",
    "squared-hinge, accuracy",
    "multinomial, macroF1",
    "gaussian, mae",
    "gaussian, rSquared",
    "gamma, rmse"
  })
  void anotherScoreIsThatOfSeparateFits(String familyName, String name) {
    Family family = Family.named(familyName);
    Metric metric = Metric.named(name);
    ToDoubleFunction<Scores> figure =
        switch (metric) {
          case AUC -> Scores::auc;
          case LOG_LOSS -> Scores::logLoss;
          case ACCURACY -> Scores::accuracy;
          case MACRO_F1 -> Scores::macroF1;
          case MAE -> Scores::meanAbsoluteError;
          case R_SQUARED -> Scores::rSquared;
          default -> Scores::rootMeanSquaredError;
        };
    Synthetic all = Synthetic.of(family, ROWS, 6, 2);
    Dataset even = some(all, row -> row % 2 == 0).dense();
    Dataset odd = some(all, row -> row % 2 == 1).dense();
    PenaltyPath path = path(family).withScore(metric);
    CrossValidation once = path.validate(DataBlocks.of(List.of(even)), DataBlocks.of(List.of(odd)));
    CrossValidation twice =
        path.crossValidate(all.dense(), IntStream.range(0, ROWS).map(row -> row % 2).toArray());
    double[] expected = new double[PENALTIES.length];
    for (int step = 0; step < PENALTIES.length; step++) {
      Glm glm = Glm.of(family).withL2(PENALTIES[step]);
      expected[step] = figure.applyAsDouble(Scores.of(glm.fit(even).model(), odd));
      double other = figure.applyAsDouble(Scores.of(glm.fit(odd).model(), even));
      assertThat(once.scores().get(step).value()).isCloseTo(expected[step], within(1e-4));
      Score folded = twice.scores().get(step);
      assertThat(folded.value()).isCloseTo((expected[step] + other) / 2, within(1e-3));
      assertThat(folded.valueError()).isCloseTo(Math.abs(expected[step] - other) / 2, within(1e-3));
    }
    Arrays.sort(expected);
    boolean error = List.of("log-loss", "mae", "rmse").contains(name);
    assertThat(once.chosen().value()).isCloseTo(expected[error ? 0 : 3], within(1e-4));
  }

  @Test
  void theRulesReadEitherDirectionAndPreferTheStrongerPenalty() {
    double[] values = {Double.NaN, 0.5, 0.85, 0.9, 0.9, 0.4, 0.3};
    double[] errors = {9, 9, 0, 0.06, 9, 0, 0.11};
    assertThat(new Criterion(Metric.AUC, Selection.BEST).choose(values, errors)).isEqualTo(3);
    assertThat(new Criterion(Metric.AUC, Selection.ONE_SE).choose(values, errors)).isEqualTo(2);
    assertThat(new Criterion(Metric.MAE, Selection.BEST).choose(values, errors)).isEqualTo(6);
    assertThat(new Criterion(Metric.MAE, Selection.ONE_SE).choose(values, errors)).isEqualTo(5);
  }

  @Test
  void theOneStandardErrorRuleFitsItsOwnPenalty() {
    Dataset data = Synthetic.of(Family.gaussian(), ROWS, 6, 2).dense();
    CrossValidation search =
        PenaltyPath.of(Glm.gaussian().withL1(1))
            .withSelection(Selection.ONE_SE)
            .crossValidate(data, 5);
    assertThat(search.fit().l1())
        .isEqualTo(search.withinOneStandardError().l1())
        .isGreaterThan(search.best().l1());
  }

  @Test
  void aGroupStaysInOneFoldAndTheFoldsAreEven() {
    Synthetic all = Synthetic.of(Family.gaussian(), ROWS, 3, 1);
    int[] groups = IntStream.range(0, ROWS).map(row -> -(int) Math.sqrt(row)).toArray();
    double[] labels = Arrays.stream(groups).asDoubleStream().toArray();
    Dataset data = Dataset.dense(all.rows(), labels);
    List<Set<Double>> folds = new ArrayList<>();
    path(Family.gaussian())
        .crossValidate(data, 3, groups)
        .heldOut(
            (rows, margins) -> {
              assertThat(rows.rows()).isBetween(77, 83);
              folds.add(
                  IntStream.range(0, rows.rows())
                      .mapToObj(RowView.of(rows)::label)
                      .collect(Collectors.toSet()));
            });
    assertThat(folds).hasSize(3);
    assertThat(folds.stream().flatMap(Set::stream)).hasSize(16).doesNotHaveDuplicates();
    assertThatThrownBy(() -> path(Family.gaussian()).crossValidate(data, 17, groups))
        .hasMessage("17 folds need as many groups of rows, and there are 16");
  }

  @Test
  void aCheckpointKeepsTheFoldsScoresAndRefusesAnother(@TempDir Path folder) {
    Dataset data = Synthetic.of(Family.binomial(), ROWS, 4, 3).dense();
    PenaltyPath path =
        PenaltyPath.of(Glm.binomial().withCheckpoint(folder.resolve("state")))
            .withMultiples(PENALTIES);
    List<Score> first = path.withScore(Metric.AUC).crossValidate(data, 2).scores();
    assertThat(path.withScore(Metric.AUC).crossValidate(data, 2).scores())
        .extracting(Score::value)
        .isEqualTo(first.stream().map(Score::value).toList());
    assertThatThrownBy(() -> path.crossValidate(data, 2)).hasMessageContaining("another score");
  }

  @Test
  void whatCannotChooseIsRefused() {
    Dataset data = Synthetic.of(Family.binomial(), 40, 2, 3).dense();
    PenaltyPath path = path(Family.binomial());
    double[][] two = {{1, 2}, {3, 4}};
    assertThatThrownBy(() -> path.withScore(Metric.TOP_FIVE_ACCURACY).crossValidate(data, 2))
        .hasMessage(
            "withScore(top-five-accuracy) cannot go with the binomial family and 2 classes");
    assertThatThrownBy(
            () -> path.withScore(Metric.AUC).withSelection(Selection.ONE_SE).validate(data, data))
        .hasMessageStartingWith("withSelection(ONE_SE) cannot go with withScore(auc)");
    assertThatThrownBy(() -> path.validate(data, Dataset.dense(two, new double[] {7, 7})))
        .hasMessageStartingWith("no validation row has a label that the model knows");
    assertThatThrownBy(
            () ->
                path.withScore(Metric.AUC).validate(data, Dataset.dense(two, new double[] {1, 1})))
        .hasMessageStartingWith("withScore(auc) has no value on the validation rows");
    assertThatThrownBy(
            () -> path.validate(data, Dataset.dense(new double[][] {{1}}, new double[1])))
        .hasMessage("in the validation rows, there are 1 columns but 2 in the fit");
    two[1][0] = Double.NaN;
    assertThatThrownBy(() -> path.validate(data, Dataset.dense(two, new double[] {0, 1})))
        .hasMessage("in the validation rows, row 1, column 0: the value is NaN");
  }
}
