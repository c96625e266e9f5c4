package org.incnewton.io.internal.table;

import de.siegmar.fastcsv.reader.CsvReader;
import java.io.CharArrayReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.TableBlock.Fault;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TablePlan.WhenMissing;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.NumberParser;
import org.incnewton.io.internal.text.TextChunks.Chunk;

/** Parses one piece of a table straight into columns of numbers and codes. */
public final class TableParser extends CellHandler {
  private final TablePlan plan;
  private final Kind[] kinds;
  private final int[] placesInRow;
  private final NumberParser numberParser;
  private final double[] numbersMeaningMissing;
  private final TextCodes[] textCodes;
  private final TableBlock block;
  private final long firstLine;

  // The record in hand. Its faults wait for its end, since a blank or ragged one is another matter.
  private int row;
  private double[] denseRow;
  private int lastFilled = -1;
  private boolean startsWithHash;
  private @Nullable Cell missing;
  private @Nullable Cell unreadable;

  private record Cell(int column, String text) {}

  private TableParser(Chunk chunk, TablePlan plan, NumberParser numberParser) {
    super(plan.layout.separator());
    this.plan = plan;
    this.numberParser = numberParser.forAnotherThread();
    kinds = plan.kinds;
    firstLine = chunk.firstLine();
    placesInRow = plan.placesInRow;
    denseRow = new double[plan.rowLength];
    numbersMeaningMissing =
        plan.missingValues.stream()
            .mapToDouble(this.numberParser::parse)
            .filter(Double::isFinite)
            .toArray();
    // A row takes at least a character for each column it needs, however many blank lines there
    // are.
    int capacity = Math.min(chunk.lines(), chunk.length() / Math.max(1, neededWidth(kinds))) + 2;
    double[][] numbers = new double[kinds.length][];
    int[][] codes = new int[kinds.length][];
    List<List<String>> texts = new ArrayList<>(kinds.length);
    textCodes = new TextCodes[kinds.length];
    for (int column = 0; column < kinds.length; column++) {
      boolean isText = kinds[column] == Kind.TEXT;
      boolean byColumn = kinds[column] == Kind.NUMBER && placesInRow[column] < 0;
      numbers[column] = byColumn ? new double[capacity] : TableBlock.NO_NUMBERS;
      codes[column] = isText ? new int[capacity] : TableBlock.NO_CODES;
      if (isText) {
        textCodes[column] = new TextCodes(plan.missingValues);
      }
      texts.add(isText ? textCodes[column].texts() : List.of());
    }
    block = new TableBlock(numbers, codes, texts);
  }

  public static TableBlock parse(Chunk chunk, TablePlan plan, NumberParser numberParser) {
    TableParser parser = new TableParser(chunk, plan, numberParser);
    char separator = plan.layout.separator();
    if (chunk.quoted() || separator == ' ' || numberParser.uses(separator)) {
      parser.parse(CsvReader.builder(), new CharArrayReader(chunk.text(), 0, chunk.length()));
    } else {
      parser.splitUnquoted(chunk.text(), chunk.length(), separator);
    }
    return parser.block;
  }

  /**
   * Text without quotes needs no CSV library, and a number can then be read in the same pass that
   * finds its end. That halves the time for a large numeric file.
   */
  private void splitUnquoted(char[] text, int length, char separator) {
    int next = 0;
    for (long line = 0; next < length && block.fault == null; line++) {
      int end = splitLine(text, next, separator, line);
      boolean crLf = text[end] == '\r' && text[end + 1] == '\n';
      next = end + (crLf ? 2 : 1);
    }
  }

  /** Returns where the line ends. */
  private int splitLine(char[] text, int from, char separator, long line) {
    int width = 0;
    int end = from - 1;
    do {
      end = splitCell(width++, text, end + 1, separator);
    } while (text[end] == separator);
    endRecord(line, width);
    return end;
  }

  /** Returns where the cell ends. */
  private int splitCell(int column, char[] text, int from, char separator) {
    int end = from;
    if (column < kinds.length
        && kinds[column] == Kind.NUMBER
        && numbersMeaningMissing.length == 0) {
      double value = numberParser.parsePrefix(text, from);
      end = numberParser.end();
      if (endsCell(text[end], separator) && Double.isFinite(value)) {
        lastFilled = column;
        store(column, value);
        return end;
      }
    }
    while (!endsCell(text[end], separator)) {
      end++;
    }
    cell(column, text, from, end);
    return end;
  }

