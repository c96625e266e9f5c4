package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.incnewton.io.Samples.READER;
import static org.incnewton.io.Samples.npy;
import static org.incnewton.io.Samples.read;
import static org.incnewton.io.Samples.refusal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The limits that docs/formats.md states. */
class LimitsTest {
  @Test
  void refusesALineThatNeverEnds() {
    InputStream endless =
        new InputStream() {
          @Override
          public int read() {
            return '1';
          }

          @Override
          public int read(byte[] bytes, int offset, int length) {
            Arrays.fill(bytes, offset, offset + length, (byte) '1');
            return length;
          }
        };
    assertThatThrownBy(() -> READER.read(DataSource.of(endless, "data")))
        .hasMessage("data: line 1: the line is longer than the limit of 64,000,000 characters");
  }

  @Test
  void takesManyColumnsAndRefusesTooMany() {
    DataReader reader = READER.withTarget("1").withHeader(false);
    assertThat(read(reader, ("1" + ",2".repeat(50_000) + "\n").repeat(3)).dataset().columns())
        .isEqualTo(50_000);
    assertThat(refusal(reader, "1" + ",2".repeat(1_000_000)))
        .contains("limit of 1,000,000 columns");
  }

  @Test
  void refusesTooManyLevels() {
    StringBuilder table = new StringBuilder("y,id\n");
    for (int row = 0; row <= 1_000_000; row++) {
      table.append("1,k").append(row).append('\n');
    }
    assertThat(refusal(READER.withCategorical(List.of("id")), table.toString()))
        .contains("limit of 1,000,000 levels", "withIgnored(List.of(\"id\"))");
  }

  @Test
  void checksTheHeapBeforeReadingAMatrix(@TempDir Path folder) throws IOException {
    Path labels = Files.write(folder.resolve("y.npy"), npy("1000000000,"));
    assertThatThrownBy(() -> read(READER.withLabels(labels), npy("1000000000, 100000")))
        .isInstanceOf(DataTooLargeException.class)
        .hasMessageContaining("-Xmx");
  }
}
