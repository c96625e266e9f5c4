package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.Groups;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.Link;
import org.incnewton.Status;
import org.incnewton.Targets;
import org.incnewton.TargetsFit;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.LabelledRows;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Many targets on the CPU. */
class TargetFitsTest {
  private static SeededTargets seeded(Family family, int count) {
    return SeededTargets.of(Problems.Layout.DOUBLES, family, 120, 9, count);
  }

  @ParameterizedTest
  @CsvSource({
    "gaussian, DOUBLES, 0, 2", "gaussian, CODED, 0, 0", "gaussian, SPARSE, 1, 0",
        "binomial, FLOATS, 0, 1", "binomial, SPARSE, 0, 0.01",
    "binomial, CODED, 1, 1", "binomial, DOUBLES, 2, 0", "poisson, FULL_SPARSE, 0, 1",
        "gamma, DOUBLES, 1, 1", "tweedie, CODED, 0, 1",
    "negative-binomial, DOUBLES, 0, 3", "huber, FLOATS, 0, 1", "squared-hinge, FULL_SPARSE, 0.5, 1"
  })
  void sharedStepsReachEachTargetsOwnOptimum(
      String name, Problems.Layout layout, double l1, double l2) {
    Family family = Family.named(name);
    TargetsFit fit =
        SeededTargets.of(layout, family, 120, 9, 6)
            .assertMatchesSingleFits(Glm.of(family).withL1(l1).withL2(l2));
    assertThat(fit.summary().plan())
        .contains("all targets at once")
        .doesNotContain("one at a time");
    assertThat(fit.summary().gapBound().isPresent()).isEqualTo(l1 + l2 > 0);
  }

  @Test
  void theObjectiveIsThatOfTheCoefficients() {
    SeededTargets seeded = seeded(Family.binomial(), 4);
    TargetsFit fit = Glm.binomial().withL1(0.5).withL2(2).fit(seeded.data(), seeded.targets());
    double[][] margins = fit.model().margins(seeded.data());
    for (int k = 0; k < 4; k++) {
      double sum =
          Arrays.stream(fit.model().coefficients(k))
              .map(beta -> 0.5 * Math.abs(beta) + beta * beta)
              .sum();
      for (int row = 0; row < margins.length; row++) {
        sum +=
            seeded.data().weight(row)
                * Math.log1p(Math.exp(-seeded.labels()[k][row] * margins[row][k]));
      }
      assertThat(fit.targets().get(k).objective()).isCloseTo(sum, within(1e-13 * sum));
    }
  }

  @Test
  void theOtherSettingsApplyToEveryTarget() {
    SeededTargets seeded = seeded(Family.binomial(), 3);
    Glm glm = Glm.binomial().withL2(1);
    Stream.of(
            glm.withIntercept(false),
            glm.withStandardize(true).withL1(1),
            glm.withNonNegative(true),
            glm.withLowerBound("1", 0.3).withUpperBound("2", -0.1),
            glm.withPenaltyFactor("0", 0),
            glm.withL2(0),
            Glm.of(Family.binomial().withLink(Link.PROBIT)).withL2(1))
        .forEach(seeded::assertMatchesSingleFits);
    TargetsFit again =
        glm.withStart(seeded.assertMatchesSingleFits(glm).model())
            .fit(seeded.data(), seeded.targets());
    assertThat(again.summary().passes()).isEqualTo(1);
    SeededTargets.of(Problems.Layout.DOUBLES, Family.gaussian(), 20, 210, 3)
        .assertMatchesSingleFits(Glm.gaussian().withL2(1));
  }

