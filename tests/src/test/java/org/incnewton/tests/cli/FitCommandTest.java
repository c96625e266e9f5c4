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

class FitCommandTest {
  /** Group a has the mean 2 and the median 1; group b has 6 and 6. */
  private static final String GROUPS = "y,g\n1,a\n1,a\n4,a\n5,b\n6,b\n7,b\n";

  private static final String SEPARABLE = "y,x\n0,-2\n0,-1\n1,1\n1,2\n";

  @TempDir Path folder;

  private static Run fit(String data, String options, Object... more) {
    List<String> words =
        options == null || options.isEmpty() ? List.of() : List.of(options.split(" "));
    return Run.withInput(data.replace('/', '\n'), "fit", "-", words, List.of(more));
  }

  /** With one category, each of these has its optimum in closed form. */
  @ParameterizedTest
  @CsvSource({
    "gaussian, 2, 4",
    "poisson, 0.693147180560, 1.098612288668",
    "gamma, 0.693147180560, 1.098612288668",
    "tweedie --power 1.2, 0.693147180560, 1.098612288668",
    "negative-binomial --theta 3, 0.693147180560, 1.098612288668",
    "huber --delta 0.5, 1.25, 4.75"
  })
  void fitsEachRegressionFamily(String family, double intercept, double effect) {
    JsonObject terms =
        fit(GROUPS, "--json --family " + family).succeeded().json().object("coefficients");
    assertThat(terms.names()).containsExactly("(intercept)", "g=b");
    assertThat(terms.number("(intercept)")).isCloseTo(intercept, within(1e-6));
    assertThat(terms.number("g=b")).isCloseTo(effect, within(1e-6));
  }

  @Test
  void fitsEachClassifier() {
    String oneInFour = "y,x/no,1/no,1/no,1/yes,1";
    assertThat(fit(oneInFour, "--json --no-intercept").json().object("coefficients").number("x"))
        .isCloseTo(-Math.log(3), within(1e-6));
    JsonObject hinge = fit(oneInFour, "--json --no-intercept --family squared-hinge").json();
    assertThat(hinge.object("coefficients").number("x")).isCloseTo(-0.5, within(1e-6));

    JsonObject three = fit("y,x/c,1/a,1/a,1/b,1/b,1/b,1/b,1", "--json --no-intercept").json();
    assertThat(three.list("classes")).isEqualTo(List.of("a", "b", "c"));
    assertThat(three.object("coefficients").numbers("x"))
        .containsExactly(new double[] {0, Math.log(2), -Math.log(2)}, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "y,x/0.5,1/2,2/3.5,4 | | gaussian",
        "y,x/-1,1/1,2/1,0 | | binomial",
        "y,x/a,1/b,2/c,0 | | multinomial",
        "y,x/0,1/1,2/1,3 | --exposure x | poisson",
        "1 1:1/2 1:2/3 1:1/1 1:2/2 1:1/3 1:2 | | multinomial"
      })
  void infersAndPrintsAPlainFamily(String data, String options, String family) {
    Run run = fit(data, options, "--json", "--l2", 1).succeeded();
    assertThat(run.json().text("family")).isEqualTo(family);
    assertThat(run.err()).contains("--family " + family);
  }

  @Test
  void printsTheContractsFields() {
    Run run = fit(GROUPS + "NA,a\n", "--json --quiet --family gaussian --missing drop --l2 1");
    JsonObject json = run.succeeded().json();
    assertThat(run.err()).isEmpty();
    assertThat(json.names()).contains("status", "objective", "rows", "passes", "backend");
    assertThat(json.object("seconds").names()).containsExactly("read", "fit", "steps");
    assertThat(json.number("rows")).isEqualTo(6);
    assertThat(json.number("droppedRows")).isEqualTo(1);
    // The levels' coefficients are ±1.5, so F = (8 + 6 × 0.25) / 2 + 2.25.
    assertThat(json.number("objective")).isCloseTo(7, within(1e-9));
    assertThat(json.object("coefficients").names()).containsExactly("(intercept)", "g=a", "g=b");
  }

