package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.incnewton.Family;
import org.incnewton.GlmModel;
import org.incnewton.Ties;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Model files of format 3 must load, and mean the same, in every release. Never rewrite them. */
class FormatThreeTest {
  static final Path FOLDER = Shared.root().resolve("java/io/src/test/resources/format-3");

  @TempDir Path folder;

  private static SavedModel read(String name) throws IOException {
    return SavedModel.read(FOLDER.resolve(name));
  }

  private static List<Prediction> predict(String name, DataSource rows) throws IOException {
    List<Prediction> predictions = new ArrayList<>();
    read(name).predict(Samples.READER, rows, predictions::add);
    return predictions;
  }

  /** The values are those that R's lm fits. */
  @Test
  void formula() throws IOException {
    List<Prediction> rows = predict("formula.json", DataSource.of(FormulasAgainstRTest.ROWS));
    assertThat(rows.get(0).value()).isCloseTo(2.563838981682, within(1e-9));
    assertThat(rows.get(1).value()).isCloseTo(2.501346244421, within(1e-9));
    assertThat(read("formula.json").encoding().absorbed()).containsExactly("a^c");
  }

  @Test
  void levelsAsTheyWereSpelled() throws IOException {
    assertThat(predict("levels.json", Samples.source("code,country\n1.10,NA\n")).get(0).value())
        .isCloseTo(5.75, within(1e-9));
    assertThatThrownBy(() -> predict("levels.json", Samples.source("code,country\n1.100,ZA\n")))
        .hasMessageContaining("never saw the level \"1.100\"");
  }

  /** The values are those of R's coxph and survfit. */
  @Test
  void cox() throws IOException {
    Prediction row =
        predict(
                "cox.json",
                Samples.source("a,age,dose,arm,site,known\n0.79,62,0.35,none,east,-0.3\n"))
            .get(0);
    assertThat(read("cox.json").model().family()).isEqualTo(Family.cox(Ties.BRESLOW));
    assertThat(row.value()).isCloseTo(4.237344984877, within(1e-6));
    assertThat(row.survival(10.5)).isCloseTo(0.3465532789356, within(1e-7));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "breslow # exact # efron or breslow",
        "[0.0, 1.0, 2.0] # [0.0, 1.0] # lists of times",
        "[0.0, 1.0, 2.0] # [0.0, 1.5, 2.0] # whole numbers",
        "[\"site\"] # [\"age\"] # among the categories"
      })
  void refusesADamagedCoxModelByName(String before, String after, String cause) throws IOException {
    assertDamaged("cox.json", before, after, cause);
  }

  @Test
  void unit() throws IOException {
    DataSource milliseconds = DataSource.of(TypedFilesTest.FOLDER.resolve("milliseconds.parquet"));
    assertThat(predict("unit.json", milliseconds).get(3).value()).isCloseTo(7.2, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(strings = {"formula.json", "levels.json", "unit.json", "cox.json"})
  void staysFormatThreeWhenWrittenAgain(String name) throws IOException {
    read(name).write(folder.resolve(name));
    assertThat(folder.resolve(name)).content().contains("\"version\": 3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '\'',
      value = {
        "\"keys\": [0, # \"keys\": [-1, # \"keys\" should be",
        "\"degree\": 2 # \"degree\": 9 # \"degree\" should be",
        "[\"3\", \"1\", # [\"4\", \"1\", # in some order",
        "\"to\": [1.0, # \"to\": [7.0, # breaks must differ",
        "\"old\"] # \"older\"] # made of the levels"
      })
  void refusesADamagedFormulaByName(String before, String after, String cause) throws IOException {
    assertDamaged("formula.json", before, after, cause);
  }

  private void assertDamaged(String name, String before, String after, String cause)
      throws IOException {
    String text = Files.readString(FOLDER.resolve(name));
    Path file = Files.writeString(folder.resolve("model.json"), text.replace(before, after));
    assertThatThrownBy(() -> SavedModel.read(file))
        .hasMessageContainingAll("the model file is damaged", cause);
  }

  @Test
  void packedCoefficientsAndAMatrixsNames() throws IOException {
    GlmModel model = read("matrix.json").model();
    assertThat(model.coefficients()).containsExactly(1, -2.5);
    assertThat(model.columnNames()).containsExactly("age", "dose");
    assertThatThrownBy(() -> predict("matrix.json", Samples.source(Samples.npy("1, 2", 1, 1))))
        .hasMessageContaining("fitted with offsets");
  }

  @Test
  void aLargeModelIsPackedAndKeepsEveryBit() throws IOException {
    double[][] coefficients = {
      new Random(1).doubles(70_000).toArray(), new Random(2).doubles(70_000).toArray()
    };
    Path file = folder.resolve("large.json");
    SavedModel.of(
            GlmModel.of(Family.multinomial(), new double[] {0, 1}, new double[2], coefficients))
        .write(file);
    assertThat(Files.size(file)).isLessThan(11L * 140_000);
    assertThat(Arrays.equals(SavedModel.read(file).model().coefficients(1), coefficients[1]))
        .isTrue();
    Files.writeString(file, Files.readString(file).replaceFirst("\\[\\[\"", "[[\"!"));
    assertThatThrownBy(() -> SavedModel.read(file)).hasMessageContaining("in Base64");
  }

  @Test
  void aListOfTags() throws IOException {
    assertThat(read("tags.json").model().targets()).containsExactly("news", "x");
    assertThat(predict("tags.json", Samples.source("x,tags\n2,any text\n")).get(0).values())
        .containsExactly(new double[] {1 / (1 + Math.exp(-2)), 0.5}, within(1e-15));
  }

  @Test
  void manyTargets() throws IOException {
    assertThat(read("targets.json").model().targets()).containsExactly("3", "7");
    assertThat(predict("targets.json", Samples.source("3,7 1:2 4:1\n")).get(0).values())
        .containsExactly(
            new double[] {1 / (1 + Math.exp(-2)), 1 / (1 + Math.exp(-2))}, within(1e-15));
  }
}
