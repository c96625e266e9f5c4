package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.incnewton.io.Samples.READER;
import static org.incnewton.io.Samples.matrix;
import static org.incnewton.io.Samples.matrixInBlocks;
import static org.incnewton.io.Samples.npy;
import static org.incnewton.io.Samples.read;
import static org.incnewton.io.Samples.refusal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.Collectors;
import org.incnewton.InvalidInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NpyTest {
  @TempDir Path folder;

  private DataReader labelled(byte[] labels) throws IOException {
    return READER.withLabels(Files.write(folder.resolve("y.npy"), labels));
  }

  @ParameterizedTest
  @CsvSource({
    "<f8, 000000000000f83f00000000000000c0, 1.5, -2",
    ">f4, 3fc00000c0000000, 1.5, -2",
    "<f2, 003e00c0, 1.5, -2",
    "<i8, 0300000000000000feffffffffffffff, 3, -2",
    "<u4, 03000000feffffff, 3, 4294967294",
    ">i2, 0003fffe, 3, -2",
    "|u1, 03fe, 3, 254",
    "|b1, 0100, 1, 0"
  })
  void readsEachElementType(String type, String hex, double first, double second)
      throws IOException {
    byte[] file = npy(type, false, "1, 2", HexFormat.of().parseHex(hex));
    LoadedData data = read(labelled(npy("1,", 7)), file);
    assertThat(data.encoding().columnNames()).containsExactly("0", "1");
    assertThat(matrix(data)).isDeepEqualTo(new double[][] {{7, first, second}});
  }

  @Test
  void readsFortranOrderAndTextLabels() throws IOException {
    DataReader reader = labelled(npy("|S2", false, "2,", new byte[] {'z', 0, 'a', 'b'}));
    LoadedData data = read(reader, npy("|i1", true, "2, 3", new byte[] {1, 4, 2, 5, 3, 6}));
    assertThat(data.encoding().textLabels()).containsExactly("ab", "z");
    assertThat(matrix(data)).isDeepEqualTo(new double[][] {{1, 1, 2, 3}, {0, 4, 5, 6}});
  }

  @Test
  void refusesOrDropsNaN() throws IOException {
    DataReader reader = labelled(npy("2,", 0, 1));
    byte[] file = npy("2, 2", 1, 2, 3, Double.NaN);
    assertThat(refusal(reader, file))
        .contains("row 1, column 1 (from 0)", "withMissingDropped(true)");
    assertThat(matrix(read(reader.withMissingDropped(true), file)))
        .isDeepEqualTo(new double[][] {{0, 1, 2}});
  }

  @Test
  void namesTheLabelsWhenTheirGzipIsCutShort() throws IOException {
    byte[] packed = Samples.gzip(npy("2,", 0, 1));
    for (int length : new int[] {5, packed.length / 2}) {
      assertThat(refusal(labelled(Arrays.copyOf(packed, length)), npy("2, 1", 1, 2)))
          .contains("y.npy: the gzip data is damaged or cut short");
    }
  }

  @Test
  void refusesWhatIsNoMatrix() throws IOException {
    DataReader reader = labelled(npy("2,", 0, 1));
    assertThat(refusal(READER, npy("2, 1", 1, 2))).contains("withLabels");
    assertThat(refusal(reader, npy("3, 1", 1, 2, 3))).contains("y.npy", "needs 3 labels");
    assertThat(refusal(reader, npy("2, 2", 1, 2, 3))).contains("cut short");
    assertThat(refusal(reader, npy("2, 1", 1, 2, 3))).contains("goes on after");
    assertThat(refusal(reader, npy("2, 1, 1", 1, 2))).contains("3 dimensions");
    assertThat(refusal(reader, npy("|O", false, "2, 1", new byte[16])))
        .contains("no plain numbers");
  }

  @Test
  void aNumberIsMatchedWithTextLabelsByItsSpellingAndNotByPosition() throws IOException {
    byte[] file = npy("2, 1", 5, 6);
    Encoding texts =
        read(labelled(npy("|S1", false, "2,", new byte[] {'1', '2'})), file).encoding();
    assertThat(matrixInBlocks(labelled(npy("2,", 2, 1)), file, texts))
        .isDeepEqualTo(new double[][] {{1, 5}, {0, 6}});
    DataReader others = labelled(npy("2,", 1, 0)).withMissingDropped(true);
    assertThatThrownBy(() -> matrixInBlocks(others, file, texts))
        .hasMessageContaining("row 1 (from 0): \"0\" is not one of the model's labels");
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void labelsThatCannotBeReadTwiceAreRefused() {
    assertThat(refusal(READER.withLabels(Path.of("/dev/null")), npy("1, 1", 5)))
        .contains("/dev/null", "not a pipe");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '\'',
      value = {
        "1.0e+00/0/1/ # 1 0 1",
        "label/tabby cat/dog/tabby cat # tabby cat dog tabby cat",
        ",0/0,b/1,a/2,b/ # b a b",
        "\"\",\"x\"/\"1\",\"b, c\"/\"2\",\"a\"/\"3\",\"a\" # b, c a a",
        "0/1/0/1 # needs 3 labels, one to a line, but this file has 4",
        "a/b/a/b # needs 3 labels",
        "1/2x/3 # row 1 (from 0): \"2x\" is not a number",
        "1,a/2,b/3,a # several columns"
      })
  void labelsInATextFile(String lines, String expected, @TempDir Path place) throws IOException {
    Path labels =
        Files.writeString(place.resolve("labels.txt"), "\ufeff" + lines.replace("/", "\r\n"));
    String found;
    try {
      LoadedData data =
          Samples.read(Samples.READER.withLabels(labels), Samples.npy("3, 1", 1, 2, 3));
      found =
          Arrays.stream(Samples.matrix(data))
              .map(row -> data.encoding().labelName(row[0]))
              .collect(Collectors.joining(" "));
    } catch (InvalidInputException refusal) {
      found = refusal.getMessage();
    }
    assertThat(found).contains(expected);
  }

  @Test
  void classNamesAsObjectsGetAdvice(@TempDir Path place) throws IOException {
    Path labels = Files.write(place.resolve("y.npy"), Samples.npy("|O", false, "1,", new byte[8]));
    assertThat(Samples.refusal(Samples.READER.withLabels(labels), Samples.npy("1, 1", 1)))
        .contains("astype(str)");
  }
}
