package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.IntStream;
import org.incnewton.CrossValidation;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.Metric;
import org.incnewton.PenaltyPath;
import org.incnewton.Selection;
import org.incnewton.TargetsFit;
import org.incnewton.internal.data.LabelledRows;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each of many targets chooses the penalty that a search of its own does. */
class TargetSearchTest {
  @ParameterizedTest
  @CsvSource({
    "gaussian, 0, DEVIANCE, BEST",
    "poisson, 1, DEVIANCE, ONE_SE",
    "binomial, 0, AUC, BEST"
  })
  void byValidationRows(String name, double l1, Metric metric, Selection selection) {
    Family family = Family.named(name);
    SeededTargets seeded = SeededTargets.of(Problems.Layout.DOUBLES, family, 160, 12, 3);
    int[] first = IntStream.range(0, 70).toArray();
    int[] rest = IntStream.range(70, 160).toArray();
    PenaltyPath path =
        PenaltyPath.of(Glm.of(family).withL1(l1).withL2(1))
            .withMultiples(300, 30, 3, 0.3)
            .withScore(metric)
            .withSelection(selection);
    TargetsFit fit =
        path.validate(
            seeded.data().select(first),
            seeded.targets().select(first),
            seeded.data().select(rest),
            seeded.targets().select(rest));
    for (int k = 0; k < 3; k++) {
      LabelledRows own = seeded.data().withLabels(seeded.labels()[k]);
      assertSame(fit.targets().get(k), path.validate(own.select(first), own.select(rest)));
    }
    assertThatThrownBy(
            () ->
                path.validate(
                    seeded.data(), seeded.targets(), seeded.data(), seeded.targets().select(first)))
        .hasMessage("in the validation rows, there are 70 rows of labels but 160 rows of data");
  }

  @Test
  void byFolds() {
    SeededTargets seeded = SeededTargets.of(Problems.Layout.DOUBLES, Family.gaussian(), 90, 12, 3);
    PenaltyPath path = PenaltyPath.of(Glm.gaussian().withL2(1).withStandardize(true)).withSteps(6);
    TargetsFit fit = path.crossValidate(seeded.data(), seeded.targets(), 3);
    for (int k = 0; k < 3; k++) {
      assertSame(
          fit.targets().get(k),
          path.crossValidate(seeded.data().withLabels(seeded.labels()[k]), 3));
    }
    // The first target is noise alone.
    assertThat(fit.targets().get(0).l2()).isGreaterThan(fit.targets().get(2).l2());
  }

  @ParameterizedTest
  @CsvSource({
    "gaussian, CODED, 0, DEVIANCE, ONE_SE",
    "gaussian, FLOATS, 0, RMSE, BEST",
    "gaussian, DOUBLES, 1, DEVIANCE, BEST",
    "binomial, SPARSE, 0, AUC, BEST"
  })
  void byLeavingOutEachRow(
      String name, Problems.Layout layout, double l1, Metric metric, Selection selection) {
    Family family = Family.named(name);
    SeededTargets seeded = SeededTargets.of(layout, family, 70, 12, 3);
    PenaltyPath path =
        PenaltyPath.of(Glm.of(family).withL1(l1).withL2(1).withIntercept(metric != Metric.RMSE))
            .withMultiples(300, 30, 3, 0.3)
            .withScore(metric)
            .withSelection(selection);
    TargetsFit fit = path.leaveOneOut(seeded.data(), seeded.targets());
    for (int k = 0; k < 3; k++) {
      assertSame(
          fit.targets().get(k), path.leaveOneOut(seeded.data().withLabels(seeded.labels()[k])));
    }
  }

  private static void assertSame(TargetsFit.Target target, CrossValidation own) {
    assertThat(target.l2()).isCloseTo(own.fit().l2(), withinPercentage(1));
    assertThat(target.score()).isCloseTo(own.chosen().value(), withinPercentage(0.1));
    assertThat(target.objective())
        .isCloseTo(
            own.fit().objective(), withinPercentage(target.l2() == own.fit().l2() ? 2e-8 : 1));
  }
}
