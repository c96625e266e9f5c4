package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.io.DataReader;
import org.incnewton.io.DataSource;
import org.incnewton.io.LoadedData;
import org.incnewton.io.ModelFitter;
import org.incnewton.io.Prediction;
import org.incnewton.io.SavedModel;
import org.incnewton.io.Table;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs every snippet of docs/cli.md, docs/formats.md and docs/statistics.md. */
class CommandPagesTest {
  private final Path table = Shared.root().resolve("examples/synthetic-renewals.csv");

  @TempDir Path folder;

  @Test
  void theCommandsSucceed() throws IOException {
    Path written = new Page("docs/cli.md").assertCommandsSucceed();
    assertThat(Files.readAllLines(written.resolve("predictions.csv"))).hasSize(501);
  }

  @Test
  void theStatisticsPageRuns() throws IOException {
    Embeddings.write(folder);
    Path written = new Page("docs/statistics.md").assertCommandsSucceed(folder);
    assertThat(SavedModel.read(written.resolve("probe.json")).model().outputs())
        .isEqualTo(Embeddings.CLASSES);
    assertThat(written.resolve("report.html")).content().contains("Cross-validation");
    new Page("docs/statistics.md").assertJavaComesFrom("TableStatistics");
  }

  @Test
  void theJavaLinesRun() throws IOException {
    Path modelFile = folder.resolve("model.json");
    List<Prediction> predictions = new ArrayList<>();

    DataReader reader = DataReader.create().withTarget("renewed");
    LoadedData data = reader.read(table);
    GlmFit fit = Glm.binomial().fit(data.dataset());
    SavedModel.of(fit.model(), data.encoding()).write(modelFile);
    SavedModel.read(modelFile).predict(reader, DataSource.of(table), predictions::add);

    Table offers =
        Table.create()
            .withNumbers("price", new double[] {30, 35, 40, 45, 50, 55})
            .withTexts("plan", List.of("basic", "plus", "basic", "plus", "basic", "plus"))
            .withTexts("renewed", List.of("yes", "yes", "no", "yes", "no", "no"));
    ModelFitter fitter = ModelFitter.create().withReader(reader).withSettings(glm -> glm.withL2(1));
    SavedModel saved = fitter.fit(offers).saved();
    Prediction offer = saved.predict(Map.of("price", 32, "plan", "plus"));

    assertThat(offer.label()).isEqualTo("yes");
    assertThat(predictions).hasSize(500);
    Path here = Path.of("tests/src/test/java", getClass().getName().replace('.', '/') + ".java");
    assertThat(Files.readString(Shared.root().resolve(here)))
        .containsIgnoringWhitespaces(
            new Page("docs/formats.md").snippets("java").toArray(String[]::new));
  }

  @Test
  void theExampleIsWhatItsGeneratorPrints() throws IOException {
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    String generator = table.resolveSibling("GenerateRenewals.java").toString();
    Process process =
        new ProcessBuilder(java.toString(), "-XX:TieredStopAtLevel=1", generator).start();
    assertThat(process.inputReader().lines().toList()).isEqualTo(Files.readAllLines(table));
  }
}
