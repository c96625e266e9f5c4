package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.io.Samples.READER;

import java.io.IOException;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A table in memory means what the same table means in a file. */
class TableTest {
  /** y = 1 + 2x + 10 (kind is b). */
  private static final Table TABLE =
      Table.create()
          .withNumbers("y", new double[] {2, 15.5, 7, 19})
          .withTexts("kind", List.of("a", "b", "a", " b"))
          .withNumbers("x", new double[] {0.5, 2.25, 3, 4});

  private final SavedModel line = ModelFitter.create().fit(TABLE).saved();

  @Test
  void isReadAsItsFileIs() throws IOException {
    LoadedData file = Samples.read(READER, "y,kind,x\n2,a,0.5\n15.5,b,2.25\n7,a,3\n19, b,4\n");
    LoadedData memory = READER.read(DataSource.of(TABLE));
    assertThat(Samples.matrix(memory)).isEqualTo(Samples.matrix(file));
    assertThat(memory.encoding().columnNames()).containsExactly("x", "kind=b");
  }

  @Test
  void textsAreCategoriesAndNumbersKeepEveryBit() throws IOException {
    int rows = 70_000;
    double[] x = IntStream.range(0, rows).mapToDouble(row -> Math.sin(row) * 1e-200).toArray();
    List<String> codes =
        IntStream.range(0, rows).mapToObj(row -> row < rows - 1 ? "10" : "9").toList();
    Table table = Table.create().withNumbers("y", x).withNumbers("x", x).withTexts("code", codes);
    LoadedData data = READER.read(DataSource.of(table));
    assertThat(data.encoding().columnNames()).containsExactly("x", "code=10");
    assertThat(Samples.matrix(data)[rows - 1]).containsExactly(x[rows - 1], x[rows - 1], 0);
  }

  @Test
  void predictsFromAMapOrATableWithNoTarget() {
    for (Object x : List.of(5, 5L, 5.0, 5f, "5", new BigDecimal("5.00"))) {
      Map<String, Object> row = Map.of("kind", "b", "x", x, "other", List.of());
      assertThat(line.predict(row).value()).isCloseTo(21, within(1e-9));
    }
    Table rows =
        Table.create().withNumbers("x", new double[] {0, 1}).withTexts("kind", List.of("a", "b"));
    assertThat(line.predict(rows).stream().mapToDouble(Prediction::value).toArray())
        .containsExactly(new double[] {1, 13}, within(1e-9));
  }

  @Test
  void aMapMayHoldADateOrANumberForALevel() throws IOException {
    String file = "y,day,rank\n1.5,1970-01-02,1\n2.5,1970-01-03,1\n13.5,1970-01-04,2\n";
    ModelFitter fitter = ModelFitter.create().withReader(READER.withCategorical(List.of("rank")));
    SavedModel saved = fitter.fit(Samples.source(file)).saved();
    assertThat(saved.predict(Map.of("day", LocalDate.of(1970, 1, 11), "rank", 2.0)).value())
        .isCloseTo(20.5, within(1e-8));
  }

  @Test
  void aModelOfAFileWithDecimalCommasTakesJavaNumbers() throws IOException {
    DataReader reader = READER.withDecimalMark(',');
    SavedModel saved =
        ModelFitter.create()
            .withReader(reader)
            .fit(Samples.source("y;x\n1,5;1\n2,5;2\n3,5;3\n"))
            .saved();
    for (Object x : List.of(1.125, new BigDecimal("1.125"))) {
      assertThat(saved.predict(Map.of("x", x)).value()).isCloseTo(1.625, within(1e-9));
    }
  }

  @Test
  void aBadRowIsNamed() {
    assertThatThrownBy(() -> line.predict(Map.of("x", 1))).hasMessageContaining("needs \"kind\"");
    assertThatThrownBy(() -> line.predict(Map.of())).hasMessageContaining("needs \"x\", \"kind\"");
    assertThatThrownBy(() -> line.predict(Map.of("x", "many", "kind", "a")))
        .hasMessageContainingAll("column \"x\"", "\"many\"");
    assertThatThrownBy(() -> line.predict(Map.of("x", Double.POSITIVE_INFINITY, "kind", "a")))
        .hasMessageContainingAll("column \"x\"", "Infinity");
    Map<String, Object> lacking = new HashMap<>(Map.of("x", 1));
    lacking.put("kind", null);
    assertThatThrownBy(() -> line.predict(lacking))
        .hasMessageContainingAll("\"kind\"", "missing value");
  }

  @Test
  void nullAndNanAreMissing() throws IOException {
    Table table =
        TABLE
            .withNumbers("z", new double[] {1, Double.NaN, 2, 3})
            .withTexts("g", Arrays.asList("u", "u", null, "v"));
    assertThatThrownBy(() -> READER.read(DataSource.of(table)))
        .hasMessageContaining("the table: row 2, column \"z\"");
    assertThat(READER.withMissingDropped(true).read(DataSource.of(table)).droppedRows())
        .isEqualTo(2);
  }

  @Test
  void refusesAMisshapenTable() {
    assertThatThrownBy(() -> TABLE.withNumbers("z", new double[3]))
        .hasMessageContainingAll("\"z\"", "3", "4");
    assertThatThrownBy(() -> TABLE.withNumbers("x", new double[4]))
        .hasMessageContaining("already has");
    assertThatThrownBy(() -> ModelFitter.create().fit(Table.create()))
        .hasMessageContaining("no columns");
    assertThatThrownBy(
            () -> ModelFitter.create().fit(Table.create().withNumbers("y", new double[0])))
        .hasMessageContaining("no rows");
  }
}
