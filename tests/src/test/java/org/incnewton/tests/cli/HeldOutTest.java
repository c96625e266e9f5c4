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

  /**
   * With a fold for each row, the three rows that go against their level are the ones that are
   * wrong. Each of them is also the surest, since it was not there to pull its level back.
   */
  @ParameterizedTest
  @ValueSource(strings = {"--quiet", "--stream"})
  void crossValidationScoresEachRowByTheFitThatDidNotSeeIt(String option) throws IOException {
    String table = "y,g\n" + "no,a\nyes,b\n".repeat(9) + "yes,a\nyes,a\nno,b\n";
    Path page = folder.resolve("report.html");
    JsonObject heldOut =
        Run.withInput(table, "fit", "-", "--cv=21", "--path=6", option, "--json", "--report", page)
            .succeeded()
            .json()
            .object("crossValidation")
            .object("heldOut");
    assertThat(heldOut.number("rows")).isEqualTo(21);
    assertThat(heldOut.number("accuracy")).isCloseTo(18 / 21.0, within(1e-12));
    // So only the 9 usual rows of yes beat the 9 usual rows of no, among 11 x 10 pairs.
    assertThat(heldOut.number("auc")).isCloseTo(81 / 110.0, within(1e-12));
    assertThat(page).content().contains("on 21 rows: accuracy 0.857143", "AUC 0.736364");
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
