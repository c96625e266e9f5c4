package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.testing.RidgeRefits;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Left-out predictions against fits without each row. */
class InfluenceTest {
  private static Influence of(Glm glm, Dataset data) {
    return Influence.of(glm.fit(data), data);
  }

  private static GlmModel without(int row, Glm glm, Synthetic data) {
    int[] others = IntStream.range(0, data.labels().length).filter(i -> i != row).toArray();
    return glm.fit(data.select(others).dense()).model();
  }

  @ParameterizedTest
  @CsvSource({
    "70, 30, 1, 0",
    "70, 30, 1, 2",
    "120, 60, 0.08, 0.5",
    "25, 60, 1, 0.1",
    "25, 60, 0.1, 3"
  })
  void ridgeLeastSquaresIsExact(int rows, int columns, double density, double l2) {
    Synthetic data = Synthetic.of(Family.gaussian(), rows, columns, density, 1).withColumn(0, 1, 1);
    double[] weights = new SplittableRandom(2).doubles(rows, 0.5, 2).toArray();
    weights[3] = 0;
    double[] ridges = RidgeRefits.filled(columns, l2);
    ridges[0] = 0;
    ridges[1] = 4 * l2;
    Glm glm = Glm.gaussian().withL2(l2).withPenaltyFactor("0", 0).withPenaltyFactor("1", 4);
    Dataset weighted = (density < 1 ? data.sparse() : data.dense()).withWeights(weights);
    GlmFit fit = glm.fit(weighted);
    Influence found = Influence.of(fit, weighted);
    assertThat(found.isExact()).isTrue();
    assertThat(found.warnings()).isEmpty();
    assertThat(found.leverages()[3]).isZero();
    double[] expected = RidgeRefits.predictions(data, weights, ridges);
    expected[3] = fit.model().predict(data.rows()[3]);
    assertThat(found.leftOutPredictions()).containsExactly(expected, within(1e-9));
  }

  /** The step is exact for a row whose leaving changes no sign that counts, and frees no bound. */
  @ParameterizedTest
  @CsvSource({
    "60, 8, 5, 0, false",
    "60, 8, 0, 1, true",
    "20, 200, 4, 0, false",
    "12, 40, 1e-7, 5, true"
  })
  void onlyActiveColumnsMove(int rows, int columns, double l1, double l2, boolean bounded) {
    Synthetic data = Synthetic.of(Family.gaussian(), rows, columns, 3);
    Glm glm =
        Glm.gaussian()
            .withL1(l1)
            .withL2(l2)
            .withSolver(IncrementalNewton.create().withTolerance(1e-14));
    glm = bounded ? glm.withLowerBound("0", 2).withUpperBound("1", -2) : glm;
    GlmFit fit = glm.fit(data.dense());
    Influence found = Influence.of(fit, data.dense());
    assertThat(found.isExact()).isFalse();
    int compared = 0;
    for (int row = 0; row < rows; row++) {
      GlmModel refit = without(row, glm, data);
      if (l1 < 1e-6 || Arrays.equals(signs(refit), signs(fit.model()))) {
        assertThat(found.leftOutPredictions()[row])
            .isCloseTo(refit.predict(data.rows()[row]), within(1e-5));
        compared++;
      }
    }
    assertThat(compared).isPositive();
  }

  private static double[] signs(GlmModel model) {
    return Arrays.stream(model.coefficients()).map(value -> Math.signum(value) + 0.0).toArray();
  }

  @Test
  void aCopyOfAColumnAddsNoLeverage() {
    Synthetic data = Synthetic.of(Family.gaussian(), 40, 3, 4);
    double[][] rows =
        Arrays.stream(data.rows())
            .map(x -> new double[] {x[0], x[1], x[2], x[0]})
            .toArray(double[][]::new);
    for (Glm glm : new Glm[] {Glm.gaussian(), Glm.gaussian().withL1(0.01)}) {
      double[] leverages = of(glm, Dataset.dense(rows, data.labels())).leverages();
      assertThat(Arrays.stream(leverages).sum()).isCloseTo(4, within(1e-6));
    }
  }

  @ParameterizedTest
  @CsvSource({"1", "3", "4", "7", "8"})
  void oneStepCoversMostOfTheWayToARefit(int family) {
    Synthetic data = Synthetic.of(Synthetic.FAMILIES[family], 80, 3, 5);
    Glm glm = Glm.of(Synthetic.FAMILIES[family]).withL2(1);
    GlmFit fit = glm.fit(data.dense());
    double[] found = Influence.of(fit, data.dense()).leftOutPredictions();
    double missed = 0;
    double way = 0;
    for (int row = 0; row < 20; row++) {
      double refit = mean(without(row, glm, data), data.rows()[row]);
      missed += Math.abs(found[row] - refit);
      way += Math.abs(mean(fit.model(), data.rows()[row]) - refit);
    }
    assertThat(missed).isLessThan(0.2 * way);
  }

  private static double mean(GlmModel model, double[] row) {
    return model.family().equals(Family.squaredHinge())
        ? model.margins(row)[0]
        : model.predict(row);
  }

  @Test
  void aLeverageNearOneIsUnsafeOnlyForAStep() {
    Synthetic data = Synthetic.of(Family.poisson(), 30, 2, 6).withColumn(1, 0, 0);
    data.rows()[0][1] = 1;
    data.labels()[0] = 5;
    assertThat(of(Glm.poisson().withL2(0.01), data.dense()).warnings())
        .singleElement()
        .asString()
        .startsWith("1 row has a leverage of 0.99 or more");
    assertThat(of(Glm.gaussian().withL2(0.001), data.dense()).warnings()).isEmpty();
  }

  @Test
  void otherRowsAreRefused() {
    GlmFit fit = Glm.gaussian().fit(Synthetic.of(Family.gaussian(), 30, 2, 1).dense());
    assertThatThrownBy(() -> Influence.of(fit, Synthetic.of(Family.gaussian(), 30, 2, 2).dense()))
        .hasMessageContaining("not the rows that were fitted");
  }
}
