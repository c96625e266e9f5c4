package org.incnewton.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.incnewton.io.Samples.READER;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;

/** The rarer ways in which a workbook stores its cells. */
class WorkbookTest {
  private static final String HEADER = row(text("g"), text("y"));

  private static String row(String... cells) {
    return "<row>" + String.join("", cells) + "</row>";
  }

  private static String text(String text) {
    return "<c t='inlineStr'><is><t>" + text + "</t></is></c>";
  }

  private static String cell(String type, Object value) {
    return "<c t='" + type + "'><v>" + value + "</v></c>";
  }

  private static LoadedData read(String rows, String afterRows, String sharedTexts)
      throws IOException {
    Map<String, String> parts =
        Map.of(
            "[Content_Types].xml", "<Types/>",
            "xl/workbook.xml",
                "<x:workbook xmlns:x='strict' xmlns:r='r'><x:sheet name='S' r:id='a'/></x:workbook>",
            "xl/_rels/workbook.xml.rels",
                "<Relationships><Relationship Id='a' Type='r/worksheet' Target='worksheets/s.xml'/></Relationships>",
            "xl/sharedStrings.xml", "<sst>" + sharedTexts + "</sst>",
            "xl/worksheets/s.xml",
                "<worksheet><sheetData>" + rows + "</sheetData>" + afterRows + "</worksheet>");
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, String> part : new TreeMap<>(parts).entrySet()) {
        zip.putNextEntry(new ZipEntry(part.getKey()));
        zip.write(part.getValue().getBytes(UTF_8));
      }
    }
    return Samples.read(READER.withTarget("y"), bytes.toByteArray());
  }

  @Test
  void isoDatesAndTimes() throws IOException {
    String dates =
        row(cell("d", "1970-01-03"), cell("d", "06:00:00.000000000000"))
            + row(cell("d", "1970-01-04T12:00:00.00000000000000Z"), cell("d", "PT36H"));
    assertThat(Samples.matrix(read(HEADER + dates, "", "")))
        .isEqualTo(new double[][] {{0.25, 2}, {1.5, 3.5}});
  }

  @Test
  void aTextIsItsRunsWithoutTheirPronunciation() throws IOException {
    String shared =
        "<si><r><t>no</t></r><r><rPr><b/></rPr><t>rth_x000D_</t></r><rPh><t>n</t></rPh></si>";
    String rows =
        row(cell("s", 0), cell("n", 1))
            + row(text("north"), cell("n", 2))
            + row(text("east"), cell("n", 3));
    assertThat(read(HEADER + rows, "", shared).encoding().columnNames()).containsExactly("g=north");
  }

  @Test
  void codesStoredAsTextStayApart() throws IOException {
    String rows = row(text("250.1"), cell("n", 1)) + row(text("250.10"), cell("n", 2));
    assertThat(read(HEADER + rows, "", "").encoding().columnNames()).containsExactly("g=250.10");
    assertThat(read(HEADER + rows.replace("250.10", "3"), "", "").encoding().columnNames())
        .containsExactly("g");
  }

  @Test
  void cellsMergedDownFillTheirRowsButATallHeaderStaysOne() throws IOException {
    String rows =
        row(text("Title"))
            + HEADER
            + row("<c/><c/>")
            + row(cell("n", 7), cell("n", 1))
            + row("<c/>", cell("n", 2))
            + row(cell("n", 8), cell("n", 5));
    String merged =
        Stream.of("A4:A5", "A1:B1", "A2:A3", "B2:B3")
            .map(range -> "<mergeCell ref='" + range + "'/>")
            .collect(Collectors.joining());
    assertThat(Samples.matrix(read(rows, merged, "")))
        .isEqualTo(new double[][] {{1, 7}, {2, 7}, {5, 8}});
  }
}
