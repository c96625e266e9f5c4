package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.incnewton.InvalidInputException;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Model files of format 2 must load, and mean the same, in every release. Never rewrite them. The
 * expected values are those of R's {@code predict} for the same fits.
 */
class FormatTwoTest {
  static final Path FOLDER = Shared.root().resolve("java/io/src/test/resources/format-2");

  @TempDir Path folder;

  private static SavedModel read(String name) throws IOException {
    return SavedModel.read(FOLDER.resolve(name));
  }

  @Test
  void link() throws IOException {
    Prediction row = read("link.json").predict(Map.of("x", 1.5, "a", "north"));
    assertThat(row.probabilities()[1]).isCloseTo(0.634837173228, within(1e-6));
  }

  @Test
  void formula() throws IOException {
    Map<String, Object> row =
        Map.of(
            "x", 1.5, "z", 2.75, "b", "old", "years", 2, "rank", 10, "net income", 4, "a", "north");
    SavedModel model = read("formula.json");
    assertThat(model.predict(row).value()).isCloseTo(0.922864495302, within(1e-10));
    assertThat(model.encoding().absorbed()).containsExactly("a");
  }

  /** In this format log(1000, 10) falls short of 3, and the level 1.5 may be spelled 1.50. */
  @Test
  void thresholdsAndLevelsStayAsTheyWereFitted() throws IOException {
    SavedModel model = read("threshold.json");
    assertThat(model.predict(Map.of("dose", 1000, "code", "1.50")).value())
        .isCloseTo(1, within(1e-9));
    assertThat(model.predict(Map.of("dose", 1001, "code", "1.5")).value())
        .isCloseTo(5, within(1e-9));
  }

  @Test
  void notations() throws IOException {
    Prediction row =
        read("notations.json").predict(Map.of("day", "2021-03-01", "cost", "$2,500.25"));
    assertThat(row.value()).isCloseTo(28.3122212844, within(1e-8));
  }

  @ParameterizedTest
  @ValueSource(strings = {"link.json", "formula.json", "notations.json"})
  void staysFormatTwoWhenWrittenAgain(String name) throws IOException {
    read(name).write(folder.resolve(name));
    assertThat(folder.resolve(name)).content().contains("\"version\": 2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\"value\": \"z\" | \"value\": \"w\" | the columns in \"numbers\"",
        "\"value\": \"z\" | \"value\": \"z +\" | the formula ends",
        "[-2.101, | [2.101, | boundary knots",
        "[9.48 | [-9.48 | \"scales\" should be",
        "[2, 3] | [2, 7] | positions in the formula's variables",
        "[false, false] | [true, false] | \"firstIsReference\" should be",
        "\"variables\": [6] | \"variables\": [5] | then the absorbed ones",
        "\"absorbed\": 1 | \"absorbed\": 4 | a count of categories",
        "[\"trials\"] | [\"z\"] | \"z\" should be"
      })
  void refusesADamagedFormulaByName(String before, String after, String cause) throws IOException {
    String text = Files.readString(FOLDER.resolve("formula.json"));
    Path file = Files.writeString(folder.resolve("model.json"), text.replace(before, after));
    assertThatThrownBy(() -> SavedModel.read(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("model.json: the model file is damaged", cause);
  }
}
