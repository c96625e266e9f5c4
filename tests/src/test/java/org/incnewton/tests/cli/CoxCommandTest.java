package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.incnewton.io.internal.model.Json;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Cox models from the command, against what make_cox.R got from survival and glmnet. */
class CoxCommandTest {
  private static final Path FOLDER = Shared.root().resolve("tests/src/test/resources/peers");
  private static final Path TABLE = Shared.root().resolve("examples/synthetic-trial.csv");

  @TempDir Path folder;

  private static Stream<DynamicTest> cases(String kind, Consumer<JsonObject> check)
      throws IOException {
    try (InputStream in = Files.newInputStream(FOLDER.resolve("cox.json"))) {
      return JsonObject.of(Json.read(in), "cox.json").list(kind).stream()
          .map(entry -> JsonObject.of(entry, kind))
          .map(
              one ->
                  DynamicTest.dynamicTest(
                      one.text("formula") + " " + one.text("options"), () -> check.accept(one)));
    }
  }

  private static JsonObject fit(JsonObject expected, Object... more) {
    return Run.of(
            "fit",
            TABLE,
            "--formula",
            expected.text("formula"),
            words(expected.text("options")),
            List.of(more),
            "--json")
        .succeeded()
        .json();
  }

  private static List<String> words(String line) {
    return List.of(line.split(" "));
  }

  private static void compare(JsonObject ours, JsonObject theirs, String field, double share) {
    assertThat(ours.object(field).names()).hasSameElementsAs(theirs.object(field).names());
    for (String term : theirs.object(field).names()) {
      double wanted = theirs.object(field).number(term);
      assertThat(ours.object(field).number(term))
          .as("%s of %s", field, term)
          .isCloseTo(wanted, within(share * Math.abs(wanted)));
    }
  }

  private static double[] cells(Run predictions, int row) {
    return Stream.of(predictions.out().lines().toList().get(1 + row).split(","))
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  @TestFactory
  Stream<DynamicTest> fitsAndPredictionsMatchCoxph() throws IOException {
    Path model = folder.resolve("model.json");
    return cases(
        "exact",
        expected -> {
          JsonObject fit = fit(expected, "--test", TABLE, "-o", model);
          compare(fit, expected, "coefficients", 1e-6);
          compare(fit, expected, "standardErrors", 1e-6);
          assertThat(fit.number("objective")).isCloseTo(expected.number("objective"), within(1e-7));
          assertThat(
                  new double[] {
                    fit.number("concordance"), fit.object("test").number("concordance")
                  })
              .containsOnly(new double[] {expected.number("concordance")}, within(1e-9));
          Run predictions =
              Run.of("predict", model, TABLE, "--times", "0.5,3,10.5,100").succeeded();
          assertThat(predictions.out())
              .startsWith("prediction,survival_0.5,survival_3,survival_10.5,survival_100\n");
          assertThat(predictions.err())
              .contains(
                  "on 160 rows: concordance "
                      + Double.toString(expected.number("concordance")).substring(0, 5));
          for (int row = 0; row < expected.numbers("risk").length; row++) {
            double[] cells = cells(predictions, row);
            assertThat(cells[0]).isCloseTo(expected.numbers("risk")[row], withinPercentage(1e-3));
            assertThat(Arrays.copyOfRange(cells, 1, cells.length))
                .containsExactly(expected.matrix("survival")[row], within(1e-6));
          }
        });
  }

  @TestFactory
  Stream<DynamicTest> penalisedFitsMatchGlmnet() throws IOException {
    return cases(
        "penalised",
        expected -> compare(fit(expected, "--tol", 1e-14), expected, "coefficients", 1e-5));
  }

  @Test
  void aColumnOfEventsIsAsAFormula() throws IOException {
    Path model = folder.resolve("model.json");
    Path page = folder.resolve("report.html");
    JsonObject named =
        Run.of(
                "fit",
                TABLE,
                words("--family cox --target time --event dead --features a,arm --json -o"),
                model,
                "--report",
                page)
            .succeeded()
            .json();
    compare(
        named,
        Run.of("fit", TABLE, "--formula", "Surv(time, event) ~ a + arm", "--json").json(),
        "coefficients",
        0);
    assertThat(named.text("ties")).isEqualTo("efron");
    assertThat(page).content().contains("Concordance").doesNotContain("Calibration");
    Run fresh = Run.withInput("arm,a\nhigh,2\n", "predict", model, "-").succeeded();
    assertThat(cells(fresh, 0))
        .containsExactly(
            new double[] {Math.exp(2 * named.object("coefficients").number("a"))}, within(1e-12));
    assertThat(Run.of("update", model, TABLE).refusal()).contains("--family cox cannot be updated");
    assertThat(Run.of("predict", model, TABLE, "--times", "6,2,6").out())
        .startsWith("prediction,survival_6,survival_2\n");
    assertThat(
            Run.of("fit", TABLE, "--formula", "Surv(time, event) ~ a", "--standard-errors").out())
        .contains("observed information")
        .doesNotContain("Dispersion");
    assertThat(Run.of("predict", model, TABLE, "--times", "-1").refusal())
        .contains("--times must be finite and at least 0");
    assertThat(Run.of("predict", model, TABLE, "--interval", "confidence").refusal())
        .contains("the cox family");
  }

  @Test
  void anEventMayBeALevel() {
    Path model = folder.resolve("model.json");
    String table = "t,end,x\n1,dead,2\n2,alive,0\n3,dead,0\n4,dead,1\n5,alive,0\n";
    JsonObject texts =
        Run.withInput(
                table, "fit", "-", "--formula", "Surv(t, end == 'dead') ~ x", "--json", "-o", model)
            .succeeded()
            .json();
    String flags = table.replace("dead", "1").replace("alive", "0");
    compare(
        texts,
        Run.withInput(flags, "fit", "-", "--formula", "Surv(t, end) ~ x", "--json").json(),
        "coefficients",
        0);
    assertThat(cells(Run.withInput("x\n0\n", "predict", model, "-").succeeded(), 0))
        .containsExactly(1);
  }

  @Test
  void thePagesSnippetsRun() throws IOException {
    Page page = new Page("docs/survival.md");
    assertThat(page.assertCommandsSucceed().resolve("survival.csv")).content().hasLineCount(161);
    page.assertJavaComesFrom("SurvivalModel");
  }

  @Test
  void aTermsLevelsLeaveTogether() {
    JsonObject fit =
        Run.of(
                "fit",
                TABLE,
                words(
                    "--target time --event event --features a,site --l1 12 --groups terms --json"))
            .succeeded()
            .json();
    JsonObject terms = fit.object("coefficients");
    assertThat(terms.names().stream().filter(name -> terms.number(name) != 0)).containsExactly("a");
  }

  @Test
  void aPenaltyIsChosenByFolds() {
    JsonObject fit =
        Run.of(
                "fit",
                TABLE,
                words(
                    "--target time --event event --features a,age,dose,arm --l1 1 --cv 3 --path 5 --json"))
            .succeeded()
            .json();
    assertThat(fit.object("coefficients").number("a")).isBetween(0.3, 0.7);
  }

  /** The optimum is that of glmnet and adelie. */
  @Test
  void aMatrixTakesTimesAndEventsAsLabels() {
    Path matrix = Shared.path("data/survival/lymphoma.npy");
    Path labels = Shared.path("data/survival/lymphoma-labels.npy");
    Path model = folder.resolve("model.json");
    JsonObject fit =
        Run.of("fit", matrix, "--labels", labels, words("--family cox --l1 10 --json -o"), model)
            .succeeded()
            .json();
    assertThat(fit.number("objective")).isCloseTo(599.35494549, within(1e-7));
    assertThat(
            fit.object("coefficients").names().stream()
                .filter(name -> fit.object("coefficients").number(name) != 0))
        .hasSize(150);
    assertThat(Run.of("predict", model, matrix, "--labels", labels).succeeded().err())
        .contains("concordance " + Double.toString(fit.number("concordance")).substring(0, 5));
    assertThat(Run.of("predict", model, matrix, "--times", 5).succeeded().out()).hasLineCount(241);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0,2,1;0,-3,1 | row 2 (line 3): the time is negative (-3)",
        "0,2,1;0,,1   | row 2 (line 3), column \"t\"",
        "0,2,1;4,4,0  | row 2 (line 3): the stop time (4) is not after the start (4)",
        "0,2,0;0,3,0  | there are no events",
        "0,2,0;0,3,2  | row 2 (line 3): \"e\" is 2.0; an event is 1, or 0 if the row is censored",
        "0,2,dead;0,3,alive | \"e\" holds categories"
      })
  void badRowsAreNamed(String rows, String message) {
    String table = "x,s,t,e\n1," + rows.replace(";", "\n2,") + "\n";
    Run run = Run.withInput(table, "fit", "-", "--formula", "Surv(s, t, e) ~ x");
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(message);
  }

