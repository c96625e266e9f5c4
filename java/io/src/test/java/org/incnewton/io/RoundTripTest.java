package org.incnewton.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.incnewton.io.Samples.READER;
import static org.incnewton.io.Samples.matrix;
import static org.incnewton.io.Samples.matrixInBlocks;
import static org.incnewton.io.Samples.read;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.incnewton.Family;
import org.incnewton.GlmModel;

/** What is written, in any of the ordinary ways, is read back bit for bit. */
class RoundTripTest {
  /** In sorted order, and each awkward for some way of saving. */
  private static final List<String> LEVELS =
      List.of("<script>", "=1+1", "a \"b\"", "c,d", "e;f", "g\th", "line\nbreak", "x|y", "été");

  private static double number(Random random) {
    return switch (random.nextInt(4)) {
      case 0 -> random.nextInt(200) - 100;
      case 1 -> random.nextGaussian();
      case 2 -> Math.scalb(random.nextDouble() - 0.5, random.nextInt(2000) - 1000);
      default -> 0;
    };
  }

  private static double[][] numbers(Random random, int rows, int columns) {
    double[][] numbers = new double[rows][];
    Arrays.setAll(
        numbers, row -> DoubleStream.generate(() -> number(random)).limit(columns).toArray());
    return numbers;
  }

  /** Now and then there are enough rows for several blocks. */
  private static int rows(Random random) {
    return LEVELS.size() + random.nextInt(random.nextInt(8) == 0 ? 12_000 : 40);
  }

  private static void assertReads(DataReader reader, byte[] file, double[][] expected)
      throws IOException {
    assertThat(Arrays.deepEquals(matrix(read(reader, file)), expected)).isTrue();
    Encoding scanned = reader.scan(Samples.source(file));
    assertThat(Arrays.deepEquals(matrixInBlocks(reader, file, scanned), expected)).isTrue();
  }

  @Property(tries = 120, seed = "1")
  void tables(@ForAll long seed, @ForAll @IntRange(min = 1, max = 4) int threads)
      throws IOException {
    Random random = new Random(seed);
    String separator = List.of(",", ";", "\t", "|").get(random.nextInt(4));
    String lineEnd = List.of("\n", "\r\n", "\r").get(random.nextInt(3));
    char mark = random.nextBoolean() ? '.' : ',';
    boolean quoteAll = random.nextBoolean();
    double[][] rows = numbers(random, rows(random), 3 + LEVELS.size());
    StringBuilder text = new StringBuilder(String.join(separator, "y", "a", "b", "kind") + lineEnd);
    for (int row = 0; row < rows.length; row++) {
      int level = row < LEVELS.size() ? row : random.nextInt(LEVELS.size());
      Arrays.fill(rows[row], 3, rows[row].length, 0);
      rows[row][3 + level] = 1;
      List<String> cells = new ArrayList<>();
      Arrays.stream(rows[row], 0, 3).forEach(x -> cells.add(Double.toString(x).replace('.', mark)));
      cells.add(LEVELS.get(level));
      cells.replaceAll(
          cell ->
              quoteAll || cell.contains(separator) || cell.matches("(?s).*[\"\n].*")
                  ? '"' + cell.replace("\"", "\"\"") + '"'
                  : cell);
      text.append(String.join(separator, cells)).append(lineEnd);
    }
    String charset = List.of("UTF-8", "UTF-16", "UTF-16LE", "windows-1252").get(random.nextInt(4));
    byte[] file = text.toString().getBytes(Charset.forName(charset));
    DataReader reader =
        READER
            .withThreads(threads)
            .withReferenceLevels(ReferenceLevels.NONE)
            .withCategorical(List.of("kind"));
    assertReads(reader, random.nextBoolean() ? file : Samples.gzip(file), rows);
  }

  @Property(tries = 60, seed = "2")
  void libsvm(@ForAll long seed, @ForAll @IntRange(min = 1, max = 4) int threads)
      throws IOException {
    Random random = new Random(seed);
    double[][] rows = numbers(random, rows(random), 2 + random.nextInt(6));
    long step = 1 + random.nextInt(random.nextBoolean() ? 3 : Integer.MAX_VALUE);
    StringBuilder text = new StringBuilder();
    for (double[] row : rows) {
      text.append(row[0]);
      for (int column = row.length - 1; column > 0; column--) {
        if (row[column] != 0 || row == rows[0]) {
          text.append(' ').append((column - 1) * step).append(':').append(row[column]);
        }
      }
      text.append(random.nextBoolean() ? "\n" : " \r\n");
    }
    assertReads(READER.withThreads(threads), text.toString().getBytes(UTF_8), rows);
  }

  @Property(tries = 40, seed = "3")
  void npy(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    int columns = 1 + random.nextInt(9);
    double[][] rows = numbers(random, rows(random), 1 + columns);
    double[] y = Arrays.stream(rows).mapToDouble(row -> row[0]).toArray();
    double[] x = Arrays.stream(rows).flatMapToDouble(row -> Arrays.stream(row).skip(1)).toArray();
    Path labels =
        Files.write(Files.createTempFile("labels", ".npy"), Samples.npy(y.length + ",", y));
    try {
      assertReads(READER.withLabels(labels), Samples.npy(y.length + ", " + columns, x), rows);
    } finally {
      Files.delete(labels);
    }
  }

  @Property(tries = 60, seed = "4")
  void modelFiles(@ForAll long seed, @ForAll boolean table) throws IOException {
    Random random = new Random(seed);
    String text = table ? "y,\"é\"\"\\\",k\n1,2,<b>\n3,4,\"x\ny\"\n" : "1 0:1 4000000000:2\n";
    Encoding encoding = read(READER, text).encoding();
    String name = Family.names().get(random.nextInt(Family.names().size()));
    Family family = Family.named(name, 1.01 + 0.9 * random.nextDouble());
    int outputs = name.equals("multinomial") ? 3 : 1;
    double[] classes =
        Arrays.copyOf(new double[] {-1, 0.5, 7}, family.classifies() ? Math.max(2, outputs) : 0);
    GlmModel model =
        GlmModel.of(family, classes, numbers(random, 1, outputs)[0], numbers(random, outputs, 2));
    Path file = Files.createTempFile("model", ".json");
    try {
      SavedModel.of(model, encoding).write(file);
      SavedModel back = SavedModel.read(file);
      assertThat(back.model().family()).isEqualTo(family);
      assertThat(back.model().classes()).containsExactly(classes);
      for (int output = 0; output < outputs; output++) {
        assertThat(back.model().intercept(output)).isEqualTo(model.intercept(output));
        assertThat(back.model().coefficients(output)).containsExactly(model.coefficients(output));
      }
      assertThat(back.encoding().columnNames()).isEqualTo(encoding.columnNames());
      assertThat(matrixInBlocks(READER, text.getBytes(UTF_8), back.encoding()))
          .isDeepEqualTo(matrix(read(READER, text)));
    } finally {
      Files.delete(file);
    }
  }
}
