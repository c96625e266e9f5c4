package org.incnewton.tests.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables as they were published fit with no more than the options that the messages suggest. */
class PublicTablesTest {
  private static final Pattern SUGGESTION = Pattern.compile("(--[a-z0-9-]+) ([\\w.,-]*\\w)");
  private static final int MOST_SUGGESTIONS = 5;

  /** With no target here, the one that the command assumes or suggests is taken. */
  @Slow
  @ParameterizedTest
  @CsvSource({
    "adult.csv, , 30162",
    "bank.csv, , 4521",
    "binary.csv, , 400",
    "binary.csv, admit, 400",
    "dataCar.csv, , 67856",
    "dataCar.csv, veh_value, 67856",
    "dataCar.csv, clm, 67856",
    "penguins.csv, , 333",
    "penguins.csv, species, 333",
    "titanic.csv, , 712",
    "titanic.csv, Survived, 712",
    "winequality-red.csv, , 1599"
  })
  void fitsByFollowingTheMessages(String file, String target, int rows) {
    Path path = Shared.path("data/csv/" + file);
    List<String> options =
        new ArrayList<>(target == null ? List.of() : List.of("--target", target));
    Run run = Run.of("fit", path, "--json", "--quiet", options);
    for (int taken = 0; taken < MOST_SUGGESTIONS && run.status() != 0; taken++) {
      Matcher suggestion = SUGGESTION.matcher(run.err());
      assertThat(suggestion.find()).as("a suggestion in: %s", run.err()).isTrue();
      options.addAll(List.of(suggestion.group(1), suggestion.group(2)));
      run = Run.of("fit", path, "--json", "--quiet", options);
    }
    assertThat(run.succeeded().json().number("rows")).as("with %s", options).isEqualTo(rows);
  }

  @Test
  void aResavedTableGivesTheSameBits() throws IOException {
    String clean = Files.readString(Shared.path("data/csv/binary.csv"));
    String resaved =
        "Admissions\r\n\r\n" + clean.replace(",", " ; ").replace('.', ',').replace("\n", "\r\n");
    List<String> fit = List.of("fit", "-", "--target", "admit", "--categorical", "rank", "--json");
    assertThat(Run.withInput(resaved.getBytes(UTF_16), fit).json().get("coefficients"))
        .isNotNull()
        .isEqualTo(Run.withInput(clean, fit).json().get("coefficients"));
  }
}
