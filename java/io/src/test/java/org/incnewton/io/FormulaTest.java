package org.incnewton.io;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.io.Samples.READER;
import static org.incnewton.io.Samples.source;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.incnewton.Family;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.LabelledRows;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Names, faults and limits of model formulas. What they fit is in {@link FormulasAgainstRTest}. */
class FormulaTest {
  private static final String TABLE =
      """
      y,weight,a,b,n,net income,pi
      1,2,north,u,1,3,7
      2,4,east,v,2,5,8
      4,5,north,v,1,6,6
      8,9,east,u,2,0,5
      """;

  private static LoadedData read(String formula) {
    return Samples.read(READER.withFormula(formula), TABLE);
  }

  private static String refusal(String formula, String table) {
    try {
      return Samples.refusal(READER.withFormula(formula), table);
    } catch (InvalidInputException atOnce) {
      return atOnce.getMessage();
    }
  }

  /** The model whose prediction is the sum of the formula's columns. */
  private static SavedModel summing(Encoding encoding) {
    double[] ones = encoding.columnNames().stream().mapToDouble(name -> 1).toArray();
    return SavedModel.of(
        GlmModel.of(Family.gaussian(), new double[0], new double[1], new double[][] {ones}),
        encoding);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '\'',
      value = {
        "y ~ a*WEIGHT # weight; a=north:weight; a=north",
        "y ~ 0 + a:b # a=east:b=u; a=north:b=u; a=east:b=v; a=north:b=v",
        "y ~ factor(n) + I( n>1 ) # n=2; I(n > 1)=TRUE",
        "y ~ poly(weight,2) + I(n*n/2) # poly(weight, 2)1; poly(weight, 2)2; I(n * n/2)",
        "y ~ `net income` + sqrt(net_income) # net income; sqrt(`net income`)",
        "y ~ pi + I(pi^2) # pi; I(`pi`^2)",
        "y ~ . - b | n + a # weight; net income; pi; n=1; n=2; a=east; a=north"
      })
  void namesTermsAsColumnsAre(String formula, String names) {
    assertThat(String.join("; ", read(formula).encoding().columnNames())).isEqualTo(names);
  }

  @Test
  void aPenalisedFitKeepsEveryLevel() {
    DataReader reader = READER.withFormula("y ~ a*b").withReferenceLevels(ReferenceLevels.NONE);
    assertThat(Samples.read(reader, TABLE).encoding().columnNames()).hasSize(2 + 2 + 4);
  }

  @Test
  void categoriesAndTheirInteractionsStayCodes() {
    LoadedData data = read("y ~ a*b + weight | n");
    CodedColumns design = (CodedColumns) LabelledRows.of(data.dataset()).design();
    assertThat(design.numbers().length).isEqualTo(1);
    assertThat(design.codes().length).isEqualTo(4);
    assertThat(data.encoding().absorbed()).containsExactly("n");
    assertThat(data.encoding().absorbedColumns()).isEqualTo(2);
  }

  @Test
  void theDotLeavesOutColumnsThatHaveAnotherPart() {
    DataReader reader =
        READER.withWeights("weight").withIgnored(List.of("a,pi")).withClusters(List.of("b"));
    assertThat(Samples.read(reader.withFormula("I(y/n) ~ ."), TABLE).encoding().columnNames())
        .containsExactly("net income");
  }