  @Test
  void printsAReadableSummaryWithNoControlCodes() {
    Run run = fit(GROUPS.replace("b", "b\033[2J") + "NA,a\n", "--family gaussian --missing drop");
    assertThat(run.succeeded().out())
        .contains("gaussian for y", "6 rows (1 incomplete row dropped)", "converged")
        .contains("Levels are compared with \"g=a\".")
        .containsPattern("g=b\\\\x1b\\[2J +4\\b")
        .doesNotContain("\033");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "y,x/1,2/0,3/1,1x | | standard input: row 3 (line 4), column \"x\": \"1x\" is not a number",
        "y,x/1,2/-1,3 | --family poisson | standard input: row 2 (line 3), column \"y\"",
        "1 1:1/0 1:1 1:2 | | standard input: line 2: index 1 appears twice",
        "y,x/1,1/2,1/3,1/1,2/2,2/3,2 | | --family gaussian, --family multinomial or --family poisson",
        "y,x/a,1/a,2 | | only one class",
        "y,x/a,1/b,2 | --family poisson | poisson needs numbers",
        "y,x/a,1/b,2/c,3 | --family binomial | --family multinomial",
        "y,x/1,2 | --family logit | choose from gaussian",
        "y,x/1,2 | --family tweedie --power 3 | between 1",
        "y,x/1,2 | --theta 3 | --theta goes with --family negative-binomial",
        "y,x/1,2 | --l2 -1 | --l2 must be",
        "y,x/1,2 | --threads 0 | threads must be",
        "y,x/1,2 | --encoding klingon | --encoding",
        "y,x/1,2 | --lambda 1 | --lambda"
      })
  void refusesBadInputInOneLineAndLeavesTheOutput(String data, String options, String message)
      throws IOException {
    Path model = Files.writeString(folder.resolve("model.json"), "old");
    assertThat(fit(data, options, "--output", model).refusal())
        .startsWith("incnewton: ")
        .contains(message);
    assertThat(model).hasContent("old");
    assertThat(folder.toFile().list()).hasSize(1);
  }

  @Test
  void refusesFilesThatItCannotUse() throws IOException {
    Path data = Files.writeString(folder.resolve("data.csv"), GROUPS);
    assertThat(Run.of("fit", folder.resolve("absent.csv")).refusal())
        .contains("absent.csv: no such file");
    assertThat(Run.of("fit", data, "--output", data).refusal()).contains("would overwrite");
    assertThat(Run.of("fit", data, "--output", folder.resolve("a/b")).refusal())
        .contains("folder does not exist");
    assertThat(data).hasContent(GROUPS);
  }

  @Test
  void noFiniteOptimumIsStatus3AndSavesNothing() {
    Path model = folder.resolve("model.json");
    Run run = fit(SEPARABLE, "--json --output", model);
    assertThat(run.status()).isEqualTo(3);
    assertThat(run.json().text("status")).isEqualTo("no-finite-optimum");
    assertThat(run.json().list("divergingColumns")).isEqualTo(List.of("x"));
    assertThat(run.err()).contains("--l2").containsOnlyOnce("no finite optimum");
    assertThat(model).doesNotExist();
    fit(SEPARABLE, "--l2 1 --output", model).succeeded();
    assertThat(model).exists();
  }

  @Test
  void theCyclesAskedForAreStatus0() {
    Run run = fit(SEPARABLE, "--json --l2 1 --method in --cycles 2 --block-size 2");
    assertThat(run.succeeded().json().text("status")).isEqualTo("cycles-done");
  }

  @Test
  void namesDependentColumns() {
    Run run = fit("y,a,twice/1.5,1,2/2,2,4/4,3,6", "--json").succeeded();
    assertThat(run.json().list("dependentColumns")).isEqualTo(List.of("twice"));
    assertThat(run.err()).contains("warning: ", "\"twice\"");
  }

  @Test
  void anOptionTakesItsValueAfterAnEqualsSignToo() {
    assertThat(fit(SEPARABLE, "--json --target=y --l2=1.5").json().number("l2")).isEqualTo(1.5);
    assertThat(Run.of("fit", "--help").out()).contains("--l2 X");
  }

  @Test
  void helpAndDevicesSucceed() {
    assertThat(Run.of("--help").succeeded().out()).contains("fit", "predict", "devices");
    assertThat(Run.of("fit", "--help").succeeded().out()).contains("--family");
    assertThat(Run.of("devices").succeeded().out())
        .containsPattern("cpu-\\w+ +usable")
        .contains("cuda");
    assertThat(Run.of().status()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource({"no, yes, maybe, --quiet", "0, 1, 0.5, --quiet", "no, yes, maybe, --stream"})
  void aRowOfWeightZeroBringsNoLevelAndNoClass(String no, String yes, String third, String option) {
    String rows = "y,g,w/" + third + ",a,0/N,b,1/Y,b,1/N,c,1/Y,c,3";
    JsonObject result =
        fit(rows.replace("N", no).replace("Y", yes), "--json --weights w", option).json();
    assertThat(result.text("family")).isEqualTo("binomial");
    JsonObject terms = result.object("coefficients");
    assertThat(terms.names()).containsExactly("(intercept)", "g=c");
    assertThat(terms.number("g=c")).isCloseTo(Math.log(3), within(1e-6));
    assertThat(fit("y,g,w/no,a,0/yes,b,0", "--weights w").refusal()).contains("weight 0");
  }
}
