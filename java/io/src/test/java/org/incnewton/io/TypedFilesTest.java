package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.io.Samples.source;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.incnewton.Family;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What a typed file says of a column is believed. write_typed.py wrote the files; y is 1, 2, 4, 8.
 */
class TypedFilesTest {
  static final Path FOLDER = Shared.root().resolve("java/io/src/test/resources/typed");

  private final List<String> notes = new ArrayList<>();
  private final DataReader reader = DataReader.create().withNotes(notes::add);

  private LoadedData read(String file, String formula) throws IOException {
    return reader.withFormula(formula).read(FOLDER.resolve(file));
  }

  private static double[] firstColumn(LoadedData data) {
    return Arrays.stream(Samples.matrix(data)).mapToDouble(row -> row[1]).toArray();
  }

  private double[] columnUnder(Encoding encoding, String file) throws IOException {
    DoubleStream.Builder values = DoubleStream.builder();
    reader.readBlocks(
        DataSource.of(FOLDER.resolve(file)),
        encoding,
        block -> DoubleStream.of(firstColumn(block)).forEach(values));
    return values.build().toArray();
  }

  @Test
  void codesStoredAsTextAreLevels() throws IOException {
    assertThat(read("texts.parquet", "y ~ .").encoding().columnNames())
        .containsExactly("price", "zip=20", "code=1.10", "country=ZA");
    assertThat(String.join("\n", notes))
        .contains(
            "\"zip\" is stored as text, so its numbers are levels",
            "\"price\" is stored as text, but is read as numbers",
            "\"NA\" is a level");
    assertThat(firstColumn(read("texts.parquet", "y ~ as.numeric(zip)")))
        .containsExactly(20, 10, 20, 10);
  }

  @Test
  void theUsersMissingValuesStillCount() throws IOException {
    DataReader dropping =
        reader.withMissingValues(List.of("NA")).withMissingDropped(true).withFormula("y ~ country");
    assertThat(dropping.read(FOLDER.resolve("texts.parquet")).droppedRows()).isEqualTo(2);
  }

  @Test
  void durationsTakeTheUnitOfTheFirstPartOrOfTheModel() throws IOException {
    LoadedData seconds = read("units", "y ~ wait");
    assertThat(firstColumn(seconds)).containsExactly(1, 2, 3, 4);
    assertThat(columnUnder(seconds.encoding(), "milliseconds.parquet")).containsExactly(1, 2, 3, 4);
    assertThat(columnUnder(read("milliseconds.parquet", "y ~ wait").encoding(), "units"))
        .containsExactly(1000, 2000, 3000, 4000);
    assertThat(read("units", "y ~ factor(wait)").encoding().columnNames())
        .containsExactly("wait=2", "wait=3", "wait=4");
  }

  @Test
  void unitsThatCannotBeConvertedAreRefused() throws IOException {
    assertThatThrownBy(() -> read("no-unit", "y ~ wait"))
        .hasMessageContainingAll("part-1", "cannot be read as seconds");
    assertThatThrownBy(() -> read("no-date", "y ~ day"))
        .hasMessageContaining("another part has dates");
    Encoding months = read("months.parquet", "y ~ when").encoding();
    assertThatThrownBy(() -> columnUnder(months, "days.parquet"))
        .hasMessageContaining("holds period[D], which cannot be read as period[M]");
  }

  @Test
  void aLaterPartGivesAColumnItsType() throws IOException {
    assertThat(read("later-text", "y ~ g").encoding().columnNames()).containsExactly("g=2", "g=x");
    assertThat(Samples.matrix(reader.withMissingDropped(true).read(FOLDER.resolve("later-list"))))
        .isEqualTo(new double[][] {{4, 1, 2}, {8, 3, 4}});
  }

  @Test
  void fastparquetsCategoriesAndItsLz4() throws IOException {
    LoadedData data = read("older-lz4.parquet", "y ~ grade");
    assertThat(data.encoding().columnNames()).containsExactly("grade=2");
    assertThat(Samples.matrix(data)).isEqualTo(new double[][] {{1, 0}, {2, 1}, {4, 0}, {8, 1}});
  }

  @ParameterizedTest
  @CsvSource({
    "_delta_log/0.json, Delta Lake",
    ".hoodie/hoodie.properties, Hudi",
    "metadata/v1.metadata.json, Iceberg",
    "snapshot/LATEST, Paimon"
  })
  void aTableWithVersionsIsRefusedFromAboveAndWithin(
      String marker, String format, @TempDir Path lake) throws IOException {
    Path partition = Files.createDirectories(lake.resolve("table/data/year=2024"));
    Files.copy(FOLDER.resolve("texts.parquet"), partition.resolve("part-0.parquet"));
    Files.createDirectories(lake.resolve("table").resolve(marker).getParent());
    Files.createFile(lake.resolve("table").resolve(marker));
    for (Path folder : List.of(lake, lake.resolve("table"), partition)) {
      assertThatThrownBy(() -> reader.read(folder)).hasMessageContaining(format + " table");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "Yes yes no no # 2 # they are merged",
        "2 2.0 3 3 # 2 # such as \"2\", \"2.0\"; they are merged",
        "250 250.0 250.1 250.1 # 3 # kept apart: \"250\", \"250.0\"",
        "Aa AA bb bb # 3 # kept apart"
      })
  void levelsAreTheSameWhereverAColumnIsUsed(String cells, int levels, String note) {
    String table = "g,x,y\n" + cells.replace(" ", ",1,2\n") + ",3,4\n";
    for (DataReader use :
        List.of(
            reader.withFormula("y ~ 0 + factor(g)"),
            reader.withFormula("y ~ 1 | g"),
            reader.withFormula("y ~ x").withClusters(List.of("g")))) {
      notes.clear();
      LoadedData data = Samples.read(use, table);
      assertThat(
              data.clusters().length > 0
                  ? (int) IntStream.of(data.clusters()[0]).distinct().count()
                  : data.dataset().columns())
          .isEqualTo(levels);
      assertThat(notes).anyMatch(one -> one.contains(note));
    }
  }

  @Test
  void booleansAreNumbersWhereNumbersAreNeeded() throws IOException {
    String table =
        "y,x,on,w\nTRUE,3,True,true\nFALSE,5,False,true\nTRUE,4,True,false\nTRUE,0,False,true\n";
    SavedModel saved =
        ModelFitter.create()
            .withFamily(Family.gaussian())
            .withReader(reader.withFormula("y ~ I(x * on)").withWeights("w"))
            .fit(source(table))
            .saved();
    assertThat(saved.predict(Map.of("x", 6, "on", true)).value()).isCloseTo(1.5, within(1e-9));
    assertThat(saved.predict(Map.of("x", 6, "on", 0)).value()).isCloseTo(0.5, within(1e-9));
    assertThat(Samples.refusal(reader, "y,x\n1,2\n2,TRUE\n3,4\n"))
        .contains("\"TRUE\" is not a number");
  }
}
