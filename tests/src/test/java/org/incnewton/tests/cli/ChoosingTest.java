package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The options that choose a penalty, start from a model, and write its terms. */
class ChoosingTest {
  private static final String PROBE = "train.npy --labels train.txt ";
  private static final String VALIDATE = "--validate valid.npy --validate-labels valid.txt ";

  @TempDir static Path folder;

  @BeforeAll
  static void writeFiles() throws IOException {
    Embeddings.write(folder);
    Files.copy(Shared.root().resolve("examples/synthetic-renewals.csv"), folder.resolve("r.csv"));
    write("sites.csv", "y,site,x/1,a,0/1,a,0/1,a,0/4,b,0/4,b,0/7,c,0");
    write("negative.csv", "y,site,x/1,a,0/-4,a,0");
  }

  private static void write(String name, String lines) throws IOException {
    Files.writeString(folder.resolve(name), lines.replace('/', '\n'));
  }

  private static Run fit(String line) {
    return Run.of(
        "fit",
        Arrays.stream(line.split(" +"))
            .map(word -> word.matches("[a-z]+\\.[a-z]+") ? folder.resolve(word) : word)
            .toList());
  }

  private static JsonObject json(String line) {
    return fit(line + " --json").succeeded().json();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "--stream", "--class-weights topic3=4"})
  void validationChoosesWhatSeparateFitsAndTestsWould(String option) {
    JsonObject chosen = json(PROBE + VALIDATE + "--penalties 0.01,100,3 --score macroF1 " + option);
    List<JsonObject> alone =
        List.of("100", "3", "0.01").stream()
            .map(
                l2 -> json(PROBE + option + " --test valid.npy --test-labels valid.txt --l2 " + l2))
            .toList();
    JsonObject search = chosen.object("validation");
    double[] scores =
        alone.stream().mapToDouble(one -> one.object("test").number("macroF1")).toArray();
    assertThat(search.numbers("scores")).containsExactly(scores, within(1e-12));
    assertThat(search.numbers("deviance"))
        .containsExactly(
            alone.stream().mapToDouble(one -> 2 * one.object("test").number("logLoss")).toArray(),
            within(1e-3));
    JsonObject best =
        alone.get(
            IntStream.range(0, 3).reduce((a, b) -> scores[b] > scores[a] ? b : a).orElseThrow());
    assertThat(chosen.number("l2")).isEqualTo(best.number("l2"));
    assertThat(chosen.number("objective")).isCloseTo(best.number("objective"), within(1e-7));
  }

  @Test
  void theReportShowsTheStepsOfTheFitThatWasChosen() throws IOException {
    JsonObject fit = json(PROBE + VALIDATE + "--penalties 3,1e-4 --report probe.html");
    assertThat(fit.number("l2")).isEqualTo(3);
    String chart =
        Files.readString(folder.resolve("probe.html")).split("id='convergence'|</section>")[1];
    assertThat(Double.parseDouble(chart.replaceFirst("(?s).*<title>([^,]*),.*", "$1")))
        .isCloseTo(fit.number("passes"), within(0.5));
  }

  @Test
  void manyClassesGiveAShortSummaryAndAFileOfTerms() throws IOException {
    String line = PROBE + VALIDATE + "--penalties 10,1 --coefficients terms.csv";
    assertThat(fit(line).succeeded().out().lines())
        .hasSizeLessThan(16)
        .anyMatch(text -> text.matches("Validation +on 120 rows: accuracy .* top-5 accuracy .*"));
    double estimate = json(line).object("coefficients").numbers("7")[1];
    assertThat(Files.readAllLines(folder.resolve("terms.csv")))
        .hasSize(1 + 9 * Embeddings.CLASSES)
        .startsWith("term,output,estimate")
        .contains("7,topic1," + estimate);
  }

  @Test
  void theFileOfTermsHasTheStandardErrorsAndKeepsTextAsText() throws IOException {
    write("mean.csv", "y,=x/1,0/3,0/5,1/9,1");
    fit("mean.csv --family gaussian --standard-errors --coefficients mean.txt").succeeded();
    List<String> lines = Files.readAllLines(folder.resolve("mean.txt"));
    assertThat(lines.get(0)).isEqualTo("term,estimate,std_error,statistic,p_value,lower,upper");
    String[] slope = lines.get(2).split(",");
    assertThat(slope[0]).isEqualTo("'=x");
    assertThat(Double.parseDouble(slope[1])).isCloseTo(5, within(1e-9));
    assertThat(Double.parseDouble(slope[2])).isCloseTo(Math.sqrt(5), within(1e-9));
  }

  /** Without a, b or c the mean is 5, 2.5 or 2.2, so the squared errors are 16, 2.25 and 23.04. */
  @ParameterizedTest
  @ValueSource(strings = {"", "--cluster site", "--formula y~."})
  void eachLevelStaysInOneFold(String option) {
    JsonObject fit =
        json("sites.csv --family gaussian --cv 3 --cv-by site --penalties 1 " + option);
    assertThat(fit.object("coefficients").names()).containsExactly("(intercept)", "x");
    assertThat(fit.object("crossValidation").numbers("deviance"))
        .containsExactly(new double[] {(3 * 16 + 2 * 2.25 + 23.04) / 6}, within(1e-6));
  }

  @Test
  void rowsThatAreNoTableTakeTheirGroupsFromAFile() throws IOException {
    write("sites.svm", "1 1:0/1 1:0/1 1:0/4 1:0/4 1:0/7 1:0");
    write("sites.txt", "a/a/a/b/b/c");
    JsonObject fit = json("sites.svm --family gaussian --cv 3 --cv-by sites.txt --penalties 1");
    assertThat(fit.object("crossValidation").numbers("deviance")[0]).isCloseTo(12.59, within(1e-6));
    assertThat(fit(PROBE + "--cv 2 --cv-by train.txt").refusal()).contains("lies in one fold");
  }

  @Test
  void aListOfPenaltiesAloneIsAPathAndTheRuleTakesAStrongerOne() {
    JsonObject path = json("r.csv --target renewed --l1 2 --l2 1 --penalties 1,5");
    assertThat(List.of(path.number("l1"), path.number("l2"))).containsExactly(2.0, 1.0);
    String search = "r.csv --target renewed --groups terms --cv 3 --path 12";
    assertThat(json(search + " --select one-se").number("l1"))
        .isGreaterThan(json(search).number("l1"));
    assertThat(fit(search).out()).containsPattern("(?s)Non-zero .*Held-out deviance.*\nTerm ");
  }

  /** A row of weight 0 brings a column, and a level and a class that shift the others' codes. */
  @ParameterizedTest
  @ValueSource(strings = {"renewed", "plan", "plan --l1 1", "plan --stream"})
  void aStartIsMatchedByName(String options) throws IOException {
    String model = "--l2 1 --target " + options;
    JsonObject first = json("r.csv --output old.json " + model);
    List<String> rows = Files.readAllLines(folder.resolve("r.csv"));
    String added =
        rows.get(1).replaceAll("yes|no", "maybe").replaceAll("basic|plus|premium", "anew");
    write("shifted.csv", "zero," + String.join("/0,", rows));
    JsonObject again = json("shifted.csv --start old.json " + model);
    assertThat(again.number("objective")).isCloseTo(first.number("objective"), within(1e-7));
    assertThat(again.number("iterations")).isZero();

    write("grown.csv", "zero," + String.join("/0,", rows) + ("/1," + added).repeat(3));
    JsonObject cold = json("grown.csv --output new.json " + model);
    JsonObject warm = json("grown.csv --start old.json --output old.json " + model);
    assertThat(warm.number("objective")).isCloseTo(cold.number("objective"), within(1e-7));
    JsonObject shrunk = json("r.csv --start new.json " + model);
    assertThat(shrunk.number("objective")).isCloseTo(first.number("objective"), within(1e-7));
    if (options.startsWith("plan")) {
      assertThat(Arrays.stream(shrunk.object("coefficients").numbers("(intercept)")).sum())
          .isCloseTo(0, within(1e-9));
    }
  }

  @Test
  void aStartFindsItsTargetsByName() {
    String model = "r.csv --family poisson --l2 1 --features plan,years --targets ";
    JsonObject first = json(model + "complaints,price --output two.json");
    JsonObject again = json(model + "price,complaints --start two.json");
    assertThat(again.number("objective")).isCloseTo(first.number("objective"), within(1e-5));
    assertThat(again.number("passes")).isLessThan(first.number("passes") / 2);
  }

  @Test
  void theReportDrawsASplineAndJudgesTheTestRows() throws IOException {
    StringBuilder bowl = new StringBuilder("y,x");
    IntStream.rangeClosed(-10, 10).forEach(x -> bowl.append("/" + x * x + "," + x));
    write("bowl.csv", bowl.toString());
    fit("bowl.csv --family gaussian --formula y~bs(x,3) --test bowl.csv --report bowl.html")
        .succeeded();
    String page = Files.readString(folder.resolve("bowl.html"));
    assertThat(page).contains("The test rows, in groups");
    String curve = page.replaceFirst("(?s).*id='spline-0'.*?points='([^']*)'.*", "$1");
    double[] heights =
        Pattern.compile(",(\\S+)")
            .matcher(curve)
            .results()
            .mapToDouble(y -> Double.parseDouble(y.group(1)))
            .toArray();
    for (int k = 0; k <= 100; k += 10) {
      assertThat((heights[k] - heights[50]) / (heights[0] - heights[50]))
          .isCloseTo(Math.pow(k / 50.0 - 1, 2), within(1e-3));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--cv 2 --validate sites.csv | --validate cannot go with --cv",
        "--cv-by site | --cv-by goes with --cv K",
        "--cv 4 --cv-by site | 4 folds need as many groups of rows, and there are 3",
        "--cv 2 --cv-by y | --cv-by names the target",
        "--cv 2 --cv-by site --stream | --cv-by cannot go with --stream",
        "--score mae | --score goes with --cv or --validate",
        "--cv 2 --score auc | --score auc cannot go with the poisson family",
        "--cv 2 --score nice | there is no score \"nice\"; choose from deviance,",
        "--cv 2 --select worst | --select takes best or one-se",
        "--path 3 --penalties 1 | give --path or --penalties",
        "--penalties 1,0 | --penalties: a multiple of the penalty must be finite and above 0",
        "--validate negative.csv | negative.csv: row 2 (line 3), column \"y\": the label is -4",
        "--validate negative.csv --coefficients negative.csv | --coefficients would overwrite",
        "--validate-labels sites.csv | --validate-labels goes with --validate",
        "--start negative.csv --report negative.csv | --report would overwrite",
        "--start absent.json | absent.json: no such file"
      })
  void whatCannotWorkIsRefused(String options, String message) {
    assertThat(fit("sites.csv --family poisson " + options).refusal()).contains(message);
  }

  @Test
  void aStartOnAnotherScaleOrOfOtherColumnsIsRefused() {
    fit("sites.csv --family poisson --l2 1 --output counts.json").succeeded();
    assertThat(fit("sites.csv --family gaussian --start counts.json").refusal())
        .contains("--start needs a model on the same scale, but it is poisson");
    assertThat(fit("r.csv --family poisson --target complaints --start counts.json").refusal())
        .contains("the model of --start has no column of this data");
  }
}
