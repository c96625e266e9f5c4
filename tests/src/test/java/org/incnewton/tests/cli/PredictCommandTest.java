package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PredictCommandTest {
  /** The share of "yes" is 1/4 in group a and 2/3 in group b. */
  private static final String SHARES = "y,g\nyes,a\nno,a\nno,a\nno,a\nyes,b\nyes,b\nno,b\n";

  @TempDir Path folder;

  private Path model(String data, String... options) {
    Path model = folder.resolve("model.json");
    Run.withInput(data, "fit", "-", "--output", model, List.of(options)).succeeded();
    return model;
  }

  private static double[] column(Run run, int column) {
    return run.succeeded()
        .out()
        .lines()
        .skip(1)
        .mapToDouble(line -> Double.parseDouble(line.split(",")[column]))
        .toArray();
  }

  @Test
  void writesTheLabelAndEachProbability() {
    Run run = Run.withInput("note,g\nx,b\ny,a\n", "predict", model(SHARES), "-");
    assertThat(run.out())
        .startsWith("prediction,probability_no,probability_yes\nyes,")
        .contains("\nno,");
    assertThat(column(run, 2)).containsExactly(new double[] {2.0 / 3, 0.25}, within(1e-6));
    assertThat(run.err()).isEmpty();
  }

  @Test
  void reportsAClassifiersMetrics() {
    // 5 of 7 are right. Of the 12 pairs of a yes and a no, 6 are in order and 5 are tied.
    assertThat(Run.withInput(SHARES, "predict", model(SHARES), "-").err())
        .isEqualToIgnoringNewLines(
            "on 7 rows: accuracy 0.714286, log loss 0.594126, AUC 0.708333, macro F1 0.708333");
  }

  /** The deviances are scikit-learn's and SciPy's, for targets 1, 3, 4 and a mean of 2. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "gaussian | ",
        "poisson | , mean deviance 0.801345",
        "gamma | , mean deviance 0.393841",
        "tweedie | , mean deviance 0.556714",
        "negative-binomial | , mean deviance 0.259847"
      })
  void reportsARegressionsWeightedMetrics(String family, String deviance) {
    Path model = model("y,w\n1,1\n3,1\n", "--family", family, "--weights", "w");
    assertThat(Run.withInput("y,w\n1,2\n3,1\n4,1\nNA,1\n", "predict", model, "-").err().strip())
        .isEqualTo(
            "on 3 rows (1 other cannot be scored): RMSE 1.32288, MAE 1.25, R2 -0.037037"
                + (deviance == null ? "" : deviance));
  }

  @Test
  void usesEachRowsExposure() {
    Path model = model("y,years\n1,1\n5,2\n", "--exposure", "years");
    assertThat(column(Run.withInput("years\n0.5\n10\n", "predict", model, "-"), 0))
        .containsExactly(new double[] {1, 20}, within(1e-5));
  }

  @Test
  void anIndexMeansTheSameColumnAndAnUnseenOneIsIgnored() {
    Path model = model("1 0:1\n6 2:3\n", "--family", "gaussian", "--no-intercept");
    Run run = Run.withInput("1 2:1\n1 2:1 7:5\n1 8:1\n", "predict", model, "-");
    assertThat(column(run, 0)).containsExactly(new double[] {2, 2, 0}, within(1e-6));
    assertThat(run.err().lines().filter(line -> line.contains("never saw"))).hasSize(1);
  }

  @Test
  void aRowWithAMissingValueKeepsItsLine() {
    Run run =
        Run.withInput("g,id\na,1\n,2\nb,3\n", "predict", model(SHARES), "-", "--missing", "drop");
    assertThat(run.succeeded().out().lines()).hasSize(4).element(2).isEqualTo("NA,NA,NA");
    // As pandas writes a missing value in a table of one column.
    String alone = "g\na\n\"\"\nb\n\n";
    assertThat(Run.withInput(alone, "predict", model(SHARES), "-", "--missing", "drop").out())
        .isEqualTo(run.out());
  }

  @Test
  void aLabelThatLooksLikeAFormulaStaysText() {
    Path model = model(SHARES.replace("yes", "=1+1").replace("no", "\"<script>,\""));
    assertThat(Run.withInput("g\nb\na\n", "predict", model, "-").succeeded().out())
        .startsWith("prediction,\"probability_<script>,\",probability_=1+1\n'=1+1,")
        .contains("\n\"<script>,\",");
    Path signs = model(SHARES.replace("yes", "1").replace("no", "-1"));
    assertThat(Run.withInput("g\na\n", "predict", signs, "-").out()).contains("\n-1,");
  }

  @Test
  void aRefusalLeavesTheOutputAsItWas() throws IOException {
    Path model = model(SHARES);
    Path output = Files.writeString(folder.resolve("out.csv"), "old");
    String data = "g\n" + "a\n".repeat(150_000) + "c\n";
    assertThat(Run.withInput(data, "predict", model, "-", "--output", output).refusal())
        .contains("row 150001", "\"c\"", "--unseen-levels ignore");
    assertThat(output).hasContent("old");
    Run.withInput(data, "predict", model, "-", "--output", output, "--unseen-levels", "ignore")
        .succeeded();
    assertThat(Files.readAllLines(output)).hasSize(150_002);
  }

  @Test
  void refusesAFileThatIsNoModel() throws IOException {
    Path data = Files.writeString(folder.resolve("data.csv"), SHARES);
    assertThat(Run.of("predict", data, model(SHARES)).refusal())
        .contains("data.csv: this is not a model file");
  }
}
