package org.incnewton.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.incnewton.io.Samples.READER;
import static org.incnewton.io.Samples.source;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.incnewton.Glm;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The cache must give back every bit of what was parsed. */
class StreamedDataTest {
  private static final int ROWS = 60_000;

  private final Random random = new Random(1);

  private static String lines(String header, IntFunction<String> line) {
    return header + IntStream.range(0, ROWS).mapToObj(line).collect(Collectors.joining("\n"));
  }

  /** Long runs of each form that the cache stores in its own way. */
  private String number(int row) {
    return switch (row / 10_000) {
      case 0 -> "" + random.nextInt(-128, 128);
      case 1 -> "" + random.nextInt(-32_768, 32_768) / 100.0;
      case 2 -> "" + random.nextInt() / 1e9;
      case 3 -> "" + (double) random.nextFloat();
      case 4 -> "" + (random.nextInt() * 1000L);
      default -> "" + random.nextGaussian() * 1e-200;
    };
  }

  private static void assertCachedAsRead(DataReader reader, byte[] file) throws IOException {
    LoadedData whole = Samples.read(reader, file);
    for (long held : new long[] {0, 1 << 20}) {
      try (StreamedData data = reader.stream(source(file), held)) {
        assertThat(data.inMemory()).isEmpty();
        assertThat(data.rows()).isEqualTo(whole.dataset().rows());
        assertThat(data.droppedRows()).isEqualTo(whole.droppedRows());
        assertThat(data.encoding().columnNames()).isEqualTo(whole.encoding().columnNames());
        assertThat(Samples.matrix(data)).isDeepEqualTo(Samples.matrix(whole));
      }
    }
  }

  @Test
  void tables() throws IOException {
    String numbers = lines("a,y,b\n", i -> number(i) + "," + i % 5 + "," + number(i));
    assertCachedAsRead(READER, numbers.getBytes(UTF_8));
    String mixed =
        lines(
            "a,kind,y\n",
            i ->
                (i % 999 == 5 ? "NA" : number(i))
                    + ",é😀"
                    + i / 9000
                    + (i % 3 == 0 ? ",yes" : ",no"));
    assertCachedAsRead(READER.withMissingDropped(true), Samples.gzip(mixed.getBytes(UTF_8)));
  }

  @Test
  void libsvm() throws IOException {
    String text = lines("", i -> i % 2 + " " + i / 9000 + ":" + number(i) + " 9000000000:1");
    assertCachedAsRead(READER, text.getBytes(UTF_8));
  }

  @Test
  void npy(@TempDir Path folder) throws IOException {
    Path labels = folder.resolve("y.npy");
    Files.write(labels, Samples.npy(ROWS + ",", random.doubles(ROWS).toArray()));
    double[] values = random.doubles(3 * ROWS).toArray();
    values[100_000] = Double.NaN;
    DataReader reader = READER.withLabels(labels).withMissingDropped(true);
    assertCachedAsRead(reader, Samples.npy(ROWS + ", 3", values));
  }

  @Test
  void smallFilesMayStayInMemory() throws IOException {
    try (StreamedData data = READER.stream(source("x,y\n1,2\n3,5\n"), 1 << 20)) {
      assertThat(data.inMemory()).isPresent();
      assertThat(Samples.matrix(data)).isDeepEqualTo(new double[][] {{2, 1}, {5, 3}});
    }
  }

  @Test
  void aFitNamesTheFilesOwnRow() throws IOException {
    String table = lines("x,y\n\n", i -> i + (i == 55_555 ? ",-1" : ",2"));
    String libsvm = lines("# note\n", i -> (i == 55_555 ? -1 : 2) + " 1:1 2:1 3:1 4:" + i);
    for (String text : new String[] {table, libsvm}) {
      try (StreamedData data = READER.stream(source(text))) {
        assertThatThrownBy(() -> Glm.poisson().fit(data.blocks()))
            .hasMessageStartingWith("data: row 55556 (line 5555");
      }
    }
  }
}
