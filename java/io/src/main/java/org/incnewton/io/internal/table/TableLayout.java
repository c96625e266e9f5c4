package org.incnewton.io.internal.table;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.TextSample.Line;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.TextChunks;

/**
 * How a table was saved, as its first lines show.
 *
 * @param unnamed the columns that the header leaves without a name
 * @param sample the first rows of data
 */
public record TableLayout(
    char separator, boolean hasHeader, ColumnNames names, BitSet unnamed, List<Line> sample) {
  private static final int SAMPLE_RECORDS = 300;

  /** The first line that tells Excel the separator. */
  private static final Pattern SEPARATOR_HINT = Pattern.compile("\"?sep=([^\"\\r\\n])\"?[\\r\\n]");

  /** Recognises the layout and leaves {@code text} at the first row of data. */
  public static TableLayout recognise(
      TextChunks text,
      ReadOptions options,
      List<String> expectedNames,
      List<String> missingValues,
      Origin origin)
      throws IOException {
    Character separator = options.separator;
    Matcher hint = SEPARATOR_HINT.matcher(text.peek());
    if (options.skippedLines != null) {
      text.skipLines(options.skippedLines);
    } else if (hint.lookingAt()) {
      separator = separator != null ? separator : hint.group(1).charAt(0);
      text.skipLines(1);
    }
    String head = text.peek();
    if (separator == null) {
      separator =
          isOneColumn(head, expectedNames) ? SeparatorFinder.NONE : SeparatorFinder.recognise(head);
    }
    List<Line> lines = TextSample.of(head, separator, SAMPLE_RECORDS);
    if (lines.isEmpty()) {
      text.next(separator); // Reports an unclosed quote, if that is why.
      throw origin.error("the file has no rows");
    }
    HeaderFinder finder = new HeaderFinder(lines, expectedNames, missingValues);
    int top = options.skippedLines != null ? 0 : finder.top();
    Line first = lines.get(top);
    long firstLine = text.line() + first.number();
    if (first.width() > Limits.COLUMNS) {
      throw origin.errorAtLine(
          firstLine, "more than the limit of " + Wording.count(Limits.COLUMNS, "column"));
    }
    if (top > 0) {
      origin.note("the table begins on line " + firstLine + "; if it does not, give --skip LINES");
    }
    boolean hasHeader =
        options.header != null ? options.header : finder.isHeader(top, firstLine, origin);
    if (!hasHeader && options.header == null) {
      origin.note("line " + firstLine + " is read as data; if it is a header, give --header");
    }
    List<Line> sample = lines.subList(hasHeader ? top + 1 : top, lines.size());
    int linesAboveData = first.number();
    if (hasHeader) {
      linesAboveData = first.next() == 0 ? (int) head.lines().count() : first.next();
    }
    text.skipLines(linesAboveData);
    return named(separator, hasHeader, first, sample, origin);
  }

  private static boolean isOneColumn(String head, List<String> expectedNames) {
    String firstLine = Cells.clean(head.lines().findFirst().orElse(""));
    return expectedNames.contains(firstLine) && head.indexOf(';') < 0 && head.indexOf('\t') < 0;
  }

  private static TableLayout named(
      char separator, boolean hasHeader, Line first, List<Line> sample, Origin origin) {
    List<String> names = new ArrayList<>(first.cells());
    if (hasHeader && separator == ' ' && names.get(0).equals("#")) {
      names.remove(0);
    } else if (hasHeader && hasRowNames(first, sample)) {
      names.add(0, "");
    } else {
      names.set(0, HeaderFinder.withoutCommentMark(names.get(0)));
    }
    BitSet unnamed = new BitSet();
    for (int column = 0; column < names.size(); column++) {
      if (!hasHeader || names.get(column).isEmpty()) {
        unnamed.set(column);
        names.set(column, ColumnNames.byPosition(column));
      }
    }
    List<String> distinct = ColumnNames.distinct(names);
    if (!distinct.equals(names)) {
      List<String> renamed = new ArrayList<>(distinct);
      renamed.removeAll(new HashSet<>(names));
      origin.note("the header repeats a name, so the repeats are called " + Wording.list(renamed));
    }
    return new TableLayout(separator, hasHeader, new ColumnNames(distinct), unnamed, sample);
  }

  /** R's write.table numbers the rows, and puts nothing above those numbers. */
  private static boolean hasRowNames(Line header, List<Line> sample) {
    int width = header.width();
    return sample.size() > 1
        && sample.stream().allMatch(row -> row.width() == width + 1)
        && sample.stream().anyMatch(row -> !row.cell(width).isEmpty())
        && numbersItsRows(sample);
  }

  private static boolean numbersItsRows(List<Line> sample) {
    for (int row = 0; row < sample.size(); row++) {
      if (!sample.get(row).cell(0).equals(Integer.toString(row + 1))) {
        return false;
      }
    }
    return true;
  }

  public int width() {
    return names.size();
  }

  /** The sample's cells in one column, apart from empty and missing ones. */
  public List<String> values(int column, List<String> missingValues) {
    List<String> values = new ArrayList<>();
    for (Line row : sample) {
      String cell = row.cell(column);
      if (!cell.isEmpty() && !missingValues.contains(cell) && row.width() >= width()) {
        values.add(cell);
      }
    }
    return values;
  }

  boolean sampleHolds(char character) {
    for (Line row : sample) {
      for (String cell : row.cells()) {
        if (cell.indexOf(character) >= 0) {
          return true;
        }
      }
    }
    return false;
  }

  /** Whether the column is only there because each line ends with a separator. */
  public boolean isBlank(int column) {
    return unnamed.get(column) && sample.stream().allMatch(row -> row.cell(column).isEmpty());
  }
}
