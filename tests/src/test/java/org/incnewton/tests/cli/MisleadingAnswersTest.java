package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Fits that have ended with a confident wrong answer. Their files come with the right ones. */
class MisleadingAnswersTest {
  @TempDir Path folder;

  private static Path awkward(String file) {
    return Shared.path("data/awkward/" + file);
  }

  private static Run fit(String file, String options) {
    return Run.of("fit", awkward(file), "--json", List.of(options.split(" ")));
  }

  private static Run fitText(String table, String options) {
    return Run.withInput(table, "fit", "-", "--target=y", "--json", List.of(options.split(" ")));
  }

  private static double coefficient(Run run, String name) {
    return run.succeeded().json().object("coefficients").number(name);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " --stream"})
  void aHingeInLargeUnitsReachesItsOptimum(String more) {
    Run run = fit("hinge-large-units.csv", "--target=y --family=squared-hinge --l1=0.01" + more);
    assertThat(coefficient(run, "x1")).isCloseTo(2 / 1_150_000.0, withinPercentage(1e-5));
    assertThat(run.json().number("objective")).isCloseTo(1.739e-8, withinPercentage(0.01));
    assertThat(run.json().number("gapBound")).isLessThan(2e-18);
  }

  @ParameterizedTest
  @ValueSource(strings = {"--l1=0.06", "--l2=600"})
  void huberCrossesAFlatStretch(String penalty) {
    Run run = fit("huber-flat.csv", "--target=y --family=huber --delta=0.1345 " + penalty);
    assertThat(coefficient(run, "(intercept)")).isCloseTo(-0.6345, within(1e-4));
  }

  /** Under this ridge the whole stretch lies within the tolerance, and the bound must cover it. */
  @Test
  void aStretchThatIsFlatWithinTheToleranceIsBounded() {
    Run run = fit("huber-flat.csv", "--target=y --family=huber --delta=0.1345 --l2=0.06");
    double optimum = 0.1345 * (1.5 - 0.1345) + 0.03 * Math.pow(3.6345 / 200_000, 2);
    assertThat(run.succeeded().json().number("gapBound"))
        .isBetween(run.json().number("objective") - optimum, 1.01e-10 * optimum);
  }

  @Test
  @Slow
  void manyClassesReachTheOptimumOfAWeakLasso() {
    Run run =
        fit(
            "classes-weak-l1.csv",
            "--target=y --family=multinomial --l1=0.0005407042346563695 --no-intercept");
    assertThat(run.succeeded().json().number("objective")).isLessThanOrEqualTo(8.6259096);
  }

  @Test
  void aHingeWithWideWeightsSeparatesItsRows() {
    Run run = fit("hinge-weights.csv", "--target=y --family=squared-hinge --weights=w");
    assertThat(run.succeeded().json().number("objective")).isZero();
    assertThat(run.json().names()).doesNotContain("gapBound");
  }

  @Slow
  @Test
  void aWideHingeTakesFewSteps() {
    Run run = fit("hinge-wide.csv", "--target=y --family=squared-hinge --l1=0.055 --no-intercept");
    assertThat(run.succeeded().json().number("iterations")).isLessThan(300);
    assertThat(run.json().number("gapBound")).isLessThan(1.1e-10 * run.json().number("objective"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"poisson", "negative-binomial", "tweedie", "negative-binomial --stream"})
  void aLevelOfZerosHasNoFiniteOptimum(String family) {
    Run run = fit("zero-level.csv", "--target=y --family=" + family);
    assertThat(run.out()).contains("no-finite-optimum", "group=");
  }

  @Test
  void thousandsOfLevelsWithOneLabelAreNamedAndCounted() {
    SplittableRandom random = new SplittableRandom(1);
    StringBuilder table = new StringBuilder("level,y\n");
    for (int row = 0; row < 12_000; row++) {
      table
          .append('v')
          .append(random.nextInt(3000))
          .append(',')
          .append(random.nextInt(2))
          .append('\n');
    }
    Path model = folder.resolve("model.json");
    Run run = fitText(table.toString(), "--categorical=level --output=" + model);
    assertThat(run.out())
        .contains("no-finite-optimum")
        .containsPattern("level=v\\d+ and \\d{3} more");
    assertThat(model).doesNotExist();
  }

  @Test
  void hugeCountsLeaveASmallLevelItsOptimum() {
    Run run = fit("huge-counts.csv", "--target=count --family=poisson");
    assertThat(coefficient(run, "group=small")).isCloseTo(-29.678714, within(1e-5));
  }

  @Test
  void aDeltaThatIsAbsurdForTheNoiseGetsAWarningAndNoErrors() {
    String options = "--target=pay --family=huber --standard-errors";
    Run tiny = fit("salaries.csv", options).succeeded();
    assertThat(tiny.err()).contains("nearly every row counts as an outlier", "use --delta auto");
    assertThat(tiny.out()).doesNotContainPattern("\"years\": *1\\.[23]");
    assertThat(fit("salaries.csv", options + " --delta=1e7").err()).contains("least squares");
  }

  /** R: MASS::rlm(pay ~ years, acc = 1e-12, maxit = 200). */
  @Test
  void anEstimatedDeltaIsThatOfMass() {
    Run run = fit("salaries.csv", "--target=pay --family=huber --standard-errors --delta=auto");
    assertThat(coefficient(run, "years")).isCloseTo(518.321671, withinPercentage(1e-3));
    assertThat(run.json().object("standardErrors").number("years"))
        .isCloseTo(206, withinPercentage(10));
    assertThat(run.err()).doesNotContain("warning");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--l1=1", "--l2=1"})
  void theGridReachesAColumnInSmallUnits(String penalty) {
    Run run = fit("small-column.csv", "--target=y --cv=5 " + penalty).succeeded();
    assertThat(run.json().object("crossValidation").numbers("deviance"))
        .satisfies(all -> assertThat(Arrays.stream(all).min().orElseThrow()).isLessThan(0.1));
    assertThat(run.err()).contains("\"rate\"", "--standardize");
    assertThat(fit("small-column.csv", "--target=y --cv=5 --standardize " + penalty).err())
        .doesNotContain("--standardize");
  }

  @Test
  void anUpdateThatMovesFarWarnsAndOneThatStaysDoesNot() {
    Path model = folder.resolve("model.json");
    fit("drift-first.csv", "--target=y --family=poisson --output=" + model).succeeded();
    Path other = folder.resolve("other.json");
    assertThat(
            Run.of("update", model, awkward("drift-first.csv"), "--output", other)
                .succeeded()
                .err())
        .doesNotContain("warning");
    assertThat(Run.of("update", model, awkward("drift-second.csv")).succeeded().err())
        .contains("standard errors from one fit of all the rows");
  }

  @ParameterizedTest
  @CsvSource({"0, --weights=w, rows of weight 0", "1, --ignore=w --cv=2, just one row"})
  void aClassThatIsLostIsNamed(int weight, String options, String words) {
    String table = "x,w,y\n1,1,cat\n2,1,dog\n3,1,cat\n4,1,dog\n5," + weight + ",emu\n";
    assertThat(fitText(table, "--l2=1 " + options).err()).contains(words, "emu");
  }
}
