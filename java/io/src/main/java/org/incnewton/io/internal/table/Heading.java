package org.incnewton.io.internal.table;

import java.util.List;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;

/**
 * The top of a text table or a sheet: any title lines, and then a header or the first row of data.
 *
 * @param first the header if there is one, and otherwise the first row
 * @param rows the first rows of data
 */
record Heading(Line first, boolean hasHeader, List<Line> rows) {
  /** Finds it among a file's first records, of which there is at least one. */
  static Heading find(
      List<Line> lines,
      List<String> expectedNames,
      List<String> missingValues,
      ReadOptions options,
      Origin origin) {
    HeaderFinder finder = new HeaderFinder(lines, expectedNames, missingValues);
    int top = options.skippedLines != null ? 0 : finder.top();
    Line first = lines.get(top);
    if (first.width() > Limits.COLUMNS) {
      throw origin.errorAtLine(
          first.number(), "more than the limit of " + Wording.count(Limits.COLUMNS, "column"));
    }
    if (top > 0) {
      origin.note(
          "the table begins on line "
              + first.number()
              + "; if it does not, give withSkippedLines(LINES)");
    }
    boolean hasHeader = options.header != null ? options.header : finder.isHeader(top, origin);
    if (!hasHeader && options.header == null) {
      origin.note(
          "line " + first.number() + " is read as data; if it is a header, give withHeader(true)");
    }
    return new Heading(first, hasHeader, lines.subList(hasHeader ? top + 1 : top, lines.size()));
  }

  TableLayout layout(char separator, List<String> names, Origin origin) {
    return TableLayout.of(separator, hasHeader, names, new LineSample(rows, names.size()), origin);
  }
}
