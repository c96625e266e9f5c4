package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Everyday curves on which a poor start or a wrong scale used to mislead. */
class HardCurvesTest {
  private static Run curve(String file, String formula, String... more) {
    return Run.withInput(
            "",
            "curve",
            Shared.path("data/awkward/" + file),
            "--formula",
            formula,
            "--json",
            List.of(more))
        .succeeded();
  }

  private static Run salaries(String scale) {
    return curve(
        "salaries.csv", "a + b*years", "--target=pay", "--robust-loss=huber", "--scale", scale);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          cooling.csv  | (a-c)*exp(-x/b)+c   | a=1,b=1,c=1    | a=30.21343 b=134.4271 c=21.02716
          adoption.csv | a/(1+exp(-b*(x-c))) | a=1,b=1,c=1000 | a=80.80652 b=0.07930629 c=1960.363
          years.csv    | a*exp(b*x)          | a=1,b=0.001    | b=0.05949042
          """)
  void aPoorStartPartOfItAndNoneAllReachTheMinimum(
      String file, String formula, String start, String expected) {
    Run poor = curve(file, formula, "--start", start);
    assertThat(poor.err()).contains("warning: the start led to no minimum");
    Run part = curve(file, formula, "--start", start.substring(4));
    for (Run run : List.of(poor, part, curve(file, formula))) {
      for (String entry : expected.split(" ")) {
        assertThat(run.json().object("coefficients").number(entry.substring(0, 1)))
            .isCloseTo(Double.parseDouble(entry.substring(2)), withinPercentage(1e-4));
      }
    }
  }

  @Test
  void aPoleBetweenTwoRowsGivesWayToTheSearch() {
    Run run = curve("pole.csv", "a*x/(b+x)", "--start=a=1,b=1");
    assertThat(run.err()).contains("warning: the start led to a pole between two rows");
    JsonObject found = run.json().object("coefficients");
    assertThat(found.number("a")).isCloseTo(30289.44, withinPercentage(1e-4));
    assertThat(found.number("b")).isCloseTo(6.13708e-4, withinPercentage(1e-4));
  }

  /** With b = 1e-3, a is Σ y t / Σ t² for t = x / (b + x). */
  @ParameterizedTest
  @CsvSource({"--fix=b=1e-3,--start=a=1", "--fix=b,--start=b=1e-3", "--lower=b=1e-3,--upper=a=1e9"})
  void aParameterIsFixedOrHeldByItsBound(String one, String other) {
    Run run = curve("pole.csv", "a*x/(b+x)", one, other);
    assertThat(run.json().object("coefficients").number("b")).isEqualTo(1e-3);
    assertThat(run.json().object("coefficients").number("a"))
        .isCloseTo(34075.962290, withinPercentage(1e-7));
    assertThat(run.out().contains("parametersAtBounds")).isEqualTo(one.startsWith("--lower"));
  }

  @Test
  void aScaleThatIsAbsurdForTheNoiseGetsAWarning() {
    Run tiny = salaries("1.345");
    assertThat(tiny.err()).contains("nearly every row counts as an outlier", "use --scale auto");
    assertThat(tiny.out()).containsPattern("\"b\": *null");
    assertThat(salaries("1e7").err()).contains("the fit is least squares");
    assertThat(salaries("10000").err()).doesNotContain("warning");
  }

  /** From MASS::rlm(pay ~ years, acc = 1e-12), whose error has a small-sample factor besides. */
  @Test
  void anEstimatedScaleAgreesWithRlm() {
    JsonObject json = salaries("auto").json();
    assertThat(json.number("scale")).isCloseTo(1.345 * 8013.846056, withinPercentage(1e-4));
    assertThat(json.object("coefficients").number("b"))
        .isCloseTo(518.32167, withinPercentage(1e-4));
    // With 7 of the 30 rows beyond the scale, it is 1 + (2 / 30) var(ψ′) / mean(ψ′)².
    double factor = 1 + 2.0 / 30 * (7.0 / 23) * (30.0 / 29);
    assertThat(factor * json.object("standardErrors").number("b"))
        .isCloseTo(205.79437, withinPercentage(1e-3));
  }

  @Test
  void aLetterInTheOtherCaseFromAColumnIsAParameter() {
    Run run = Run.withInput("t,y\n0,8\n1,4\n2,2\n3,1\n", "curve", "-", "--formula", "a*2^(-t/T)");
    assertThat(run.succeeded().out()).containsPattern("a +8 ").containsPattern("T +1 ");
  }
}
