package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.incnewton.io.internal.model.JsonObject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Links, penalties, bounds and paths, on tables whose optima have closed forms. */
class PenaltyOptionsTest {
  /** y = 5 + 2a - 0.3b. The columns are orthogonal: a·a = 4, a·y = 8, b·b = 400 and b·y = -120. */
  private static final String SQUARE = "y,a,b\n4,1,10\n10,1,-10\n0,-1,10\n6,-1,-10\n";

  @TempDir Path folder;

  private static Run fit(String options, Object... more) {
    List<String> words = List.of(options.split(" "));
    return Run.withInput(
        SQUARE, "fit", "-", "--family=gaussian", "--tol=1e-15", words, List.of(more));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --l2 4 --standardize              | 1   | -0.15 | standardize    | on standardised columns
          --l1 4 --standardize              | 1   | -0.2  | standardize    | on standardised columns
          --l2 4 --penalty-factor a=0,b=100 | 2   | -0.15 | penaltyFactors | a = 0, b = 100
          --lower b=-0.1 --lower a=-inf     | 2   | -0.1  | lower          | b >= -0.1
          --upper a=1.5                     | 1.5 | -0.3  | upper          | a <= 1.5
          --nonnegative --l1 2              | 1.5 | 0     | nonNegative    | every coefficient >= 0
          """)
  void eachOptionIsFittedShownAndSaved(
      String options, double a, double b, String field, String shown) throws IOException {
    Path model = folder.resolve("model.json");
    for (Object way : List.of("--quiet", "--stream", "--checkpoint=" + folder.resolve("state"))) {
      JsonObject json = fit(options, way, "--json").succeeded().json();
      assertThat(json.object("coefficients").number("a")).isCloseTo(a, within(1e-6));
      assertThat(json.object("coefficients").number("b")).isCloseTo(b, within(1e-6));
      assertThat(json.names()).contains(field, "plan");
    }
    assertThat(fit(options, "-o", model).succeeded().out()).contains(shown);
    assertThat(model).content().contains('"' + field + '"');

    String flag = options.replaceAll("--l[12] \\d ?", "").split(" ")[0];
    assertThat(Run.withInput(SQUARE, "update", model, "-").refusal())
        .contains(flag, "cannot be updated");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --lower a=2 --upper a=1          | --lower          | --upper
          --nonnegative --upper a=-1       | --nonnegative    | --upper
          --penalty-factor a=-1            | --penalty-factor | "a"
          --lower a                        | --lower          | COLUMN=NUMBER
          --upper a=1,a=2                  | --upper          | twice
          --family poisson --link probit   | --link probit    | --family poisson
          --loss eta^2 --link log          | --link           | --loss
          --link sqrt                      | "sqrt"           | cloglog
          --power 1.2                      | --power          | --family tweedie
          --updatable --standardize        | --updatable      | --standardize
          --method in --nonnegative        | --method in      | --nonnegative
          --step adaptive --path 5         | --step           | --path
          --trace --cv 3                   | --trace          | --cv
          --shuffle 1 --stream             | --shuffle        | --stream
          --robust --l1 1                  | --robust         | --l1
          --path 1                         | --path           | 2 to
          --test-labels y.npy              | --test-labels    | with --test
          """)
  void aRefusalComesBeforeAnyDataIsRead(String options, String one, String other) {
    assertThat(Run.of("fit", folder.resolve("absent.csv"), List.of(options.split(" "))).refusal())
        .contains(one, other)
        .doesNotContain("absent.csv");
  }

  @Test
  void anUnknownColumnIsNamedAndASettingWithNoEffectIsAWarning() {
    assertThat(fit("--lower c=0").refusal()).contains("--lower", "\"c\"");
    Run run = fit("--standardize --json --quiet").succeeded();
    assertThat(run.err()).startsWith("warning: --standardize has no effect without --l1 or --l2");
    assertThat(run.json().distinctTexts("warnings")).hasSize(1);
  }

  @Test
  void aLevelOrAWholeCategoryMayBeNamed() {
    String table = "y,g\n1,p\n2,p\n5,\"q,r\"\n8,\"q,r\"\n";
    List<String> options = List.of("--family=gaussian", "--no-intercept", "--json");
    JsonObject terms =
        Run.withInput(table, "fit", "-", options, "--lower=g=2", "--upper=g=q,r=3,g=p=9")
            .succeeded()
            .json()
            .object("coefficients");
    assertThat(List.of(terms.number("g=p"), terms.number("g=q,r"))).containsExactly(2.0, 3.0);
  }

  @Test
  void aLinkIsFittedSavedAndUpdated() {
    Path model = folder.resolve("model.json");
    String table = "y\n" + "no\nno\nno\nyes\n".repeat(50);
    JsonObject json =
        Run.withInput(table, "fit", "-", "--link=probit", "-o", model, "--json").succeeded().json();
    assertThat(json.text("link")).isEqualTo("probit");
    // The normal distribution's lower quartile.
    assertThat(json.object("coefficients").number("(intercept)"))
        .isCloseTo(-0.6744898, within(1e-6));

    Run.withInput("y\nyes\nyes\n", "update", model, "-").succeeded();
    String[] cells = Run.withInput("y\nno\n", "predict", model, "-").out().split("[,\n]");
    assertThat(Double.parseDouble(cells[5])).isCloseTo(52 / 202.0, within(1e-4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--l1 1", "--l1 1 --stream", "--l1 2 --l2 1", "--stream"})
  void eachFitOfAPathHasItsCoefficientsAndItsDeviance(String options) {
    JsonObject json = fit(options, "--path=7", "--json").succeeded().json();
    List<?> path = (List<?>) json.get("path");
    assertThat(path).hasSize(7);
    double stronger = Double.POSITIVE_INFINITY;
    for (Object entry : path) {
      JsonObject step = JsonObject.of(entry, "a step");
      double l1 = step.number("l1");
      double l2 = step.number("l2");
      double a = Math.max(0, 8 - l1) / (4 + l2);
      double b = -Math.max(0, 120 - l1) / (400 + l2);
      JsonObject terms = step.object("coefficients");
      assertThat(terms.get("a") == null ? 0 : terms.number("a")).isCloseTo(a, within(1e-6));
      assertThat(terms.get("b") == null ? 0 : terms.number("b")).isCloseTo(b, within(1e-6));
      assertThat(step.number("deviance"))
          .isCloseTo(4 * Math.pow(a - 2, 2) + 400 * Math.pow(b + 0.3, 2), within(1e-5));
      assertThat(l1 + l2).isLessThan(stronger);
      stronger = l1 + l2;
    }
    assertThat(json.number("l1") + json.number("l2")).isEqualTo(stronger);
  }

  @Test
  void aPathIsListedAndPlotted() throws IOException {
    Path page = folder.resolve("report.html");
    assertThat(fit("--l1 1 --path 5", "--report", page).succeeded().out())
        .containsPattern("Penalty +Deviance +Non-zeros +b +a\n(l1 = .*\n){5}");
    assertThat(Files.readString(page))
        .contains("<title>a</title></polyline>", "id='path-deviance'");
  }
}
