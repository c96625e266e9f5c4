package org.incnewton.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.incnewton.io.Samples.READER;
import static org.incnewton.io.Samples.matrix;
import static org.incnewton.io.Samples.read;
import static org.incnewton.io.Samples.refusal;

import com.github.luben.zstd.Zstd;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Files that other programs wrote give the rows of the clean CSV. write.py, beside them, made them.
 */
class WrittenFilesTest {
  static final Path FOLDER = Shared.root().resolve("java/io/src/test/resources/written");

  private static final DataReader MATRIX = READER.withLabels(FOLDER.resolve("y.npy"));

  private static byte[] bytes(String name) throws IOException {
    return Files.readAllBytes(FOLDER.resolve(name));
  }

  /** Read whole, through a cache, under the clean file's encoding, and from a gzipped pipe. */
  private static void assertSameRows(
      DataReader reader, String name, double[][] expected, Encoding encoding) throws IOException {
    Path file = FOLDER.resolve(name);
    LoadedData data = reader.read(file);
    assertThat(data.encoding().columnNames()).isEqualTo(encoding.columnNames());
    assertThat(matrix(data)).isDeepEqualTo(expected);
    try (StreamedData streamed = reader.withThreads(3).stream(DataSource.of(file))) {
      assertThat(matrix(streamed)).isDeepEqualTo(expected);
    }
    List<double[]> rows = new ArrayList<>();
    reader.readBlocks(DataSource.of(file), encoding, block -> rows.addAll(List.of(matrix(block))));
    assertThat(rows.toArray(double[][]::new)).isDeepEqualTo(expected);
    if (Files.isRegularFile(file)) {
      assertThat(matrix(read(reader, Samples.gzip(bytes(name))))).isDeepEqualTo(expected);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pandas.parquet",
        "pyarrow-gzip.parquet",
        "pyarrow-v2.parquet",
        "polars.parquet",
        "duckdb.parquet",
        "duckdb-v2.parquet",
        "partitioned",
        "spark",
        "pandas.xlsx",
        "openpyxl.xlsx",
        "libreoffice.xlsx",
        "clean.csv.bz2",
        "clean.csv.xz",
        "clean.csv.zst",
        "clean.tar.gz",
        "clean.zip"
      })
  void aTableGivesTheCleanRows(String name) throws IOException {
    LoadedData clean = read(READER, bytes("clean.csv"));
    assertThat(clean.encoding().columnNames())
        .containsExactly("x", "n", "day", "town=Köln", "town=Ulm am Fluss");
    DataReader reader = name.startsWith("openpyxl") ? READER.withSheet("data") : READER;
    assertSameRows(reader, name, matrix(clean), clean.encoding());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "csr.npz",
        "csc.npz",
        "coo.npz",
        "dense.npz",
        "fortran.npy",
        "bfloat16.safetensors",
        "both.safetensors"
      })
  void aMatrixGivesTheCleanRows(String name) throws IOException {
    double[][] clean = matrix(read(READER, bytes("matrix.csv")));
    DataReader reader = name.startsWith("both") ? READER.withLabels(FOLDER.resolve(name)) : MATRIX;
    Encoding encoding = MATRIX.scan(DataSource.of(FOLDER.resolve("fortran.npy")));
    assertSameRows(reader, name, clean, encoding);
  }

  /** As {@code numpy.savez(file, y=y, X=X)} stores them. */
  @Test
  void anArchiveMayHoldAMatrixAndItsLabels(@TempDir Path folder) throws IOException {
    Path both = folder.resolve("both.npz");
    try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(both))) {
      for (String name : List.of("y.npy", "fortran.npy")) {
        zip.putNextEntry(new ZipEntry(name));
        zip.write(bytes(name));
      }
    }
    assertThat(matrix(READER.withLabels(both).read(both)))
        .isDeepEqualTo(matrix(read(READER, bytes("matrix.csv"))));
  }

  @Test
  void aFolderOfPartsMayHoldWhatADesktopAdds(@TempDir Path folder) throws IOException {
    Files.copy(FOLDER.resolve("pandas.parquet"), folder.resolve("part.parquet"));
    for (String name : List.of("Thumbs.db", "desktop.ini", "LICENSE", "readme.txt")) {
      Files.writeString(folder.resolve(name), "no data");
    }
    assertThat(matrix(READER.read(folder))).isDeepEqualTo(matrix(read(READER, bytes("clean.csv"))));
  }

  @Test
  void readsEveryKindOfParquetColumn() throws IOException {
    DataReader dropping = READER.withMissingDropped(true);
    LoadedData clean = read(dropping.withCategorical(List.of("grade")), bytes("kinds.csv"));
    assertThat(clean.droppedRows()).isEqualTo(9);
    assertThat(clean.encoding().columnNames()).contains("v[2]", "grade=2", "flag=true", "inner.a");
    assertSameRows(
        dropping.withIgnored(List.of("ragged,tags")),
        "kinds.parquet",
        matrix(clean),
        clean.encoding());
    byte[] file = bytes("kinds.parquet");
    assertThat(refusal(READER.withFeatures(List.of("v")), file))
        .contains("data: row 4, column \"y\"", "missing");
    assertThat(refusal(dropping.withFeatures(List.of("ragged")), file))
        .contains("row 31, column \"ragged\"", "2 numbers");
    assertThat(refusal(dropping, file))
        .contains("\"tags\" cannot be read", "withIgnored(List.of(\"tags\"))");
  }

  @Test
  void readsOnlyTheUsedColumnsOfParquet() throws IOException {
    byte[] file = bytes("pandas.parquet");
    // The first column's pages come first.
    Arrays.fill(file, 4, 200, (byte) -1);
    assertThat(refusal(READER, file))
        .isEqualTo("data: the Parquet file is damaged or cut short, in column \"y\"");
    assertThat(read(READER.withTarget("x").withIgnored(List.of("y")), file).dataset().rows())
        .isEqualTo(150);
  }

  @Test
  void saysWhichSheetIsReadAndWhatASheetLacks() throws IOException {
    List<String> notes = new ArrayList<>();
    DataReader reader = READER.withNotes(notes::add);
    assertThat(read(reader, bytes("openpyxl.xlsx")).dataset().rows()).isEqualTo(150);
    assertThat(refusal(reader.withSheet("1"), bytes("openpyxl.xlsx"))).contains("The figures are");
    assertThat(notes)
        .anyMatch(note -> note.contains("withSheet chooses among \"Notes\", \"Data\""));
    assertThat(refusal(reader.withSheet("3"), bytes("openpyxl.xlsx")))
        .contains("the sheets are \"Notes\"");
    assertThat(refusal(reader.withSheet("1"), bytes("clean.csv"))).contains("withSheet is for");
    assertThat(refusal(reader, bytes("uncomputed.xlsx"))).contains("row 1 (line 4), column \"n\"");
    assertThat(notes).anyMatch(note -> note.contains("a formula has no stored value"));
  }

  @ParameterizedTest
  @CsvSource({"few.feather, Feather", "few.dta, Stata", "few.pkl, pickle", "dia.npz, tocsr()"})
  void namesWhatIsNotSupported(String name, String word) throws IOException {
    assertThat(refusal(READER, bytes(name))).startsWith("data: ").contains(word, "not supported");
  }

  @Test
  void refusesASecondGzipMemberThatIsCutShort() throws IOException {
    byte[] file = Files.readAllBytes(Shared.path("data/awkward/cut-second-member.csv.gz"));
    assertThat(refusal(READER, file)).isEqualTo("data: the gzip data is damaged or cut short");
    byte[] whole = Samples.gzip(bytes("clean.csv"));
    assertThat(read(READER, Arrays.copyOf(whole, whole.length + 512)).dataset().rows())
        .isEqualTo(150);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pandas.parquet",
        "pyarrow-v2.parquet",
        "kinds.parquet",
        "pandas.xlsx",
        "clean.csv.bz2",
        "clean.csv.xz",
        "clean.csv.zst",
        "clean.tar.gz",
        "clean.zip",
        "csr.npz",
        "both.safetensors"
      })
  void aDamagedFileIsReadOrNamed(String name) throws IOException {
    DataReader reader =
        name.matches(".*(npz|safetensors)")
            ? MATRIX
            : READER.withFeatures(List.of(name.startsWith("kinds") ? "v" : "x,n,town"));
    byte[] file = bytes(name);
    Random random = new Random(1);
    for (int attempt = 0; attempt < 12; attempt++) {
      assertThat(refusal(reader, Arrays.copyOf(file, file.length - 1 - attempt * file.length / 15)))
          .startsWith("data: ");
      byte[] changed = file.clone();
      changed[random.nextInt(file.length)] ^= (byte) (1 + random.nextInt(255));
      assertThat(refusal(reader, changed)).matches("(data: .*|\\(it was accepted\\))");
    }
  }

  @Test
  void takesOneTableFromAnArchiveOrAFolder(@TempDir Path folder) throws IOException {
    assertThat(read(READER, zip("README.md", "__MACOSX/._a.csv", "a.csv")).dataset().rows())
        .isEqualTo(150);
    assertThat(refusal(READER, zip("a.csv", "b.csv")))
        .contains("several files, \"a.csv\", \"b.csv\"");
    Files.write(folder.resolve("a.parquet"), bytes("polars.parquet"));
    Files.write(folder.resolve("b.parquet"), bytes("kinds.parquet"));
    assertThatThrownBy(() -> READER.read(folder))
        .hasMessageContainingAll("b.parquet", "lacks the column \"x\"");
    Files.write(folder.resolve("b.parquet"), new byte[0]);
    assertThatThrownBy(() -> READER.read(folder)).hasMessageContainingAll("b.parquet", "damaged");
  }

  private static byte[] zip(String... names) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(packed)) {
      for (String name : names) {
        out.putNextEntry(new ZipEntry(name));
        out.write(bytes("clean.csv"));
      }
    }
    return packed.toByteArray();
  }

  @Test
  void refusesWhatUnpacksWithoutBound() throws IOException {
    ByteArrayOutputStream bomb = new ByteArrayOutputStream();
    bomb.write(Zstd.compress("y,x,z\n".getBytes(UTF_8)));
    byte[] frame = Zstd.compress(("1,2," + "z".repeat(5_000) + "\n").repeat(2_000).getBytes(UTF_8));
    for (int copy = 0; copy < 100; copy++) {
      bomb.write(frame);
    }
    assertThat(refusal(READER.withIgnored(List.of("z")), bomb.toByteArray()))
        .isEqualTo("data: it unpacks to more than the limit of 2,000 times its size");
  }
}
