package org.incnewton.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.io.Samples.matrix;
import static org.incnewton.io.Samples.read;
import static org.incnewton.io.Samples.refusal;
import static org.incnewton.io.Samples.source;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmModel;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Ordinary files that could be misread in silence, and the model's memory of how they were read.
 */
class MisleadingFilesTest {
  @TempDir Path folder;

  private final List<String> notes = new ArrayList<>();
  private final DataReader reader = DataReader.create().withNotes(notes::add);

  private static String awkward(String name) throws IOException {
    return Files.readString(Shared.path("data/awkward/" + name));
  }

  private static double slope(LoadedData data) {
    return Glm.gaussian().fit(data.dataset()).model().coefficients()[0];
  }

  private static double[] column(double[][] rows, int column) {
    return Arrays.stream(rows).mapToDouble(row -> row[column]).toArray();
  }

  /** A table of y and these cells, which semicolons separate in the argument. */
  private static String table(String cells) {
    return "y,x\n"
        + Stream.of(cells.split(";"))
            .map(cell -> "1,\"" + cell + "\"\n")
            .collect(Collectors.joining());
  }

  private static double[] numbers(String values) {
    return Stream.of(values.split(";")).mapToDouble(Double::parseDouble).toArray();
  }

  /** The first column of a later file, as a model file of the fitted one has it read. */
  private double[] later(LoadedData fitted, String text) throws IOException {
    Path file = folder.resolve("model.json");
    double[][] zeros = {new double[fitted.dataset().columns()]};
    var model = GlmModel.of(Family.gaussian(), new double[0], new double[1], zeros);
    SavedModel.of(model, fitted.encoding()).write(file);
    Encoding encoding = SavedModel.read(file).encoding();
    return column(Samples.matrixInBlocks(Samples.READER, text.getBytes(UTF_8), encoding), 1);
  }

  @Test
  void asksAboutGermanThousandsAndRemembersTheAnswer() throws IOException {
    String table = awkward("german-thousands.csv");
    DataReader prices = reader.withTarget("Preis");
    for (String separator : List.of(";", "\t", ",")) {
      String saved = table.replace(";", separator);
      assertThat(refusal(prices, saved)).contains("two ways", "withDecimalMark(',')");
      LoadedData data = read(prices.withDecimalMark(','), saved);
      assertThat(slope(data)).isCloseTo(1.998, within(5e-4));
      assertThat(later(data, saved)).containsExactly(850, 920, 1100, 1250, 990);
    }
    assertThat(later(read(prices.withDecimalMark('.'), table), table)).contains(1.1, 850);
  }

  @Test
  void asksAboutThousandsBeyondTheFirstRowsButNotAboutThreeDecimals() {
    assertThat(refusal(reader, "y\tx\n" + "1\t850\n".repeat(400) + "2\t1.100\n"))
        .contains("row 401", "two ways");
    assertThat(column(matrix(read(reader, "y,x\n1,1.100\n2,2.250\n")), 1))
        .containsExactly(1.1, 2.25);
    assertThat(column(matrix(read(reader, "y;x\n0.5;850\n2;1.125\n")), 1))
        .containsExactly(850, 1.125);
  }

