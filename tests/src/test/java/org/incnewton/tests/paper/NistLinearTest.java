package org.incnewton.tests.paper;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.io.internal.model.JsonObject;
import org.incnewton.testing.Shared;
import org.incnewton.tests.cli.Run;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** NIST's certified linear regressions, through {@code fit} on its default settings. */
class NistLinearTest {
  private static final int FIRST_DATA_LINE = 61;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Filip",
        "Longley",
        "NoInt1",
        "NoInt2",
        "Norris",
        "Pontius",
        "Wampler1",
        "Wampler2",
        "Wampler3",
        "Wampler4",
        "Wampler5"
      })
  void everyCoefficientHasSevenDigits(String name) throws IOException {
    assertSevenDigits(name);
  }

  static void assertSevenDigits(String name, String... more) throws IOException {
    List<String[]> lines =
        Files.readAllLines(Shared.path("data/nist-lls/" + name + ".dat")).stream()
            .map(line -> line.strip().split("\\s+"))
            .toList();
    List<String[]> certified =
        lines.stream().filter(words -> words.length == 3 && words[0].matches("B\\d+")).toList();
    boolean intercept = certified.get(0)[0].equals("B0");
    int columns = certified.size() - (intercept ? 1 : 0);
    String table = table(lines.subList(FIRST_DATA_LINE - 1, lines.size()), columns);

    List<String> options = new ArrayList<>(List.of("--target", "y", "--family", "gaussian"));
    if (!intercept) {
      options.add("--no-intercept");
    }
    JsonObject result =
        Run.withInput(table, "fit", "-", options, List.of(more), "--json").succeeded().json();

    assertThat(result.text("status")).isEqualTo("converged");
    double worst = 0;
    for (String[] parameter : certified) {
      String term = parameter[0].equals("B0") ? "(intercept)" : parameter[0];
      double found = result.object("coefficients").number(term);
      worst = Math.max(worst, Math.abs(found / Double.parseDouble(parameter[1]) - 1));
    }
    assertThat(-Math.log10(worst)).as("digits").isGreaterThanOrEqualTo(7);
  }

  /** A single predictor stands for its powers, which are written out exactly. */
  private static String table(List<String[]> rows, int columns) {
    StringBuilder table = new StringBuilder("y");
    IntStream.rangeClosed(1, columns).forEach(j -> table.append(",B").append(j));
    for (String[] row : rows) {
      if (row.length == 2) {
        table.append('\n').append(row[0]);
        for (int power = 1; power <= columns; power++) {
          table.append(',').append(new BigDecimal(row[1]).pow(power).toPlainString());
        }
      } else if (row.length > 2) {
        table.append('\n').append(String.join(",", row));
      }
    }
    return table.append('\n').toString();
  }
}
