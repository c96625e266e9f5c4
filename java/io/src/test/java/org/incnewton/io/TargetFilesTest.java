package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.incnewton.io.Samples.READER;
import static org.incnewton.io.Samples.npy;
import static org.incnewton.io.Samples.read;
import static org.incnewton.io.Samples.refusal;
import static org.incnewton.io.Samples.source;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.Targets;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The labels of many targets, from each kind of file. */
class TargetFilesTest {
  private static final byte[] MATRIX = npy("3, 1", 10, 20, 30);

  @TempDir Path folder;

  private DataReader withLabels(byte[] labels) throws IOException {
    return READER.withLabels(Files.write(folder.resolve("labels.npy"), labels));
  }

  static List<double[]> labels(LoadedData data) {
    Targets targets = data.targets().orElseThrow();
    assertThat(targets.names()).isEqualTo(data.encoding().targets());
    return IntStream.range(0, targets.count()).mapToObj(targets::labels).toList();
  }

  @Test
  void columnsOfATable() {
    DataReader reader = READER.withTargets(List.of("b,a")).withMissingDropped(true);
    LoadedData data = read(reader, "a,x,b\n1,5,TRUE\n,6,TRUE\n3,7,FALSE\n");
    assertThat(data.encoding().targets()).containsExactly("b", "a");
    assertThat(data.encoding().columnNames()).containsExactly("x");
    assertThat(labels(data)).containsExactly(new double[] {1, 0}, new double[] {1, 3});
    assertThat(refusal(reader, "a,x,b\n1,5,yes\n2,6,no\n"))
        .contains("row 1", "column \"b\"", "yes");
    assertThat(refusal(reader.withWeights("a"), "a,x,b\n1,5,1\n"))
        .contains("withWeights names the target, \"a\"");
    assertThat(refusal(reader.withFormula("a ~ x"), "a,x,b\n1,5,1\n"))
        .contains("withTargets cannot go with withFormula");
  }

  @Test
  void columnsOfTwoTexts() throws IOException {
    DataReader reader = READER.withTargets(List.of("a,b"));
    LoadedData data = read(reader, "a,x,b\nyes,5,no\nyes,6,Yes\nno,7,no\n");
    assertThat(data.encoding().textLabels()).containsExactly("no", "yes");
    assertThat(labels(data)).containsExactly(new double[] {1, 1, 0}, new double[] {0, 1, 0});
    List<LoadedData> later = new ArrayList<>();
    READER.readBlocks(source("b,x,a\nyes,1,no\n"), data.encoding(), later::add);
    assertThat(labels(later.get(0))).containsExactly(new double[] {0}, new double[] {1});
    assertThat(refusal(reader, "a,x,b\nyes,5,ham\nno,6,spam\n"))
        .contains("the same two classes", "spam");
  }

  @Test
  void aDenseMatrixInEitherOrder() throws IOException {
    assertThat(labels(read(withLabels(npy("3, 2", 1, 2, 3, 4, 5, 6)), MATRIX)))
        .containsExactly(new double[] {1, 3, 5}, new double[] {2, 4, 6});
    byte[] elements = {1, 2, 3, 4, 5, 6};
    assertThat(labels(read(withLabels(npy("|u1", true, "3, 2", elements)), MATRIX)))
        .containsExactly(new double[] {1, 2, 3}, new double[] {4, 5, 6});
    assertThat(labels(read(withLabels(npy("|u1", false, "3, 2", elements)), MATRIX)).get(1))
        .containsExactly(2, 4, 6);
    DataReader gaps = withLabels(npy("3, 2", 1, 2, 3, Double.NaN, 5, 6));
    assertThat(refusal(gaps, MATRIX)).contains("labels.npy: row 1, column 1 (from 0)");
    assertThat(labels(read(gaps.withMissingDropped(true), MATRIX)).get(0)).containsExactly(1, 5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"csr.npz", "csc.npz"})
  void aSparseMatrix(String name) throws IOException {
    Path written = Shared.root().resolve("java/io/src/test/resources/written");
    LoadedData data = READER.withLabels(written.resolve(name)).read(written.resolve("csr.npz"));
    double[][] rows = Samples.matrix(data);
    assertThat(labels(data)).hasSize(data.dataset().columns());
    assertThat(labels(data).get(1))
        .containsExactly(Arrays.stream(rows).mapToDouble(row -> row[2]).toArray());
  }

  @Test
  void theWrongNumberOfRowsGivesBothCounts() throws IOException {
    assertThat(refusal(withLabels(npy("2, 3", 1, 2, 3, 4, 5, 6)), MATRIX))
        .endsWith(
            "the matrix has 3 rows, but these labels of 3 targets have 2 rows; transpose them");
  }

  @Test
  void tagsInLibsvmText() throws IOException {
    LoadedData data = read(READER, "7 1:1\n10,7 2:1\n 1:2\n");
    assertThat(data.encoding().targets()).containsExactly("7", "10");
    assertThat(labels(data)).containsExactly(new double[] {1, 1, 0}, new double[] {0, 1, 0});
    List<LoadedData> later = new ArrayList<>();
    READER.readBlocks(source("10 1:1\n5 2:1\n"), data.encoding(), later::add);
    assertThat(labels(later.get(0))).containsExactly(new double[] {0, 0}, new double[] {1, 0});
    assertThat(refusal(READER, "1,2 1:1\n-1 1:2\n")).contains("line 2", "not a list of tags");
  }

  @Test
  void aFitterValidatesAndRefusesWhatNeedsOneTarget() throws IOException {
    ModelFitter fitter =
        ModelFitter.create().withReader(withLabels(npy("3, 2", 1.5, 9, 2.5, 8.5, 3.5, 9)));
    DataReader others =
        READER.withLabels(Files.write(folder.resolve("others.npy"), npy("2, 2", 4.5, 8, 0.5, 9.5)));
    FittedModel fitted =
        fitter
            .withValidation(source(npy("2, 1", 40, 0)), others)
            .withSearch(path -> path.withMultiples(1000, 1))
            .fit(source(MATRIX));
    assertThat(fitted.targetsFit().orElseThrow().targets().get(0).l2()).isEqualTo(1);
    assertThat(fitted.saved().model().targets()).containsExactly("0", "1");
    assertThatThrownBy(() -> fitter.withMostBytes(0).fit(source(MATRIX)))
        .hasMessageContaining("many targets need all the rows in memory");
    assertThatThrownBy(() -> fitter.withUpdatable(true).fit(source(MATRIX)))
        .hasMessageContaining("many targets cannot go with withUpdatable");
  }
}