  @Test
  void aFaultHasACaretAndTheNearestName() {
    assertThat(refusal("y ~ a + log(wieght)", TABLE))
        .isEqualTo(
            """
            formula, position 13: no column is named "wieght"; the nearest is "weight"
              y ~ a + log(wieght)
                          ^\
            """);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '\'',
      value = {
        "weight + a # 1 # names the response first",
        "y ~ a + # 8 # the formula ends",
        "y ~ (a + b # 5 # never closed",
        "y ~ `net income # 5 # never closed",
        "y ~ net income # 9 # backticks",
        "y ~ a - bb # 9 # the nearest is \"b\"",
        "y ~ lgo(n) # 5 # the nearest is \"log\"",
        "y ~ a | b | n # 13 # only one |",
        "y ~ a | b*n # 9 # only columns",
        "y ~ n + (1 | a) # 14 # random effects such as (1 | site) are not supported",
        "y ~ (n || a) # 11 # random effects",
        "y ~ s(n, bs = \"cr\") # 5 # smooth terms are not supported",
        "y ~ n | a[weight] # 10 # varying slopes",
        "y ~ n | a | weight ~ b # 22 # instrumental variables",
        "y ~ quantile(n) # 5 # lists those that are supported",
        "y ~ I(a == \"south\") # 7 # has no level \"south\"",
        "y ~ relevel(a, \"south\") # 13 # has no level \"south\"",
        "y ~ factor(a, levels = \"east\") # 12 # leave out \"north\"",
        "y ~ I(a > \"east\") # 11 # can only be a date",
        "y ~ \"net income\" # 5 # backticks",
        "y ~ scale(n - n) # 11 # no spread",
        "y ~ cut(n, c(0, 1, 1, 2)) # 9 # breaks must differ",
        "y ~ (a | b) # 10 # outside all brackets",
        "y ~ 2*n # 5 # inside I()",
        "y ~ n^0.5 # 7 # whole number",
        "y ~ n > 1 # 9 # inside I()",
        "y ~ log(a) # 9 # \"a\" holds categories",
        "log(a) ~ n # 5 # \"a\" holds categories",
        "y ~ y + n # 1 # no other part",
        "y ~ a:offset(n) # 7 # can only be added",
        "y ~ log(poly(n, 1)) # 9 # a term of its own",
        "y ~ I(2) # 5 # uses no column",
        "y ~ poly(n, 2) # 10 # distinct values, which is 2",
        "y ~ poly(n, weight) # 13 # a finite number",
        "y ~ poly(weight, 26) # 18 # from 1 to 25",
        "y ~ ns(weight, dof = 2) # 22 # takes only x, df, knots",
        "y ~ ns(weight, knots = 20) # 8 # strictly between",
        "y ~ ns(pmax(weight, 5), 2) # 8 # all knots fall there",
        "cbind(y, n) ~ a # 1 # as a proportion"
      })
  void pointsAtTheFault(String formula, int position, String cause) {
    assertThat(refusal(formula, TABLE)).contains("position " + position + ":", cause);
  }

  @Test
  void aValueThatIsNotFiniteNamesItsRow() {
    for (String formula : List.of("y ~ log(`net income`)", "y ~ ns(log(`net income`), 2)")) {
      assertThat(refusal(formula, TABLE))
          .isEqualTo(
              "data: row 4 (line 5): \"log(`net income`)\" is -Infinity, where \"net income\" is 0.0");
    }
  }

  @Test
  void aRowWithNoAnswerOrNoLevelIsNamed() {
    assertThat(refusal("y ~ I(sqrt(weight - 3) > 1)", TABLE)).contains("row 1", "is NaN");
    assertThat(refusal("y ~ cut(weight, c(2, 5, 9))", TABLE))
        .contains("row 1", "the value 2 is in none of its levels");
    SavedModel cells = summing(read("y ~ weight | a^n").encoding());
    assertThatThrownBy(() -> cells.predict(Map.of("weight", 1, "a", "north", "n", 2)))
        .hasMessageContaining("never saw the level \"north_2\"");
  }

  @Test
  void aRowOfWeightZeroHasNoSayInTheKnots() {
    DataReader reader = READER.withFormula("y ~ ns(log(x), 2)").withWeights("w");
    String table = "y,x,w\n1,1,1\n2,2,1\n3,5,1\n";
    double[][] without = Samples.matrix(Samples.read(reader, table));
    assertThat(List.of(Samples.matrix(Samples.read(reader, table + "4,0,0\n5,90,0\n"))))
        .startsWith(without);
  }

  @Test
  void itCannotGoWithOtherChoicesOfColumns() {
    assertThat(Samples.refusal(READER.withFormula("y ~ a").withTarget("n"), TABLE))
        .contains("withFormula", "withTarget");
    assertThat(refusal("y ~ a", "1 1:2 2:3\n0 1:4\n")).contains("for tables");
  }

