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
import org.junit.jupiter.params.provider.ValueSource;

/** Scores on rows that a fit did not see. */
class HeldOutTest {
  /** The probability of yes is 1/4 for a, and 2/3 for b. */
  private static final String SHARES = "y,g\nno,a\nno,a\nno,a\nyes,a\nno,b\nyes,b\nyes,b\n";

  @TempDir Path folder;

  private Run fit(String testRows, Object... options) throws IOException {
    Path test = Files.writeString(folder.resolve("test.csv"), testRows.replace('/', '\n'));
    return Run.withInput(SHARES, "fit", "-", "--test", test, List.of(options));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--quiet", "--stream"})
  void aTestFileIsScoredInTheSummaryTheJsonAndTheReport(String option) throws IOException {
    // 4 of 5 are right. Of the 6 pairs of a yes and a no, 4 are in order and 2 are tied.
    String rows = "g,y/a,no/a,no/b,no/b,yes/b,yes";
    JsonObject test = fit(rows, option, "--json").succeeded().json().object("test");
    assertThat(test.number("rows")).isEqualTo(5);
    assertThat(test.number("accuracy")).isCloseTo(0.8, within(1e-12));
    assertThat(test.number("auc")).isCloseTo(5 / 6.0, within(1e-12));
    assertThat(test.number("logLoss")).isCloseTo(Math.log(12) / 5, within(1e-6));

    Path page = folder.resolve("report.html");
    String summary = fit(rows, "--report", page).succeeded().out();
    assertThat(List.of(summary, Files.readString(page)))
        .allSatisfy(text -> assertThat(text).contains("on 5 rows: accuracy 0.8,", "AUC 0.833333"));
  }

  @Test
  void aFaultInTheTestFileIsFoundBeforeTheFit() throws IOException {
    Path model = folder.resolve("model.json");
    assertThat(fit("g,y/a,no/c,yes", "-o", model).refusal())
        .contains("test.csv", "\"c\"", "--unseen-levels ignore");
    assertThat(fit("g/a", "-o", model).refusal()).contains("test.csv", "\"y\"");
    assertThat(fit("g,y", "-o", model).refusal()).contains("test.csv", "no rows");
    assertThat(model).doesNotExist();
    assertThat(fit("g,y/a,no/c,yes", "--unseen-levels=ignore").succeeded().out())
        .contains("on 2 rows: accuracy 0.5");
  }

  @Test
  void theTestFileIsNeverOverwritten() throws IOException {
    assertThat(fit("g,y/a,no", "-o", folder.resolve("test.csv")).refusal()).contains("overwrite");
  }
}
