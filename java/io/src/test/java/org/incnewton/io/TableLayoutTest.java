package org.incnewton.io;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.incnewton.io.Samples.READER;
import static org.incnewton.io.Samples.gzip;
import static org.incnewton.io.Samples.matrix;
import static org.incnewton.io.Samples.read;
import static org.incnewton.io.Samples.refusal;
import static org.junit.jupiter.api.Named.named;

import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** However a table was saved, the same rows come out. */
class TableLayoutTest {
  private static final DataReader PAID = READER.withTarget("paid");
  private static final String CLEAN =
      """
      paid,größe,town
      yes,1.5,Köln
      no,-2.25,Bonn
      no,30,Köln
      yes,0.5,Bonn
      """;
  private static final double[][] ROWS = {{1, 1.5, 1}, {0, -2.25, 0}, {0, 30, 1}, {1, 0.5, 0}};

  static Stream<Named<byte[]>> resaved() throws IOException {
    String european = CLEAN.replace(',', ';').replace('.', ',');
    byte[] bytes = CLEAN.getBytes(UTF_8);
    byte[] head = gzip(Arrays.copyOf(bytes, 30));
    byte[] tail = gzip(Arrays.copyOfRange(bytes, 30, bytes.length));
    byte[] joined = Arrays.copyOf(head, head.length + tail.length);
    System.arraycopy(tail, 0, joined, head.length, tail.length);
    return Stream.of(
        text("clean", CLEAN),
        text("semicolons and decimal commas", european),
        text("quoted decimal commas", CLEAN.replaceAll("(-?\\d+)\\.(\\d+)", "\"$1,$2\"")),
        text("tabs", CLEAN.replace(',', '\t')),
        text("bars", CLEAN.replace(',', '|')),
        text("runs of spaces", CLEAN.replace(",", "   ")),
        text("CR LF", CLEAN.replace("\n", "\r\n")),
        text("CR", CLEAN.replace("\n", "\r")),
        text("no last line end", CLEAN.strip()),
        text("byte-order mark", "\ufeff" + CLEAN),
        text("Excel's hint", "sep=;\n" + european),
        text("title", "Payments, by town\nMarch\n\n" + CLEAN),
        text("padded title", "Payments,,\n,,\n" + CLEAN),
        text("comments", "# made by a script\n" + CLEAN + "# the end\n"),
        text("empty rows", CLEAN.replace("Bonn\n", "Bonn\n\n,,\n")),
        text("padded cells", CLEAN.replace(",", " ,  ")),
        text("all quoted", CLEAN.replaceAll("[^,\n]+", "\"$0\"")),
        text("padding around quotes", CLEAN.replaceAll("[^,\n]+", " \"$0\" ")),
        text("trailing separators", CLEAN.replace("\n", ",\n")),
        text("totals", CLEAN + "Total,29.75,\n"),
        text("decomposed accents", CLEAN.replace("ö", "o\u0308")),
        text("row names", "," + CLEAN.replaceAll("\n(?=.)", "\n7,")),
        named("UTF-16LE", ("\ufeff" + CLEAN).getBytes(UTF_16LE)),
        named("UTF-16BE without a mark", CLEAN.getBytes(UTF_16BE)),
        named("Windows-1252", european.getBytes(Charset.forName("windows-1252"))),
        named("gzip", gzip(bytes)),
        named("two gzip members", joined));
  }

  private static Named<byte[]> text(String name, String text) {
    return named(name, text.getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("resaved")
  void givesTheSameRows(byte[] file) {
    LoadedData data = read(PAID, file);
    assertThat(data.encoding().columnNames()).containsExactly("größe", "town=Köln");
    assertThat(data.encoding().textLabels()).containsExactly("no", "yes");
    assertThat(matrix(data)).isDeepEqualTo(ROWS);
  }

  @Test
  void readsAFileWithNoHeaderAndSaysSo() {
    List<String> notes = new ArrayList<>();
    String body = CLEAN.substring(CLEAN.indexOf('\n') + 1);
    LoadedData data = read(READER.withTarget("1").withNotes(notes::add), body);
    assertThat(data.encoding().columnNames()).containsExactly("column2", "column3=Köln");
    assertThat(matrix(data)).isDeepEqualTo(ROWS);
    assertThat(notes)
        .singleElement()
        .asString()
        .contains("line 1 is read as data", "withHeader(true)");
  }

  @Test
  void asksWhetherAnAmbiguousFirstRowIsAHeader() {
    String table = "0,1,2\n5,6,7\n8,9,4\n";
    DataReader reader = READER.withTarget("3");
    assertThat(refusal(reader, table)).contains("line 1", "withHeader(true) or withHeader(false)");
    assertThat(matrix(read(reader.withHeader(false), table))).hasDimensions(3, 3);
    assertThat(matrix(read(reader.withHeader(true), table))).hasDimensions(2, 3);
  }

  @Test
  void asksWhatAnAmbiguousCommaMeans() {
    String table = "y;x\n1;1,234\n2;5,678\n";
    assertThat(refusal(READER, table))
        .contains("\"1,234\" can be read two ways", "withDecimalMark");
    assertThat(matrix(read(READER.withDecimalMark(','), table))[0][1]).isEqualTo(1.234);
    assertThat(matrix(read(READER.withDecimalMark('.'), table))[0][1]).isEqualTo(1234);
  }

  @Test
  void obeysOverrides() {
    Charset japanese = Charset.forName("Shift_JIS");
    byte[] table = "y~値\n9~9\ny~値\n1~2\n".getBytes(japanese);
    LoadedData data =
        read(READER.withCharset(japanese).withSeparator('~').withSkippedLines(2), table);
    assertThat(data.encoding().columnNames()).containsExactly("値");
    assertThat(matrix(data)).isDeepEqualTo(new double[][] {{1, 2}});
  }

  @Test
  void refusesWhatIsNoTable() throws IOException {
    byte[] packed = gzip(CLEAN.getBytes(UTF_8));
    assertThat(refusal(PAID, Arrays.copyOf(packed, packed.length - 12))).contains("cut short");
    assertThat(refusal(PAID, "PK\3\4 and so on")).contains("zip data is damaged");
    assertThat(refusal(PAID, "")).contains("no rows");
    assertThat(refusal(PAID, "paid,x\n")).contains("no rows");
    assertThat(refusal(PAID, CLEAN + "no,1,\"Ulm\nyes,2,Bonn\n"))
        .contains("line 6", "never closed");
    assertThat(refusal(PAID, CLEAN + "no,1\n")).contains("row 5 (line 6)", "2 cells", "3 columns");
    assertThat(refusal(PAID, CLEAN + "no,1,Ulm,4\n")).contains("row 5 (line 6)", "4 cells");
  }
}
