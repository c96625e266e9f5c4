package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.io.DataReader;
import org.incnewton.io.DataSource;
import org.incnewton.io.LoadedData;
import org.incnewton.io.Prediction;
import org.incnewton.io.SavedModel;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs every snippet of docs/cli.md, docs/formats.md and docs/statistics.md. */
class CommandPagesTest {
  private final Path table = Shared.root().resolve("examples/synthetic-renewals.csv");

  @TempDir Path folder;

  private static List<String> snippetLines(String page, String language) throws IOException {
    return new Page(page).snippets(language).stream().flatMap(String::lines).toList();
  }

  private Object placed(String word) {
    if (word.startsWith("examples/")) {
      return Shared.root().resolve(word);
    }
    return word.matches("\\w+\\.(csv|json|html)") ? folder.resolve(word) : word;
  }

  private void runCommandsOf(String page) throws IOException {
    for (String command : snippetLines(page, "sh")) {
      Run.of(Stream.of(command.split(" +")).skip(1).map(this::placed).toList()).succeeded();
    }
  }

  @Test
  void theCommandsSucceed() throws IOException {
    runCommandsOf("docs/cli.md");
    assertThat(Files.readAllLines(folder.resolve("predictions.csv"))).hasSize(501);
  }

  @Test
  void theStatisticsPageRuns() throws IOException {
    runCommandsOf("docs/statistics.md");
    assertThat(folder.resolve("report.html")).content().contains("Cross-validation");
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

    assertThat(predictions).hasSize(500);
    Path here = Path.of("tests/src/test/java", getClass().getName().replace('.', '/') + ".java");
    assertThat(Files.readString(Shared.root().resolve(here)))
        .contains(snippetLines("docs/formats.md", "java"));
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