  @Test
  void gaussianTargetsTakeOneStepInAnyUnits() {
    SeededTargets seeded = seeded(Family.gaussian(), 5);
    for (double[] row : ((DoubleRows) seeded.data().design()).values()) {
      row[0] = 1e5 * row[0] + 1e6;
      row[1] *= 1e-4;
      row[2] = 7;
    }
    TargetsFit fit = seeded.assertMatchesSingleFits(Glm.gaussian().withL2(0.1));
    assertThat(fit.summary().passes()).isLessThanOrEqualTo(2.5);
    assertThat(fit.summary().factorizations()).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({"DOUBLES", "SPARSE"})
  void moreTargetsThanSlotsGiveTheSameBitsOnAnyThreads(Problems.Layout layout) {
    SeededTargets seeded =
        SeededTargets.of(
            layout, Family.binomial(), 400, 5, layout == Problems.Layout.SPARSE ? 70 : 260);
    List<TargetsFit> fits =
        Stream.of(1, 3)
            .map(
                threads ->
                    Glm.binomial()
                        .withL2(1)
                        .withSolver(IncrementalNewton.create().withThreads(threads))
                        .fit(seeded.data(), seeded.targets()))
            .toList();
    assertThat(fits.get(1).targets()).isEqualTo(fits.get(0).targets());
    int last = seeded.labels().length - 1;
    double alone =
        Glm.binomial().withL2(1).fit(seeded.data().withLabels(seeded.labels()[last])).objective();
    assertThat(fits.get(0).targets().get(last).objective()).isCloseTo(alone, within(2e-10 * alone));
  }

  @Test
  void aTargetWithoutAnOptimumIsNamedAndTheRestGoOn() {
    SeededTargets seeded = seeded(Family.binomial(), 3);
    double[][] rows = ((DoubleRows) seeded.data().design()).values();
    Arrays.fill(seeded.labels()[1], -1);
    Arrays.setAll(seeded.labels()[2], row -> Math.signum(rows[row][4]));
    TargetsFit fit =
        Glm.binomial()
            .fit(seeded.data(), seeded.targets().withNames(List.of("fine", "never", "split")));
    assertThat(fit.targets())
        .extracting(TargetsFit.Target::status)
        .containsExactly(Status.CONVERGED, Status.NO_FINITE_OPTIMUM, Status.NO_FINITE_OPTIMUM);
    assertThat(fit.summary().message())
        .contains("1 of 3 targets converged", "\"never\", \"split\"", "every label is -1");
    assertThat(fit.model().predictTargets(seeded.data())[0][1]).isBetween(0.0, 1e-15);
  }

  @ParameterizedTest
  @CsvSource({"gaussian, 0.1", "poisson, 3", "huber, 0"})
  void aConstantTargetWithAnOptimumIsNamed(String family, double label) {
    SeededTargets seeded = seeded(Family.named(family), 2);
    Arrays.fill(seeded.labels()[1], label);
    Dataset plain = LabelledRows.of(seeded.data().design(), seeded.labels()[0]);
    TargetsFit fit = Glm.of(Family.named(family)).withL2(1).fit(plain, seeded.targets());
    assertThat(fit.status()).isEqualTo(Status.CONVERGED);
    assertThat(fit.summary().warnings()).containsExactly("these targets are constant: \"1\"");
    assertThat(fit.model().predictTargets(plain)[5][1]).isCloseTo(label, within(1e-12));
  }

  @Test
  void sparseLabelsAreTheirDenseOnes() {
    Targets tags =
        Targets.sparse(3, new int[] {0, 2, 2, 3}, new int[] {2, 0, 2}, new double[] {5, 6, 7});
    assertThat(tags.labels(0)).containsExactly(6, 0, 0);
    assertThat(tags.labels(1)).containsExactly(0, 0, 0);
    assertThat(tags.select(new int[] {2, 0}).labels(2)).containsExactly(7, 5);
  }

  @Test
  void aCancelledFitSaysSo() {
    SeededTargets seeded = seeded(Family.binomial(), 3);
    Glm glm =
        Glm.binomial()
            .withL2(1)
            .withSolver(IncrementalNewton.create().withCancellation(() -> true));
    assertThat(glm.fit(seeded.data(), seeded.targets()).status()).isEqualTo(Status.CANCELLED);
  }

  @Test
  void faultsAreNamed() {
    SeededTargets seeded = seeded(Family.poisson(), 2);
    Function<Glm, String> fault =
        glm ->
            assertThrows(
                    InvalidInputException.class, () -> glm.fit(seeded.data(), seeded.targets()))
                .getMessage();
    assertThatThrownBy(() -> Glm.poisson().fit(seeded.data(), Targets.byRow(new double[119][2])))
        .hasMessage("there are 119 rows of labels but 120 rows of data");
    assertThat(fault.apply(Glm.multinomial())).contains("many targets", "multinomial");
    assertThat(fault.apply(Glm.poisson().withL1(1).withGroups(Groups.outputs())))
        .contains("many targets", "withGroups");
    assertThat(fault.apply(Glm.binomial())).contains("the same two classes");
    seeded.labels()[1][7] = -2;
    assertThat(fault.apply(Glm.poisson()))
        .startsWith("row 7: for the target \"1\" the label is -2");
    seeded.labels()[1][7] = Double.NaN;
    assertThat(fault.apply(Glm.gaussian()))
        .isEqualTo("row 7: for the target \"1\" the label is NaN");
  }
}
