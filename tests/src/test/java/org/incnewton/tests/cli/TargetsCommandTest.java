package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code fit} and {@code predict} with many targets, and docs/targets.md. */
class TargetsCommandTest {
  private static final String TABLE =
      "a,x,b,g,none\n"
          + "1,0.5,0,u,0\n0,-1,1,v,0\n1,2,1,u,0\n0,0.3,0,v,0\n1,0.1,0,v,0\n0,1,1,u,0\n";

  @TempDir Path folder;

  @Test
  void thePageRuns() throws IOException {
    Path written = new Page("docs/targets.md").assertCommandsSucceed(folder);
    assertThat(Files.readAllLines(written.resolve("both.csv")))
        .hasSize(501)
        .first()
        .isEqualTo("prediction_price,prediction_complaints");
  }

  @Test
  void eachTargetHasTheFiguresOfItsOwnFit() throws IOException {
    Path table = Files.writeString(folder.resolve("table.csv"), TABLE);
    List<Object> common =
        List.of("fit", table, "--features", "x,g", "--l2", 1, "--test", table, "--json");
    JsonObject both = Run.of(common, "--targets", "a,b").succeeded().json();
    JsonObject second = Run.of(common, "--target", "b").succeeded().json();
    JsonObject each = both.object("perTarget");
    assertThat(both.list("targets")).isEqualTo(List.of("a", "b"));
    assertThat(each.numbers("objective")[1]).isCloseTo(second.number("objective"), within(1e-9));
    assertThat(both.number("objective"))
        .isEqualTo(each.numbers("objective")[0] + each.numbers("objective")[1]);
    assertThat(both.object("coefficients").numbers("g=v")[1])
        .isCloseTo(second.object("coefficients").number("g=v"), within(1e-4));
    assertThat(each.object("test").numbers("auc")[1])
        .isEqualTo(second.object("test").number("auc"));
  }

  @Test
  void aListOfTagsIsFittedAsColumnsOfYesAndNoAre() throws IOException {
    Path tags = Shared.root().resolve("java/io/src/test/resources/typed/divisors.parquet");
    StringBuilder text = new StringBuilder("x,by2,by3,by5");
    for (int row = 1; row <= 600; row++) {
      text.append('\n').append(row % 6);
      for (int divisor : new int[] {2, 3, 5}) {
        text.append(row % divisor == 0 ? ",yes" : ",no");
      }
    }
    Path table = Files.writeString(folder.resolve("table.csv"), text);
    Path model = folder.resolve("model.json");
    List<Object> common = List.of("fit", "--penalties", "100,1", "--json", "--output", model);
    for (boolean folded : new boolean[] {true, false}) {
      List<JsonObject> fits = new ArrayList<>();
      List<String> predictions = new ArrayList<>();
      for (Path file : List.of(table, tags)) {
        String names = file.equals(tags) ? "tags" : "by2,by3,by5";
        List<Object> search = folded ? List.of("--cv", 3) : List.of("--validate", file);
        fits.add(
            Run.of(common, file, search, "--targets", names, "--test", file).succeeded().json());
        predictions.add(Run.of("predict", model, file).succeeded().out());
      }
      assertThat(fits.get(1).list("targets")).isEqualTo(List.of("by2", "by3", "by5"));
      JsonObject expected = fits.get(0).object("perTarget");
      JsonObject found = fits.get(1).object("perTarget");
      assertThat(found.numbers("objective"))
          .containsExactly(expected.numbers("objective"), within(1e-9));
      assertThat(found.numbers("score")).containsExactly(expected.numbers("score"), within(1e-9));
      assertThat(found.object("test").numbers("auc"))
          .containsExactly(expected.object("test").numbers("auc"), within(1e-9));
      assertThat(predictions.get(1))
          .startsWith("probability_by2,")
          .isEqualTo(predictions.get(0))
          .isEqualTo(Run.of("predict", model, table).succeeded().out());
    }
  }

  @Test
  void leavingOutEachRowChoosesEachTargetsOwnPenalty() {
    List<String> common =
        List.of(
            "fit",
            "-",
            "--features",
            "x",
            "--family",
            "gaussian",
            "--cv",
            "loo",
            "--penalties",
            "100,1,0.01",
            "--json");
    JsonObject both = Run.withInput(TABLE, common, "--targets", "a,b").succeeded().json();
    assertThat(both.object("perTarget").numbers("l2"))
        .containsExactly(
            Stream.of("a", "b")
                .mapToDouble(
                    name -> Run.withInput(TABLE, common, "--target", name).json().number("l2"))
                .toArray());
  }

  @Test
  void aConstantTargetIsNamedAndTheModelIsSaved() {
    Path model = folder.resolve("model.json");
    Run run = Run.withInput(TABLE, "fit", "-", "--targets", "a,none", "--l2", 1, "--output", model);
    assertThat(run.status()).isEqualTo(3);
    assertThat(run.err()).contains("1 of 2 targets converged; no finite optimum for \"none\"");
    List<String> lines =
        Run.withInput("g,x,b\nu,1,0\n", "predict", model, "-").succeeded().out().lines().toList();
    assertThat(lines.get(0)).isEqualTo("probability_a,probability_none");
    assertThat(Double.parseDouble(lines.get(1).substring(lines.get(1).indexOf(',') + 1)))
        .isLessThan(1e-15);
    assertThat(Run.withInput(TABLE, "update", model, "-").refusal())
        .contains("many targets cannot be updated");
  }

  @Test
  void hundredsOfTargetsHaveAShortSummary() {
    String rows =
        IntStream.range(0, 300)
            .mapToObj(row -> row + "," + (row + 1) % 300 + " 1:" + row % 7 + " 2:1\n")
            .collect(Collectors.joining());
    assertThat(Run.withInput(rows, "fit", "-", "--l2", 1).succeeded().out())
        .contains("binomial for 300 targets")
        .satisfies(out -> assertThat(out.lines()).hasSizeLessThan(12));
  }

  @ParameterizedTest
  @CsvSource({
    "--standard-errors",
    "--groups outputs",
    "--class-weights balanced",
    "--path 3",
    "--stream",
    "--absorb g",
    "--method in"
  })
  void whatNeedsOneTargetIsRefusedByName(String option) {
    List<String> words = List.of(option.split(" ", -1));
    assertThat(Run.withInput(TABLE, "fit", "-", "--targets", "a,b", "--l2", 1, words).refusal())
        .contains("targets", words.get(0));
  }
}
