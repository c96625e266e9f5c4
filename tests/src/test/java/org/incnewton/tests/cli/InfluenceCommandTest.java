package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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

/** {@code fit --influence}. */
class InfluenceCommandTest {
  private static final Path PEERS = Shared.root().resolve("tests/src/test/resources/peers");
  private static final Path TABLE = PEERS.resolve("synthetic.csv");

  @TempDir Path folder;

  private Path file() {
    return folder.resolve("influence.csv");
  }

  private List<String> column(String name) throws IOException {
    List<String> lines = Files.readAllLines(file());
    int place = List.of(lines.get(0).split(",")).indexOf(name);
    return lines.stream().skip(1).map(line -> line.split(",", -1)[place]).toList();
  }

  @TestFactory
  Stream<DynamicTest> leveragesAndDistancesAreThoseOfR() throws IOException {
    try (InputStream in = Files.newInputStream(PEERS.resolve("influence.json"))) {
      JsonObject cases = JsonObject.of(Json.read(in), "influence.json").object("cases");
      return cases.names().stream()
          .map(line -> DynamicTest.dynamicTest(line, () -> check(line, cases.object(line))));
    }
  }

  private void check(String options, JsonObject expected) throws IOException {
    Run.of("fit", TABLE, List.of(options.split(" ")), "--influence", file()).succeeded();
    for (String name : expected.names()) {
      List<String> found = column(name);
      double[] ofR = expected.numbers(name);
      assertThat(found).hasSize(10 * ofR.length);
      for (int k = 0; k < ofR.length; k++) {
        assertThat(Double.parseDouble(found.get(10 * k)))
            .as("%s of row %d", name, 10 * k + 1)
            .isCloseTo(ofR[k], withinPercentage(100 * 1e-5));
      }
    }
  }

  @Test
  void rowsKeepTheirNumbersAndALevelsOnlyRowHasNoPrediction() throws IOException {
    String table = "y,g\n1,a\n2,a\n,a\n6,a\n9,b\n";
    Run run =
        Run.withInput(
                table,
                "fit",
                "-",
                "--target",
                "y",
                "--family",
                "gaussian",
                "--missing",
                "drop",
                "--influence",
                file())
            .succeeded();
    assertThat(run.err()).contains("1 row has a leverage of 1");
    assertThat(column("row")).containsExactly("1", "2", "4", "5");
    List<String> predictions = column("left_out_prediction");
    assertThat(predictions.stream().limit(3).mapToDouble(Double::parseDouble).toArray())
        .containsExactly(new double[] {4, 3.5, 1.5}, within(1e-12));
    assertThat(predictions.get(3)).isEqualTo("NA");
    assertThat(column("cooks_distance").get(3)).isEqualTo("NA");
  }

  @ParameterizedTest
  @CsvSource({
    "--target group, multinomial",
    "--target amount --event yes, cox",
    "--target real --l1 1 --groups terms, --groups",
    "--target real --absorb group, --absorb",
    "--target real --stream, --stream"
  })
  void aFitThatHoldsNoFactorIsRefusedByName(String options, String other) {
    assertThat(Run.of("fit", TABLE, List.of(options.split(" ")), "--influence", file()).refusal())
        .contains("--influence", other);
    assertThat(file()).doesNotExist();
  }

  @Test
  void aFitWithoutAnOptimumWritesNothing() {
    Run run = Run.withInput("y,x\n0,1\n0,2\n1,3\n1,4\n", "fit", "-", "--influence", file());
    assertThat(run.status()).isEqualTo(3);
    assertThat(run.err()).contains("influence.csv is not written");
    assertThat(file()).doesNotExist();
  }
}
