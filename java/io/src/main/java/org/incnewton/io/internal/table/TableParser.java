package org.incnewton.io.internal.table;

import de.siegmar.fastcsv.reader.CsvReader;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.Chunk;
import org.incnewton.io.internal.text.NumberParser;

/** Splits one piece of a text table into cells, for a {@link BlockBuilder}. */
final class TableParser extends CellHandler {
  private final TablePlan plan;
  private final boolean[] isPlain;
  private final NumberParser numberParser;
  private final BlockBuilder rows;
  private final long firstLine;
  private char[] characters = new char[64];

  // The record in hand.
  private int lastFilled = -1;
  private boolean startsWithHash;

  private TableParser(TablePlan plan, BlockBuilder rows, long firstLine) {
    super(plan.layout.separator());
    this.plan = plan;
    this.rows = rows;
    this.firstLine = firstLine;
    isPlain = plan.isPlain;
    numberParser = plan.parser().forAnotherThread();
  }

  /** The builder has room for the lines of a footer besides. */
  static BlockBuilder parse(Chunk chunk, TablePlan plan) {
    // A row takes at least a byte for each column it needs, however many blank lines there are.
    int most = chunk.length() / Math.max(1, neededWidth(plan.kinds)) + Footer.MOST_LINES;
    BlockBuilder rows = new BlockBuilder(plan, Math.min(chunk.lines(), most) + 2);
    char separator = plan.layout.separator();
    if (chunk.quoted()
        || separator == ' '
        || separator > Byte.MAX_VALUE
        || plan.parser().uses(separator)) {
      parse(chunk.decode(0, chunk.length()), chunk.firstLine(), plan, rows);
    } else {
      new TableParser(plan, rows, chunk.firstLine())
          .splitUnquoted(chunk.text(), chunk.length(), (byte) separator);
    }
    return rows;
  }

  /** Adds the records of any text, unless the rows have ended in a fault. */
  static void parse(String text, long firstLine, TablePlan plan, BlockBuilder rows) {
    if (!rows.hasFault()) {
      new TableParser(plan, rows, firstLine).parse(CsvReader.builder(), new StringReader(text));
    }
  }

  /**
   * Text without quotes needs no CSV library, and a number can then be read from its bytes in the
   * same pass that finds its end. That more than halves the time for a large numeric file.
   */
  private void splitUnquoted(byte[] text, int length, byte separator) {
    int next = 0;
    for (long line = 0; next < length && !rows.hasFault(); line++) {
      int end = splitLine(text, next, separator, line);
      boolean crLf = text[end] == '\r' && text[end + 1] == '\n';
      next = end + (crLf ? 2 : 1);
    }
  }

  /** Returns where the line ends. */
  private int splitLine(byte[] text, int from, byte separator, long line) {
    int width = 0;
    int end = from - 1;
    do {
      end = splitCell(width++, text, end + 1, separator);
    } while (text[end] == separator);
    endRecord(line, width);
    return end;
  }

  /** Returns where the cell ends. */
  private int splitCell(int column, byte[] text, int from, byte separator) {
    if (column < isPlain.length && isPlain[column]) {
      double value = numberParser.parsePrefix(text, from);
      int end = numberParser.end();
      if (endsCell(text[end], separator) && Double.isFinite(value)) {
        lastFilled = column;
        rows.store(column, value);
        return end;
      }
    }
    return splitOtherCell(column, text, from, separator);
  }

  private int splitOtherCell(int column, byte[] text, int from, byte separator) {
    int length = 0;
    int outsideAscii = 0;
    for (byte c; !endsCell(c = text[from + length], separator); length++) {
      if (length == characters.length) {
        characters = Arrays.copyOf(characters, 2 * length);
      }
      characters[length] = (char) c;
      outsideAscii |= c;
    }
    if (outsideAscii < 0) {
      char[] decoded = new String(text, from, length, StandardCharsets.UTF_8).toCharArray();
      cell(column, decoded, 0, decoded.length);
    } else {
      cell(column, characters, 0, length);
    }
    return from + length;
  }

  private static boolean endsCell(byte c, byte separator) {
    return c == separator || c == '\n' || c == '\r';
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
    if (column < isPlain.length) {
      rows.text(column, text, start, end);
    }
  }

  @Override
  boolean endRecord(long line, int width) {
    int columns = isPlain.length;
    boolean isComment = startsWithHash && width == 1 && columns > 1;
    boolean spellsOutCells = width >= columns && (width > 1 || hasQuotes());
    if ((lastFilled < 0 || isComment) && !(plan.keepsEmptyRows && spellsOutCells)) {
      rows.skipRow();
    } else if (lastFilled >= columns || (width < columns && !onlyBlanksFrom(width))) {
      String problem = "it has " + Wording.count(width, "cell") + ", but the table has ";
      rows.refuseRow(firstLine + line, problem + Wording.count(columns, "column"));
    } else {
      rows.endRow(firstLine + line);
    }
    lastFilled = -1;
    startsWithHash = false;
    return !rows.hasFault();
  }

  /** A header may end with a separator that the rows lack. */
  private boolean onlyBlanksFrom(int width) {
    return neededWidth(plan.kinds) <= width
        && plan.layout.unnamed().nextClearBit(width) >= isPlain.length
        && plan.layout.hasHeader();
  }
}
