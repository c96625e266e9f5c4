package org.incnewton;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.testing.RidgeRefits;
import org.incnewton.testing.Synthetic;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The search that leaves out each row, for one target and for many. */
class LeaveOneOutTest {
  private static final double[] RIDGES = {1000, 30, 1, 0.01};
  private static final PenaltyPath PATH = PenaltyPath.of(Glm.gaussian()).withMultiples(RIDGES);

  /** Each row's error under a ridge fitted without it. */
  private static double[] errors(Synthetic data, double ridge) {
    double[] predictions = RidgeRefits.predictions(data, ridge);
    return IntStream.range(0, predictions.length)
        .mapToDouble(row -> data.labels()[row] - predictions[row])
        .toArray();
  }

  private static double meanSquare(double[] values) {
    return Arrays.stream(values).map(value -> value * value).average().orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({"50, 12, 1", "50, 30, 0.1", "16, 40, 1"})
  void ridgeLeastSquaresMatchesRefitting(int rows, int columns, double density) {
    Synthetic data = Synthetic.of(Family.gaussian(), rows, columns, density, 1);
    CrossValidation search = PATH.leaveOneOut(density < 1 ? data.sparse() : data.dense());
    assertThat(search.isLeaveOneOut()).isTrue();
    assertThat(search.isApproximate()).isFalse();
    assertThat(search.folds()).isEqualTo(rows);
    for (CrossValidation.Score score : search.scores()) {
      double[] errors = errors(data, score.l2());
      double mean = meanSquare(errors);
      double variance = meanSquare(Arrays.stream(errors).map(e -> e * e - mean).toArray());
      assertThat(score.deviance()).isCloseTo(mean, withinPercentage(100 * 1e-9));
      assertThat(score.standardError()).isCloseTo(Math.sqrt(variance / (rows - 1)), within(1e-9));
    }
    assertThat(search.fit().l2()).isEqualTo(search.best().l2());
    assertThat(search.fit().summary().warnings()).isEmpty();
    assertThat(search.heldOut().meanDeviance()).isCloseTo(search.best().deviance(), within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({"50, 12, 1, DEVIANCE", "50, 30, 0.1, MAE", "16, 40, 1, DEVIANCE"})
  void eachOfManyTargetsTakesTheRidgeThatRefittingChooses(
      int rows, int columns, double density, Metric metric) {
    Synthetic data = Synthetic.of(Family.gaussian(), rows, columns, density, 1).withColumn(0, 1, 9);
    double[][] labels = {
      data.labels(),
      Synthetic.of(Family.gaussian(), rows, 1, 2).labels(),
      Arrays.stream(data.rows()).mapToDouble(x -> 50 + x[0] + x[1]).toArray()
    };
    TargetsFit fit =
        PATH.withScore(metric)
            .leaveOneOut(density < 1 ? data.sparse() : data.dense(), Targets.byTarget(labels));
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    for (int k = 0; k < labels.length; k++) {
      Synthetic own = new Synthetic(data.rows(), labels[k]);
      double[] scores =
          Arrays.stream(RIDGES)
              .mapToObj(ridge -> errors(own, ridge))
              .mapToDouble(
                  errors ->
                      metric == Metric.MAE
                          ? Arrays.stream(errors).map(Math::abs).average().orElseThrow()
                          : meanSquare(errors))
              .toArray();
      double least = Arrays.stream(scores).min().orElseThrow();
      assertThat(fit.targets().get(k).score()).isCloseTo(least, withinPercentage(100 * 1e-9));
      assertThat(fit.targets().get(k).l2())
          .isEqualTo(RIDGES[Arrays.stream(scores).boxed().toList().indexOf(least)]);
    }
    assertThat(fit.targets().stream().map(TargetsFit.Target::l2).distinct()).hasSizeGreaterThan(1);
  }

  @ParameterizedTest
  @CsvSource({"binomial, 0", "binomial, 1", "poisson, 1", "gaussian, 1"})
  void aStepIsNearRefitting(String name, double l1) {
    Family family = Family.named(name);
    Dataset data = Synthetic.of(family, 80, 5, 2).dense();
    PenaltyPath path = PenaltyPath.of(Glm.of(family).withL1(l1).withL2(1)).withMultiples(3, 0.1);
    CrossValidation search = path.leaveOneOut(data);
    CrossValidation refits = path.crossValidate(data, IntStream.range(0, 80).toArray());
    assertThat(search.isApproximate()).isTrue();
    for (int k = 0; k < 2; k++) {
      assertThat(search.scores().get(k).deviance())
          .isCloseTo(refits.scores().get(k).deviance(), withinPercentage(2));
    }
  }

  @Test
  void aLassoThatFitsNearlyEveryRowIsUnsafeButScored() {
    Dataset data = Synthetic.of(Family.gaussian(), 15, 60, 3).dense();
    CrossValidation search =
        PenaltyPath.of(Glm.gaussian().withL1(1)).withMultiples(100, 1e-3).leaveOneOut(data);
    assertThat(search.scores().get(1).deviance()).isFinite();
    assertThat(search.fit().summary().warnings())
        .singleElement()
        .asString()
        .contains("unsafe under 1 of 2 penalties", "15 rows have a leverage of 0.75 or more");
  }

  @Test
  void whatHasNoFactorIsRefusedByName() {
    assertThatThrownBy(() -> PenaltyPath.of(Glm.multinomial()).checkLeaveOneOut())
        .hasMessageContaining("withLeaveOneOut cannot go with the multinomial family");
    int side = (int) Math.sqrt((double) Runtime.getRuntime().maxMemory() / Double.BYTES);
    Dataset.SparseBuilder diagonal = Dataset.sparseBuilder();
    for (int row = 0; row < side; row++) {
      diagonal.addRow(new int[] {row}, new double[] {1}, 1, row % 7);
    }
    Dataset large = diagonal.build(side);
    assertThatThrownBy(() -> PATH.leaveOneOut(large))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("withLeaveOneOut needs a factor", "does not fit in memory");
  }
}
