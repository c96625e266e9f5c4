package org.incnewton.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.incnewton.io.Samples.READER;
import static org.incnewton.io.Samples.matrix;
import static org.incnewton.io.Samples.matrixInBlocks;
import static org.incnewton.io.Samples.read;
import static org.incnewton.io.Samples.refusal;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LibsvmTest {
  @Test
  void readsEveryUsualForm() {
    LoadedData data =
        read(READER, "\ufeff1 qid:3  5:1 2:4 # note\r\n\r\n-1\r\n+1\t2:1e-1\t5:-2\r\n");
    assertThat(data.encoding().format()).isEqualTo(DataFormat.LIBSVM);
    assertThat(data.encoding().columnNames()).containsExactly("2", "5");
    assertThat(matrix(data)).isDeepEqualTo(new double[][] {{1, 4, 1}, {-1, 0, 0}, {1, 0.1, -2}});
  }

  @Test
  void anIndexMeansTheSameColumnInAnotherFile() throws IOException {
    Encoding encoding = read(READER, "1 0:1 2:3").encoding();
    assertThat(matrixInBlocks(READER, "1 2:3".getBytes(UTF_8), encoding))
        .isDeepEqualTo(new double[][] {{1, 0, 3}});
  }

  @Test
  void ignoresUnseenIndicesWithOneWarning() throws IOException {
    List<String> notes = new ArrayList<>();
    Encoding encoding = read(READER, "1 1:1 3:3").encoding();
    byte[] later = "1 2:5 3:7\n0 9:1\n".getBytes(UTF_8);
    assertThat(matrixInBlocks(READER.withNotes(notes::add), later, encoding))
        .isDeepEqualTo(new double[][] {{1, 0, 7}, {0, 0, 0}});
    assertThat(notes).singleElement().asString().contains("line 1", "index 2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1 2:1 3:1 2:5 | index 2 appears twice",
        "1 -2:1        | is negative",
        "1 3:abc       | \"abc\" is not a finite number",
        "1 3:nan       | \"nan\" is not a finite number",
        "-1,2 3:1      | a row has one label",
        "1 1:1 7       | not of the form index:value",
        "2:1           | no label",
        "1 99999999999999999999:1 | above the limit"
      })
  void namesTheLineOfAFault(String line, String cause) {
    assertThat(refusal(READER, "0 1:1\n\n" + line + "\n")).contains("data: line 3", cause);
    assertThat(refusal(READER, line + "\n")).contains("data: line 1", cause);
  }

  @Test
  void aHugeIndexCostsOneColumn() {
    assertThat(read(READER, "1 2000000000:1\n0 1:1").encoding().columnNames())
        .containsExactly("1", "2000000000");
  }
}