  private static boolean endsCell(char c, char separator) {
    return c == separator || c == '\n' || c == '\r';
  }

  private void store(int column, double value) {
    int place = placesInRow[column];
    if (place >= 0) {
      denseRow[place] = value;
    } else {
      block.numbers[column][row] = value;
    }
  }

  private static int neededWidth(Kind[] kinds) {
    int width = kinds.length;
    while (width > 0 && kinds[width - 1] == Kind.SKIP) {
      width--;
    }
    return width;
  }

  @Override
  void cell(int column, char[] text, int from, int to) {
    int start = Cells.skipPadding(text, from, to);
    int end = Cells.trimPadding(text, start, to);
    if (start < end) {
      lastFilled = column;
      startsWithHash |= column == 0 && text[start] == '#';
    }
    Kind kind = column < kinds.length ? kinds[column] : Kind.SKIP;
    if (kind == Kind.NUMBER) {
      double value = numberParser.parsePlain(text, start, end);
      boolean usual = Double.isFinite(value) && numbersMeaningMissing.length == 0;
      store(column, usual ? value : unusual(column, Cells.clean(text, start, end)));
    } else if (kind == Kind.TEXT) {
      int code = start < end ? textCodes[column].code(text, start, end) : TableBlock.MISSING;
      block.codes[column][row] = code;
      if (code == TableBlock.MISSING) {
        noteMissing(column, Cells.clean(text, start, end));
      }
    }
  }

  private double unusual(int column, String cell) {
    double value = numberParser.parse(cell);
    boolean isMissing = cell.isEmpty() || plan.missingValues.contains(cell);
    for (double sentinel : numbersMeaningMissing) {
      isMissing |= value == sentinel;
    }
    if (isMissing) {
      noteMissing(column, cell);
    } else if (Double.isFinite(value)) {
      return value;
    } else if (unreadable == null && !plan.optional.get(column)) {
      unreadable = new Cell(column, cell);
    }
    return Double.NaN;
  }

  private void noteMissing(int column, String cell) {
    if (missing == null && !plan.optional.get(column)) {
      missing = new Cell(column, cell);
    }
  }

  @Override
  boolean endRecord(long line, int width) {
    boolean isComment = startsWithHash && width == 1 && kinds.length > 1;
    boolean spellsOutCells = width >= kinds.length && (width > 1 || hasQuotes());
    if ((lastFilled >= 0 && !isComment) || (plan.keepsEmptyRows && spellsOutCells)) {
      block.rowsRead++;
      block.fault = findFault(firstLine + line, width);
      if (block.fault == null && (missing == null || plan.whenMissing == WhenMissing.MARK)) {
        if (missing != null) {
          block.incomplete.set(row);
          Arrays.fill(denseRow, 0);
        }
        if (denseRow.length > 0) {
          block.denseRows.add(denseRow);
          denseRow = new double[denseRow.length];
        }
        block.places.add(block.rowsRead, firstLine + line);
        row++;
      }
    }
    lastFilled = -1;
    startsWithHash = false;
    missing = null;
    unreadable = null;
    return block.fault == null;
  }

  private @Nullable Fault findFault(long line, int width) {
    if (lastFilled >= kinds.length || (width < kinds.length && !onlyBlanksFrom(width))) {
      String problem = "it has " + Wording.count(width, "cell") + ", but the table has ";
      return new Fault(
          block.rowsRead, line, -1, "", problem + Wording.count(kinds.length, "column"));
    }
    if (unreadable != null) {
      return new Fault(block.rowsRead, line, unreadable.column(), unreadable.text(), null);
    }
    if (missing != null && plan.whenMissing == WhenMissing.REFUSE) {
      String what = missing.text().isEmpty() ? "an empty cell" : Wording.quote(missing.text());
      String problem = what + " is a missing value; give --missing drop to leave out such rows";
      return new Fault(block.rowsRead, line, missing.column(), missing.text(), problem);
    }
    return null;
  }

  /** A header may end with a separator that the rows lack. */
  private boolean onlyBlanksFrom(int width) {
    return neededWidth(kinds) <= width
        && plan.layout.unnamed().nextClearBit(width) >= kinds.length
        && plan.layout.hasHeader();
  }
}