  /** The input is empty, so a refusal that waited for the rows would say that instead. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--event e --stream | the cox family cannot go with --stream",
        "--formula Surv(t,e)~x --method in | --method in cannot go with the cox family",
        "--event e --updatable | --updatable cannot go with the cox family",
        "--formula Surv(t,e)~x --absorb g | --absorb cannot go with the cox family",
        "--event e --family poisson | go with --family cox",
        "--event e --link identity | does not suit the cox family",
        "--event e --class-weights balanced | cox",
        "--ties efron --family poisson | --ties goes with --family cox",
        "--family cox --target t | the cox family needs events: give --event"
      })
  void whatCannotCombineIsRefusedBeforeReading(String options, String message) {
    assertThat(Run.of("fit", "-", words(options)).refusal()).contains(message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "time ~ a + strata(site) | strata() goes with Surv()",
        "Surv(time, event) ~ a:strata(site) | strata can only be added",
        "Surv(time, event) ~ strata(a > 0) | strata() takes only columns",
        "Surv(time) ~ a | Surv() needs its argument event",
        "a ~ Surv(time, event) | Surv() can only be the whole of the left-hand side"
      })
  void aMisplacedFunctionIsShown(String formula, String message) {
    Run run = Run.of("fit", TABLE, "--formula", formula);
    assertThat(run.status()).isEqualTo(2);
    assertThat(run.err()).contains(message, "^");
  }

  @Test
  void aLevelWithoutEventsHasNoFiniteOptimum() {
    Run run =
        Run.withInput(
            "t,e,g\n1,1,a\n2,0,b\n3,1,a\n4,0,b\n5,1,a\n6,0,a\n",
            "fit",
            "-",
            words("--target t --event e --json"));
    assertThat(run.status()).isEqualTo(3);
    assertThat(run.json().distinctTexts("divergingColumns")).containsExactly("g=b");
  }
}
