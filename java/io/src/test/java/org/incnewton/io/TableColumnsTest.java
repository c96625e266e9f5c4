package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.incnewton.io.Samples.READER;
import static org.incnewton.io.Samples.matrix;
import static org.incnewton.io.Samples.read;
import static org.incnewton.io.Samples.refusal;
import static org.incnewton.io.Samples.source;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.LabelledRows;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes of each column and cell of a table. */
class TableColumnsTest {
  private static String rows(int count, IntFunction<String> row) {
    return IntStream.range(0, count).mapToObj(row).collect(Collectors.joining("\n", "", "\n"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "NA", "NaN", "?", "null"})
  void refusesOrDropsAMissingValue(String missing) {
    String table = "y,x,kind\n1,2,a\n2,%s,b\n3,4,%s\n4,5,c\n".formatted(missing, missing);
    assertThat(refusal(READER, table))
        .contains("data: row 2 (line 3), column \"x\"", "withMissingDropped(true)");
    LoadedData data = read(READER.withMissingDropped(true), table);
    assertThat(data.droppedRows()).isEqualTo(2);
    assertThat(data.encoding().columnNames()).containsExactly("x", "kind=c");
    assertThat(matrix(data)).isDeepEqualTo(new double[][] {{1, 2, 0}, {4, 5, 1}});
    assertThat(read(READER.withIgnored(List.of("x,kind")), table).dataset().rows()).isEqualTo(4);
  }

  @Test
  void weightsCannotBeCategorical() {
    DataReader reader = READER.withWeights("w").withCategorical(List.of("w"));
    assertThat(refusal(reader, "y,x,w\n1,2,1\n2,3,2\n")).contains("withCategorical names \"w\"");
  }

  @Test
  void namesTheColumnThatCostsMostRows() {
    List<String> notes = new ArrayList<>();
    String table = "y,x,rare\n" + rows(12, row -> row + ",1," + (row % 4 == 0 ? "5" : ""));
    read(READER.withMissingDropped(true).withNotes(notes::add), table);
    assertThat(notes).last().asString().contains("withIgnored(List.of(\"rare\")) would");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 7, 40_000})
  void namesATypoWhereverItIs(int place) {
    String table = "y,x\n" + rows(40_001, row -> row + "," + (row == place ? "12.5x" : row + ".5"));
    String cell = "row %d (line %d), column \"x\": \"12.5x\" is not a number";
    assertThat(refusal(READER, table))
        .contains(
            cell.formatted(place + 1, place + 2),
            "withIgnored(List.of(\"x\"))",
            "withMissingValues");
  }

  @ParameterizedTest
  @ValueSource(strings = {"inf", "-Infinity", "1e999", "1f", "0x10", "1-2"})
  void refusesWhatIsNoFiniteNumber(String cell) {
    assertThat(refusal(READER.withMissingDropped(true), "y,x\n1,2\n2,3\n3," + cell))
        .contains("row 3 (line 4), column \"x\": \"" + cell + "\" is not a");
  }

  @Test
  void refusesNamesUnlessTheyAreCalledCategories() {
    String table = "y,who\n" + rows(30, row -> row + ",id-" + row);
    assertThat(refusal(READER, table))
        .contains("\"who\"", "withIgnored(List.of(\"who\"))", "withCategorical(List.of(\"who\"))");
    assertThat(read(READER.withCategorical(List.of("who")), table).dataset().columns())
        .isEqualTo(29);
  }

  @Test
  void keepsCategoriesAsCodesAndSortsNumericLevelsAsNumbers() {
    String table = "y,a,b\n1,10,u\n2,9,v\n3,2.0,u\n4,2,v\n";
    DataReader reader = READER.withCategorical(List.of("a"));
    assertThat(LabelledRows.of(read(reader, table).dataset()).design())
        .isInstanceOf(CodedColumns.class);
    assertThat(read(reader, table).encoding().columnNames()).containsExactly("a=9", "a=10", "b=v");
    assertThat(names(reader, ReferenceLevels.NONE, table))
        .containsExactly("a=2", "a=9", "a=10", "b=u", "b=v");
    assertThat(names(reader, ReferenceLevels.FIRST_WITHOUT_INTERCEPT, table))
        .containsExactly("a=2", "a=9", "a=10", "b=v");
  }

  private static List<String> names(DataReader reader, ReferenceLevels levels, String table) {
    return read(reader.withReferenceLevels(levels), table).encoding().columnNames();
  }

  @Test
  void takesWeightsOffsetsAndExposures() {
    DataReader reader = READER.withWeights("w").withOffset("o").withExposure("e");
    LabelledRows rows =
        LabelledRows.of(read(reader, "y,w,o,e,x\n1,2,3,1,5\n0,0,-1,4,6\n").dataset());
    assertThat(rows.columnNames()).containsExactly("x");
    assertThat(rows.weights()).containsExactly(2, 0);
    assertThat(rows.offsets()).containsExactly(3, -1 + Math.log(4));
    assertThat(refusal(reader, "y,w,o,e\n1,-2,3,1\n")).contains("column \"w\"", "negative");
    assertThat(refusal(reader, "y,w,o,e\n1,2,3,0\n")).contains("column \"e\"", "above 0");
  }

  @Test
  void listsTheColumnsWhenANameIsWrong() {
    assertThat(refusal(READER.withTarget("c"), "a,b\n1,2\n"))
        .contains("withTarget", "\"a\", \"b\"");
    assertThat(refusal(READER, "a,b\n1,2\n")).contains("withTarget(\"b\")");
  }

  @Test
  void readsNamedNumbersInTheOrderAsked() throws IOException {
    String table = "a,y,b,note\n1,2,3,x\n4,5,6,z\n";
    assertThat(matrix(READER.readNumbers(source(table), List.of("b", "a"))))
        .isDeepEqualTo(new double[][] {{2, 3, 1}, {5, 6, 4}});
    assertThatThrownBy(() -> READER.readNumbers(source(table), List.of("note")))
        .hasMessageContaining("column \"note\": \"x\" is not a number");
  }

  @Test
  void placesTheSolversFaultsInTheFile() {
    LoadedData data = read(READER.withMissingDropped(true), "title\ny,x\n1,2\n\n2,NA\n3,4\n");
    assertThat(data.locate(InvalidInputException.inCell(1, 0, "0", "it is odd")))
        .hasMessage("data: row 3 (line 6), column \"x\": it is odd");
  }
}
