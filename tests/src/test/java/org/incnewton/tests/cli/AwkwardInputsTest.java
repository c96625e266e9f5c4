package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Ordinary files that are easy to misread. The values are those of R, fixest and statsmodels. */
class AwkwardInputsTest {
  @TempDir Path folder;

  private static Path file(String name) {
    return Shared.path("data/awkward/" + name);
  }

  /** {@code options} is a formula, or else flags. */
  private static Run fit(String name, String options, Object... more) {
    List<String> words =
        options == null
            ? List.of()
            : options.contains("~") ? List.of("--formula", options) : List.of(options.split(" "));
    List<String> family = words.contains("--family") ? List.of() : List.of("--family", "gaussian");
    return Run.of("fit", file(name), family, words, List.of(more), "--json");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '\'',
      textBlock =
          """
      codes.parquet # # x 0.975 #
      codes.parquet # y ~ x | code # x 0.975 #
      codes.csv # --categorical code # x 0.975 # "250.1", "250.10"
      codes.csv # y ~ x | code # x 0.975 # "250.1", "250.10"
      by-store # # x 0.975; store=20 10.008333 #
      wait-parts # # (intercept) 0 # nanoseconds
      dose.csv # y ~ I(log(dose, 10) >= 3) # (intercept) 1; I(log(dose, 10) >= 3)=TRUE 4 #
      towns.csv # y ~ x + town # x 0.986047 # they are merged
      towns.csv # y ~ x + factor(town) # x 0.986047 # they are merged
      towns.csv # y ~ x | town # x 0.986047 # they are merged
      later-column # # x 2.219512 # the first part lacks "z"
      phonetic.xlsx # # x 0.131579 #
      ordered.parquet # --family binomial # x -1.214028 # as "control", "case"
      states.csv # y ~ x + x^2 # x 1.870079 # warning: in a formula a term times itself is that term, so "x^2" holds no power; for one, write I(x^2)
      iso-dates.xlsx # y ~ day # (intercept) -19723; day 1 #
      iso-dates.xlsx # y ~ x # x 0.306122 #
      strict.xlsx # # (intercept) -19723; day 1 #
      merged.xlsx # --ignore k # x 0.970909; g=b 2.098636 #
      boolean.parquet # hired ~ x # (intercept) -0.2; x 0.2 #
      null-first # --missing drop # g=b 1 #
      brotli.parquet # # x 2 #
      states.csv # y ~ x | state^year # x 1.026087 #
      states.csv # y ~ x | state:year # x 1.026087 #
      states.csv # y ~ scale(x) + I(state == "b") # (intercept) 4.416176; scale(x) 2.568958; I(state == "b")=TRUE 1.042647 #
      states.csv # y ~ cut(x, 3) # (intercept) 3.44; cut(x, 3)=(2.33,3.67] 2.66; cut(x, 3)=(3.67,5] 4.66 #
      """)
  void givesTheRightCoefficients(String name, String options, String expected, String said) {
    Run run = fit(name, options).succeeded();
    JsonObject coefficients = run.json().object("coefficients");
    for (String pair : expected.split("; ", -1)) {
      int space = pair.lastIndexOf(' ');
      assertThat(coefficients.number(pair.substring(0, space)))
          .as(pair)
          .isCloseTo(Double.parseDouble(pair.substring(space + 1)), within(1e-6));
    }
    assertThat(run.err()).contains(said == null ? "" : said);
  }

  @Test
  void aModelKeepsItsUnit() {
    Path model = folder.resolve("model.json");
    fit("wait-ns.parquet", null, "--output", model).succeeded();
    String out = Run.of("predict", model, file("wait-us.parquet")).succeeded().out();
    assertThat(out.lines().skip(1).mapToDouble(Double::parseDouble).toArray())
        .containsExactly(new double[] {2, 4, 6, 8}, within(1e-9));
  }

  @Test
  void aHudiTableIsRefusedByName() {
    assertThat(fit("hudi-table", "y ~ x").refusal()).contains("a Hudi table");
  }

  @Test
  void manyRepeatedWholeLabelsGetAWarning() {
    String rows =
        IntStream.range(0, 174)
            .mapToObj(row -> row % 58 + " 1:" + row + "\n")
            .collect(Collectors.joining());
    JsonObject fit = Run.withInput(rows, "fit", "-", "--json").succeeded().json();
    assertThat(fit.text("family")).isEqualTo("gaussian");
    assertThat(fit.list("warnings").toString())
        .contains("58 different whole numbers", "--family multinomial");
  }

  /** With every penalised column spared, the fit is least squares. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "y ~ ns(x, 2) # ns(x,2)=0",
        "y ~ x + state # x=0,state=0",
        "y ~ 0 + state + factor(year) # state=0,factor(year)=0",
        "--features state,x --no-intercept # state=0,x=0"
      })
  void aTermThatIsSparedIsFittedAsWithoutAPenalty(String options, String factors) {
    JsonObject free = fit("states.csv", options).succeeded().json().object("coefficients");
    Run run = fit("states.csv", options, "--l2", 5, "--penalty-factor", factors).succeeded();
    JsonObject spared = run.json().object("coefficients");
    assertThat(run.err()).doesNotContain("warning");
    assertThat(spared.names()).isEqualTo(free.names());
    free.names()
        .forEach(
            name -> assertThat(spared.number(name)).isCloseTo(free.number(name), within(1e-6)));
  }

  @Test
  void anInteractionsNameStandsForItsColumnsAlone() {
    JsonObject found =
        fit(
                "states.csv",
                "y ~ poly(x, 2) * state",
                "--l1",
                1e6,
                "--penalty-factor",
                "poly(x, 2):state=0")
            .succeeded()
            .json()
            .object("coefficients");
    assertThat(
            found.names().stream().filter(name -> found.number(name) != 0 && !name.startsWith("(")))
        .hasSize(4)
        .allMatch(name -> name.contains(":state="));
  }

  @Test
  void testRowsNeedNoWeights() throws IOException {
    Path test = Files.writeString(folder.resolve("test.csv"), "x,y\n4,11\n5,14\n");
    Run run =
        Run.withInput(
                "y,x,w\n2,1,1\n4,2,5\n6,3,2\n",
                "fit",
                "-",
                "--family",
                "gaussian",
                "--weights",
                "w",
                "--test",
                test,
                "--json")
            .succeeded();
    assertThat(run.json().object("test").number("rmse")).isCloseTo(Math.sqrt(12.5), within(1e-9));
    assertThat(run.err()).contains("its rows are not weighted");
  }
}