  @Test
  void statesItsLimits() {
    assertThat(refusal("y ~ " + "n+".repeat(5000) + "n", TABLE)).contains("10,000 characters");
    assertThat(read("y ~ " + "n+".repeat(4990) + "n").dataset().columns()).isEqualTo(1);
    assertThat(refusal("y ~ " + "(".repeat(51) + "n" + ")".repeat(51), TABLE))
        .contains("limit of 50");

    String header = IntStream.range(0, 40).mapToObj(k -> "x" + k).collect(joining(",", "y,", "\n"));
    String wide =
        IntStream.range(0, 200)
            .mapToObj(row -> (row + ",").repeat(40) + row + "\n")
            .collect(joining("", header, ""));
    assertThat(refusal("y ~ .^40", wide)).contains("10,000 terms");
    assertThat(refusal("y ~ factor(x1):factor(x2):factor(x3)", wide)).contains("1,000,000 columns");
    assertThat(refusal("y ~ x0:factor(x1):factor(x2)", wide))
        .contains("\"x0:x1:x2\"", "10,000 columns of numbers");
    String twelve = IntStream.range(0, 12).mapToObj(k -> "x" + k).collect(joining("*", "(", ")"));
    assertThat(refusal("y ~ " + twelve + ":" + twelve, wide)).contains("1,000,000 products");
  }

  @Test
  void aWideExpansionStreamsInSmallBlocksThatKnowTheirRows() throws IOException {
    String table =
        IntStream.range(0, 3000)
            .mapToObj(row -> row + "," + (row + 1) + "," + row % 500 + "\n")
            .collect(joining("", "y,x,g\n", ""));
    DataReader reader = READER.withFormula("y ~ log(x):factor(g)");
    List<LoadedData> blocks = new ArrayList<>();
    try (StreamedData data = reader.stream(source(table), 1 << 20)) {
      data.forEachBlock(blocks::add);
      assertThat(reader.scan(source(table)).columnNames()).isEqualTo(data.encoding().columnNames());
    }
    assertThat(blocks).hasSize(3);
    LoadedData last = blocks.get(2);
    int row = last.dataset().rows() - 1;
    assertThat(Samples.matrix(last)[row][500]).isEqualTo(Math.log(3000));
    assertThat(last.locate(InvalidInputException.inRow(row, "odd")))
        .hasMessageContaining("row 3000");
  }

  @Test
  void manyRowsOfNumbersKeepTheirOrder() {
    String table =
        IntStream.range(0, 9000)
            .mapToObj(row -> row + ",7," + -row + "\n")
            .collect(joining("", "y,x,z\n", ""));
    double[][] rows = Samples.matrix(Samples.read(READER.withFormula("y ~ z + x:abs(z)"), table));
    for (int row : new int[] {1, 4095, 4096, 8999}) {
      assertThat(rows[row]).containsExactly(row, -row, 7 * row);
    }
  }

  @Test
  void predictsWithoutTheResponseAndPastMissingValues() throws IOException {
    SavedModel saved = summing(read("I(y/n) ~ log(weight):a + factor(weight)").encoding());
    assertThat(saved.predict(Map.of("weight", 4, "a", "east")).value())
        .isCloseTo(Math.log(4) + 1, within(1e-15));
    assertThatThrownBy(() -> saved.predict(Map.of("weight", 4, "a", "south")))
        .hasMessageContaining("never saw the level \"south\"");

    List<Prediction> rows = new ArrayList<>();
    DataReader lenient = READER.withMissingDropped(true).withUnseenLevelsIgnored(true);
    saved.predict(
        lenient, source("a,weight,y,n\neast,NA,1,1\nsouth,5,6,3\neast,2,,3\n"), rows::add);
    assertThat(rows).extracting(Prediction::value).containsExactly(Double.NaN, 1.0, Math.log(2));
    assertThat(rows).extracting(Prediction::observed).containsExactly(1.0, 2.0, Double.NaN);
  }
}
