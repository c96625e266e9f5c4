package org.incnewton.io.internal.excel;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.xml.stream.XMLStreamException;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.Content;
import org.incnewton.io.internal.bytes.ZipArchive;
import org.incnewton.io.internal.excel.BookParts.Sheet;
import org.incnewton.io.internal.table.ColumnNames;
import org.incnewton.io.internal.table.Line;
import org.incnewton.io.internal.table.SheetTable;
import org.incnewton.io.internal.table.TableSample;
import org.incnewton.io.internal.table.TableSource;
import org.incnewton.io.internal.text.Cells;

/** Chooses a sheet of an .xlsx file, and gives its rows as a table. */
public final class Workbook implements Closeable {
  /** Real sheets number each row and cell, so they pack to no less than a thirtieth. */
  private static final int EXPANSION = 100;

  private static final String MERGE = "mergeCell";

  private final ZipArchive zip;
  private final BookParts book;
  private final Origin origin;

  /** The entries that mention merged cells. */
  private final Set<String> merging = new HashSet<>();

  private final Deque<Xml> opened = new ArrayDeque<>();
  private @Nullable SheetRows rows;

  private Workbook(ZipArchive zip, Origin origin) throws IOException {
    this.zip = zip;
    this.origin = origin;
    double unpacked = zip.names().stream().mapToDouble(zip::size).sum();
    Limits.requireExpansionBelow(EXPANSION, zip.packedBytes(), unpacked, origin);
    for (String name : zip.names()) {
      check(name);
    }
    try {
      book = new BookParts(zip, origin);
    } catch (XMLStreamException | RuntimeException failure) {
      throw damaged(origin, failure);
    }
  }

  public static Workbook open(Content content, Origin origin) throws IOException {
    return new Workbook(content.zip(), origin);
  }

  /**
   * Goes through an entry, which is quick beside parsing XML and tests its checksum. The parser
   * holds a cell's text whole, so that is held to the limit of a line.
   */
  private void check(String name) throws IOException {
    byte[] bytes = new byte[1 << 16];
    long sinceTag = 0;
    String end = "";
    try (InputStream in = zip.open(name)) {
      for (int count; (count = in.readNBytes(bytes, 0, bytes.length)) > 0; ) {
        String text = end + new String(bytes, 0, count, StandardCharsets.ISO_8859_1);
        end = text.substring(Math.max(0, text.length() - MERGE.length()));
        if (text.contains(MERGE)) {
          merging.add(name);
        }
        sinceTag = text.contains("<") ? 0 : sinceTag + count;
        if (sinceTag > Limits.lineBytes() && name.startsWith("xl/worksheets/")) {
          throw origin.error("a cell is longer than " + Limits.describeLineLimit());
        }
      }
    }
  }

  private static InvalidInputException damaged(Origin origin, Exception cause) {
    return cause instanceof InvalidInputException named
        ? named
        : origin.error("the workbook is damaged, or is of a kind that is not supported", cause);
  }

  /** The table on the sheet that the options name, or else on the first that seems to hold one. */
  public TableSource table(ReadOptions options) {
    List<Sheet> sheets = book.sheets;
    if (options.sheet != null) {
      start(find(sheets, options.sheet), true);
    } else {
      List<Sheet> filled =
          sheets.stream().filter(sheet -> sheet.visible() && hasCells(sheet)).toList();
      Optional<Sheet> chosen =
          filled.stream()
              .filter(sheet -> filled.size() > 1 && hasTable(sheet))
              .findFirst()
              .or(() -> filled.stream().findFirst());
      if (filled.size() > 1) {
        List<String> names = filled.stream().map(Sheet::name).toList();
        origin.note(
            "the sheet "
                + Wording.quote(chosen.orElseThrow().name())
                + " is read; withSheet chooses among "
                + Wording.list(names));
      }
      chosen.ifPresent(sheet -> start(sheet, true));
    }
    return new SheetTable(this::next, options, origin);
  }

  private Sheet find(List<Sheet> sheets, String name) {
    List<String> names = sheets.stream().map(sheet -> Cells.clean(sheet.name())).toList();
    int index = new ColumnNames(names).find(name);
    if (index < 0 && name.matches("\\d{1,7}") && Integer.parseInt(name) <= names.size()) {
      index = Integer.parseInt(name) - 1;
    }
    if (index < 0) {
      throw origin.error(
          "withSheet names " + Wording.quote(name) + ", but the sheets are " + Wording.list(names));
    }
    return sheets.get(index);
  }

  private void start(Sheet sheet, boolean fillMerged) {
    try {
      close();
      MergedCells merged = new MergedCells();
      if (fillMerged && merging.contains(sheet.entry())) {
        merged.read(openXml(sheet), origin);
      }
      rows = new SheetRows(openXml(sheet), book, merged, origin);
    } catch (IOException | XMLStreamException | RuntimeException failure) {
      throw damaged(origin, failure);
    }
  }

  private Xml openXml(Sheet sheet) throws XMLStreamException {
    opened.push(new Xml(zip.open(sheet.entry())));
    return opened.element();
  }

  private boolean hasCells(Sheet sheet) {
    start(sheet, false);
    return next() != null;
  }

  /** Whether it has rows of several cells near its top, as a sheet of notes has not. */
  private boolean hasTable(Sheet sheet) {
    start(sheet, false);
    return Stream.generate(this::next)
            .limit(TableSample.ROWS)
            .takeWhile(Objects::nonNull)
            .filter(line -> line.filled() > 1)
            .limit(2)
            .count()
        == 2;
  }

  private @Nullable Line next() {
    try {
      return rows == null ? null : rows.next();
    } catch (XMLStreamException | RuntimeException failure) {
      throw damaged(origin, failure);
    }
  }

  @Override
  public void close() throws IOException {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }
}
