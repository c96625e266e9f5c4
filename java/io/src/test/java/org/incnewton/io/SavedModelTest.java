package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.io.Samples.READER;
import static org.incnewton.io.Samples.read;
import static org.incnewton.io.Samples.source;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.incnewton.Family;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.AtomicFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SavedModelTest {
  @TempDir Path folder;

  /** y = 1 + 2x + 10 (kind is b). */
  private final SavedModel line =
      SavedModel.of(
          GlmModel.of(Family.gaussian(), new double[0], new double[] {1}, new double[][] {{2, 10}}),
          read(READER, "y,x,kind\n1,2,a\n3,4,b\n").encoding());

  private double[] predict(DataReader reader, String table) throws IOException {
    List<Prediction> predictions = new ArrayList<>();
    line.predict(reader, source(table), predictions::add);
    return predictions.stream().mapToDouble(Prediction::value).toArray();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "y,x,kind/0,1.5,b/0,2,a",
        "kind,x/b,1.5/a,2",
        "note;KIND;y;x/NA;b;;1,5/free text;a;oops;2",
        "0,1.5,b/0,2,a",
        "1.5,b/2,a"
      })
  void predictsWhateverTheColumnsAround(String lines) throws IOException {
    assertThat(predict(READER, lines.replace('/', '\n')))
        .containsExactly(new double[] {14, 5}, within(0.0));
  }

  @Test
  void refusesAnUnseenLevelUnlessToldWhatToDo() throws IOException {
    String table = "x,kind\n1,b\n2,c\n";
    assertThatThrownBy(() -> predict(READER, table))
        .hasMessageContainingAll(
            "row 2 (line 3), column \"kind\"", "\"c\"", "withUnseenLevelsIgnored(true)");
    assertThat(predict(READER.withUnseenLevelsIgnored(true), table)).containsExactly(13, 5);
  }

  @Test
  void keepsThePlaceOfARowThatLacksAValue() throws IOException {
    assertThat(predict(READER.withMissingDropped(true), "x,kind\nNA,b\n2,a\n3,\n"))
        .containsExactly(Double.NaN, 5, Double.NaN);
  }

  @Test
  void namesAnAbsentColumnOrAnotherFormat() {
    assertThatThrownBy(() -> predict(READER, "x,z\n1,2\n")).hasMessageContaining("needs \"kind\"");
    assertThatThrownBy(() -> predict(READER, "1 1:2\n")).hasMessageContaining("fitted on a table");
  }

  @Test
  void keepsSections() throws IOException {
    Path file = folder.resolve("model.json");
    line.withSection("more", Map.of("factor", new double[] {0.1, 2})).write(file);
    assertThat((double[]) SavedModel.read(file).section("more").orElseThrow().get("factor"))
        .containsExactly(0.1, 2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "\"version\": 1 | \"version\": 4 | needs a newer incnewton",
        "incnewton-model | other | not a model file",
        "gaussian | normal | no family \"normal\"",
        "2.0, 10.0 | 2.0 | damaged",
        "2.0, 10.0 | 2.0, null | finite numbers",
        "\"a\", \"b\" | \"a\", \"a\" | without repeats",
        "\"encoding\": { | \"encoding\": | cut short at line"
      })
  void refusesADamagedFileByName(String before, String after, String cause) throws IOException {
    Path file = folder.resolve("model.json");
    line.write(file);
    Files.writeString(file, Files.readString(file).replace(before, after));
    assertThatThrownBy(() -> SavedModel.read(file))
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContainingAll("model.json", cause);
  }

  @Test
  void aFailedWriteLeavesTheOldFileAndNothingElse() throws IOException {
    Path file = Files.writeString(folder.resolve("model.json"), "old");
    AtomicFile.Contents<OutputStream> failing =
        out -> {
          out.write(new byte[100]);
          throw new IOException("No space left on device");
        };
    assertThatThrownBy(() -> AtomicFile.write(file, failing)).isInstanceOf(IOException.class);
    assertThat(file).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("model.json");
  }

  @ParameterizedTest
  @ValueSource(strings = {"x,kind/,/2,a//,/", "\"x\",kind,\"a/note\"/,,/2,a,//\"\",,/"})
  void aRowOfEmptyCellsKeepsItsPlaceAndABlankLineHasNone(String lines) throws IOException {
    String table = lines.replace('/', '\n');
    assertThat(predict(READER.withMissingDropped(true), table))
        .containsExactly(Double.NaN, 5, Double.NaN);
    assertThatThrownBy(() -> predict(READER, table))
        .hasMessageContainingAll("row 1", "withMissingDropped(true)");
  }

  @Test
  void aModelFittedWithADecimalCommaNeverTakesThousandsForADecimalPoint() throws IOException {
    Path file = folder.resolve("model.json");
    SavedModel.of(line.model(), read(READER, "y;x;kind\n1;1.234,5;a\n3;4;b\n").encoding())
        .write(file);
    SavedModel saved = SavedModel.read(file);
    List<Double> values = new ArrayList<>();
    Consumer<Prediction> keep = row -> values.add(row.value());
    String thousands = "x;kind\n2.000;a\n";
    saved.predict(READER, source(thousands), keep);
    saved.predict(READER, source("x;kind\n2.5;a\n"), keep);
    saved.predict(READER, source("x,kind\n2.000,a\n"), keep);
    assertThat(values).containsExactly(4001.0, 6.0, 5.0);
    SavedModel unsure =
        SavedModel.of(line.model(), read(READER, "y;x;kind\n1;1,5;a\n3;4;b\n").encoding());
    assertThatThrownBy(() -> unsure.predict(READER, source(thousands), keep))
        .hasMessageContainingAll("2.000", "withDecimalMark(',')");
  }
}
