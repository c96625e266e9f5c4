package org.incnewton.io.internal.excel;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.Content;
import org.incnewton.io.internal.bytes.ZipArchive;
import org.incnewton.io.internal.table.ColumnNames;
import org.incnewton.io.internal.table.Line;
import org.incnewton.io.internal.table.SheetTable;
import org.incnewton.io.internal.table.TableSample;
import org.incnewton.io.internal.table.TableSource;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.Dates;

/**
 * Gives the rows of one sheet of an .xlsx file, with dates spelled out and formulas as their
 * values.
 */
public final class Workbook implements Closeable {
  /** Real sheets number each row and cell, so they pack to no less than a thirtieth. */
  private static final int EXPANSION = 100;

  /** The serial numbers of 1970-01-01, in a workbook that counts from 1900 and from 1904. */
  private static final int EPOCH_FROM_1900 = 25_569;

  private static final int EPOCH_FROM_1904 = 24_107;

  /** Excel counts a 29 February 1900, which there never was. */
  private static final int FALSE_LEAP_DAY = 60;

  private static final int LAST_DAY = 2_958_465;
  private static final Pattern BUILT_IN_DATE = Pattern.compile("1[4-7]|2[27-9]|3[0146]|5[0-8]");
  private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].");
  private static final Pattern DATE_PART = Pattern.compile("(?i)[yd]|mmm");

  private final ReadableWorkbook book;
  private final Origin origin;
  private final Map<Integer, Boolean> showsDate = new HashMap<>();
  private Iterator<Row> rows = Collections.emptyIterator();
  private long formulas;
  private boolean anyFormulaIsNotZero;

  /** Until one is, an empty formula was never computed; after that, it gave an empty text. */
  private boolean anyFormulaIsComputed;

  private Workbook(ReadableWorkbook book, Origin origin) {
    this.book = book;
    this.origin = origin;
  }

  public static Workbook open(Content content, Origin origin) throws IOException {
    ZipArchive zip = content.zip();
    // The library trusts the archive, so it is checked first. That is quick beside parsing XML.
    double unpacked = zip.names().stream().mapToDouble(zip::size).sum();
    Limits.requireExpansionBelow(EXPANSION, zip.packedBytes(), unpacked, origin);
    for (String name : zip.names()) {
      if (name.matches("(?i)xl/(sharedStrings|styles|workbook)\\d*\\.xml")) {
        Limits.requireRoomForPart(Wording.quote(name), zip.size(name), origin);
      } else if (name.startsWith("xl/worksheets/")) {
        requireShortCells(zip, name, origin);
        continue;
      }
      try (InputStream in = zip.open(name)) {
        in.transferTo(OutputStream.nullOutputStream());
      }
    }
    boolean hasStyles = zip.names().stream().anyMatch(name -> name.endsWith("styles.xml"));
    try {
      return new Workbook(
          new ReadableWorkbook(content.file().toFile(), new ReadingOptions(hasStyles, true)),
          origin);
    } catch (IOException | RuntimeException failure) {
      throw damaged(origin, failure);
    }
  }

  /** The library holds a cell's text whole, so it is held to the limit of a line. */
  private static void requireShortCells(ZipArchive zip, String name, Origin origin)
      throws IOException {
    byte[] bytes = new byte[1 << 16];
    long sinceTag = 0;
    try (InputStream in = zip.open(name)) {
      for (int count; (count = in.readNBytes(bytes, 0, bytes.length)) > 0; ) {
        boolean hasTag = new String(bytes, 0, count, StandardCharsets.ISO_8859_1).contains("<");
        sinceTag = hasTag ? 0 : sinceTag + count;
        if (sinceTag > Limits.lineBytes()) {
          throw origin.error("a cell is longer than " + Limits.describeLineLimit());
        }
      }
    }
  }

  private static InvalidInputException damaged(Origin origin, Exception cause) {
    return origin.error("the workbook is damaged, or is of a kind that is not supported", cause);
  }

  /** The table on the sheet that the options name, or else on the first that seems to hold one. */
  public TableSource table(ReadOptions options) {
    List<Sheet> sheets = book.getSheets().toList();
    if (options.sheet != null) {
      start(find(sheets, options.sheet));
    } else {
      List<Sheet> filled =
          sheets.stream()
              .filter(sheet -> sheet.getVisibility() == SheetVisibility.VISIBLE && hasCells(sheet))
              .toList();
      Optional<Sheet> chosen =
          filled.stream()
              .filter(sheet -> filled.size() > 1 && hasTable(sheet))
              .findFirst()
              .or(() -> filled.stream().findFirst());
      if (filled.size() > 1) {
        List<String> names = filled.stream().map(Sheet::getName).toList();
        origin.note(
            "the sheet "
                + Wording.quote(chosen.orElseThrow().getName())
                + " is read; withSheet chooses among "
                + Wording.list(names));
      }
      chosen.ifPresent(this::start);
    }
    return new SheetTable(this::next, options, origin);
  }

  private Sheet find(List<Sheet> sheets, String name) {
    List<String> names = sheets.stream().map(sheet -> Cells.clean(sheet.getName())).toList();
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

  private void start(Sheet sheet) {
    formulas = 0;
    anyFormulaIsNotZero = false;
    try {
      rows = sheet.openStream().iterator();
    } catch (IOException | RuntimeException failure) {
      throw damaged(origin, failure);
    }
  }

  private boolean hasCells(Sheet sheet) {
    start(sheet);
    return next() != null;
  }

  /** Whether it has rows of several cells near its top, as a sheet of notes has not. */
  private boolean hasTable(Sheet sheet) {
    start(sheet);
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
      while (rows.hasNext()) {
        Line line = line(rows.next());
        if (line.filled() > 0) {
          return line;
        }
      }
    } catch (RuntimeException failure) {
      throw damaged(origin, failure);
    }
    if (formulas > 1 && !anyFormulaIsNotZero) {
      origin.note(
          "every formula's stored value is 0; if a program wrote them, open the workbook in a spreadsheet and recalculate it");
    }
    return null;
  }

  private Line line(Row row) {
    List<String> cells = new ArrayList<>(row.getCellCount());
    double[] numbers = new double[row.getCellCount()];
    int width = 0;
    for (int column = 0; column < numbers.length; column++) {
      Cell cell = row.getCell(column);
      numbers[column] =
          cell != null && cell.getValue() instanceof BigDecimal value
              ? value.doubleValue()
              : Double.NaN;
      if (cell != null && cell.getType() == CellType.FORMULA) {
        formulas++;
        anyFormulaIsComputed |= cell.getValue() != null;
        anyFormulaIsNotZero |= numbers[column] != 0;
      }
      if (cell == null || !Double.isFinite(numbers[column])) {
        cells.add(cell == null ? "" : text(cell));
      } else if (isDate(cell) && numbers[column] >= 0 && numbers[column] <= LAST_DAY) {
        cells.add(Dates.format(daysSince1970(numbers[column])));
        numbers[column] = Double.NaN;
      } else {
        cells.add(Wording.plain(numbers[column]));
      }
      width = cells.get(column).isEmpty() ? width : column + 1;
    }
    return new Line(row.getRowNum(), 0, cells.subList(0, width), numbers);
  }

  private String text(Cell cell) {
    if (cell.getValue() instanceof Boolean value) {
      return value ? "TRUE" : "FALSE";
    }
    boolean empty = cell.getRawValue() == null || cell.getRawValue().isEmpty();
    if (empty && cell.getType() == CellType.FORMULA && !anyFormulaIsComputed) {
      origin.note(
          "a formula has no stored value, and counts as missing; if a program wrote it, open the workbook in a spreadsheet and save it");
    }
    return empty ? "" : Cells.clean(cell.getRawValue());
  }

  private boolean isDate(Cell cell) {
    Integer id = cell.getDataFormatId();
    String format = cell.getDataFormatString();
    return id != null
        && showsDate.computeIfAbsent(
            id,
            unused ->
                format == null
                    ? BUILT_IN_DATE.matcher(id.toString()).matches()
                    : DATE_PART.matcher(LITERAL.matcher(format).replaceAll("")).find());
  }

  private double daysSince1970(double serial) {
    if (book.isDate1904()) {
      return serial - EPOCH_FROM_1904;
    }
    return serial - EPOCH_FROM_1900 + (serial < FALSE_LEAP_DAY ? 1 : 0);
  }

  @Override
  public void close() throws IOException {
    book.close();
  }
}