  @Test
  void aColumnThatIsMostlyMissingIsStillNumbers() throws IOException {
    String table = awkward("mostly-missing.csv");
    DataReader response = reader.withTarget("response");
    assertThat(refusal(response, table))
        .contains("row 2", "\".\" is not a number", "withMissingValues(List.of(\".\"))");
    LoadedData data =
        read(response.withMissingValues(List.of(".")).withMissingDropped(true), table);
    assertThat(slope(data)).isCloseTo(2.887406, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"<0.5", "-", "n.d.", "refused"})
  void aStandInForANumberIsNoLevel(String cell) {
    assertThat(refusal(reader, table((cell + ";").repeat(9) + "1.5;2;7")))
        .contains("\"" + cell + "\" is not a number", "withMissingValues");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2.5-;100-;300 | -2.5;-100;300 | before a minus",
        "(200);(100);300 | -200;-100;300 | parentheses",
        "$1,200.50;$3;-$4;($5.25);$ - | 1200.5;3;-4;-5.25;0 | \"$1,200.50\" is read as 1200.5",
        "$1,200;$950 | 1200;950 | is read as 1200",
        "USD 20;USD 20;USD 35 | 20;20;35 | amounts in USD",
        "1.200,50 €;3,5 €;1.100 € | 1200.5;3.5;1100 | amounts in €",
        "8.90%;-1 %;100% | 0.089;-0.01;1 | \"8.90%\" is read as 0.089",
        "1970-01-11;2024-02-29;1969-12-31T12:00:00Z | 10;19782;-0.5 | days since 1970",
        "1970-01-02 06:00+06:00;3 Jan 1970;04.01.1970 | 1;2;3 | days since 1970",
        "13/01/1970;01/02/1970 | 12;31 | day first",
        "1/13/1970;1/2/1970 | 12;1 | month first",
        "00501;02134;90210 | 501;2134;90210 | withCategorical(List.of(\"x\"))"
      })
  void readsANotationAndKeepsIt(String cells, String values, String note) throws IOException {
    LoadedData data = read(reader, table(cells));
    double[] expected = numbers(values);
    assertThat(column(matrix(data), 1)).containsExactly(expected);
    assertThat(notes).anyMatch(said -> said.contains(note));
    for (int row = 0; row < expected.length; row++) {
      assertThat(later(data, table(cells.split(";")[row]))).containsExactly(expected[row]);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "$5;$6;€7 | \"€7\" does not match",
        "5%;6%;7 | \"7\" does not match",
        "5;6;7% | \"7%\" does not match",
        "01/02/1970;03/04/1970 | which is the day",
        "2023-02-28;2023-03-01;2023-02-29 | \"2023-02-29\" is not a date",
        "north;#DIV/0!;south | \"#DIV/0!\" is a missing value",
        "AA;Aa;aa;AA | \"AA\", \"Aa\", \"aa\""
      })
  void refusesWhatCouldMeanTwoThings(String cells, String message) {
    assertThat(refusal(reader, table(cells))).contains(message);
  }

  @Test
  void aModelOfPercentagesRefusesBareNumbers() {
    LoadedData data = read(reader, table("5%;6%"));
    assertThatThrownBy(() -> later(data, table("5"))).hasMessageContaining("amounts in %");
  }

  @Test
  void mergesLevelsThatDifferInCaseOrSpaces() throws IOException {
    String table = "y,town\nYes,New York\nyes,Bonn\nNo,new  york\nno,BONN\nYes,Bonn\n";
    LoadedData data = read(reader, table);
    assertThat(data.encoding().textLabels()).containsExactly("No", "Yes");
    assertThat(matrix(data)).isDeepEqualTo(new double[][] {{1, 1}, {1, 0}, {0, 1}, {0, 0}, {1, 0}});
    assertThat(notes).anyMatch(note -> note.contains("\"Yes\", \"yes\", \"No\", \"no\""));
    assertThat(later(read(reader, table("Bonn;bonn;Ulm")), table("ULM;bonn")))
        .containsExactly(1, 0);
    assertThat(read(reader.withCategorical(List.of("town")), table).dataset().columns())
        .isEqualTo(3);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Total,10,30\nAverage,2.5,7.5",
        "Mean,2.5,7.5\nMax,4,9.1\nSum,10,30\n,,",
        "All,10,30",
        ",10,30",
        "Region,10,30",
        ",,30",
        "Total,10,30\n\nSource: a survey"
      })
  void leavesOutSummaryRows(String footer) throws IOException {
    String body = awkward("two-summary-rows.csv").replaceAll("(?s)Total.*", "");
    LoadedData data = read(reader.withIgnored(List.of("name")), body + footer + "\n");
    assertThat(slope(data)).isCloseTo(-1.06, within(1e-9));
    assertThat(notes).anyMatch(note -> note.contains("line 6 sums up"));
  }

  @Test
  void findsSumsBelowManyPiecesAndAboveManyEmptyRows() {
    String body = "x,y\n" + "1.25,2\n".repeat(100_000);
    assertThat(read(reader, body + "125000,200000\n" + ",\n".repeat(300_000)).dataset().rows())
        .isEqualTo(100_000);
    assertThat(read(reader, body + "125000,200001\n").dataset().rows()).isEqualTo(100_001);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x,y\n1,2\n2,4\n3,6",
        "x,y\nGood,1\nPoor,2\nAverage,5",
        "x,y\nAnn,1\nBo,2\nMax,2",
        "x,y\nTotal,1\nPart,2\nTotal,7"
      })
  void keepsALastRowThatOnlyResemblesASummary(String table) {
    assertThat(read(reader, table).dataset().rows()).isEqualTo(3);
  }

  @Test
  void anIndexWithoutANameIsNeverAFeatureInSilence() throws IOException {
    for (String table :
        List.of(
            "x,Unnamed: 0,y\n1,7,2\n3,2,4\n4,5,4\n",
            "Unnamed: 0.1,Unnamed: 0,x,y\n0,7,1,2\n1,2,3,4\n2,5,4,4\n",
            ",,x,y\n1,1,1,2\n1,2,3,4\n2,1,4,4\n",
            "y,x,Unnamed: 2\n2,1,\n4,3,\n4,4,\n",
            "y,,x\n2,0,1\n4,1,3\n4,2,4\n",
            "y,x,__index_level_0__\n2,1,9\n4,3,1\n4,4,5\n")) {
      assertThat(read(reader, table).encoding().columnNames()).as(table).containsExactly("x");
      assertThat(read(reader.withFormula("y ~ ."), table).encoding().columnNames())
          .containsExactly("x");
    }
    assertThat(read(reader, "y,,x\n2,7,1\n4,2,3\n4,5,4\n").encoding().columnNames())
        .containsExactly("column2", "x");
    assertThat(notes).last().asString().contains("no name to", "column2", "withIgnored");
  }

  @Test
  void readsWhatPandasAndRWrite() throws IOException {
    LoadedData pandas = read(reader.withTarget("2"), awkward("pandas-default.csv"));
    assertThat(pandas.encoding().columnNames()).containsExactly("0", "1");
    assertThat(matrix(pandas)[0]).containsExactly(-1.289, 0.622, -2.115);
    assertThat(later(pandas, awkward("pandas-default.csv"))).startsWith(0.622).hasSize(8);
    assertThat(read(reader, "Unnamed: 0,x,y\n0,1,2\n1,3,4\n").encoding().columnNames())
        .containsExactly("x");
    assertThat(matrix(read(reader, awkward("row-names.txt")))[1]).containsExactly(3.9, 2);
    assertThat(matrix(read(reader, "x\ty\nFiat 128\t1\t2\nVolvo\t3\t4\n"))[1])
        .containsExactly(4, 3);
    assertThat(matrix(read(reader.withTarget("1"), awkward("spaces-then-tab.txt")))[0])
        .containsExactly(13.3, 6, 2184, 1);
  }

  @Test
  void leavesOutRowsWithNoExposure() throws IOException {
    String table = awkward("zero-exposure.csv");
    DataReader claims = reader.withTarget("claims").withExposure("years");
    LoadedData data = read(claims, table);
    var model = Glm.poisson().fit(data.dataset()).model();
    assertThat(model.intercept()).isCloseTo(0.971434, within(1e-6));
    assertThat(model.coefficients()[0]).isCloseTo(-0.034618, within(1e-6));
    assertThat(notes).containsExactly("data: left out 2 rows with an exposure of 0");
    List<Prediction> predictions = new ArrayList<>();
    SavedModel.of(model, data.encoding()).predict(reader, source(table), predictions::add);
    assertThat(predictions).hasSize(7).element(2).extracting(Prediction::value).isEqualTo(0.0);
    assertThat(refusal(claims, table + "70,0,1\n"))
        .contains("row 8", "\"years\"", "withMissingDropped(true)");
    assertThat(read(claims.withMissingDropped(true), table + "70,0,1\n").dataset().rows())
        .isEqualTo(5);
  }

  @Test
  void predictsTrailingEmptyRowsAndEmptyFilesAsAFitTreatsThem() throws IOException {
    LoadedData table = read(reader, "y,x,z\n1,2,0\n3,5,0\n");
    SavedModel saved =
        SavedModel.of(Glm.gaussian().withL2(1).fit(table.dataset()).model(), table.encoding());
    List<Prediction> predictions = new ArrayList<>();
    saved.predict(reader, source("x,z\n1,1\n2,1\n" + ",\n".repeat(300_000)), predictions::add);
    assertThat(predictions).hasSize(2);
    Encoding sparse = read(reader, "1 1:2\n").encoding();
    assertThatThrownBy(() -> reader.readBlocks(source(""), sparse, block -> {}))
        .hasMessageContaining("no rows");
  }

  @ParameterizedTest
  @ValueSource(strings = {"y,x\n1,2\n", "1 1:2\n"})
  void refusesEndlessBlankLines(String start) {
    assertThat(refusal(reader, start + "\n".repeat(11_000_000)))
        .contains("data: ", "limit of 10,000,000 blank lines");
  }

  @ParameterizedTest
  @CsvSource({"no, yes, maybe", "no, yes, 1", "0, 1, 2", "0, 1, yes"})
  void aPredictionNamesLabelsThatTheModelLacks(String first, String second, String stray)
      throws IOException {
    LoadedData data = read(Samples.READER, "y,x\n" + first + ",1\n" + second + ",2\n");
    SavedModel saved =
        SavedModel.of(Glm.binomial().withL2(1).fit(data.dataset()).model(), data.encoding());
    saved.predict(reader, source("y,x\n" + first + ",1\n,2\n"), row -> {});
    assertThat(notes).isEmpty();
    saved.predict(reader, source("y,x\n" + (stray + ",1\n").repeat(3)), row -> {});
    assertThat(notes).singleElement().asString().contains("\"" + stray + "\"", "cannot be scored");
  }
}
