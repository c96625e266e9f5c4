package org.incnewton.io.internal.table;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.NumberParser;

/** Finds where a table begins below its title lines, and whether it begins with a header. */
final class HeaderFinder {
  private static final int MOST_TITLE_LINES = 60;
  private static final int ROWS_TO_COMPARE = 30;

  private final List<Line> lines;
  private final Set<String> expectedNames;
  private final List<String> missingValues;

  /** The names that the options or the model mention are the best evidence of a header. */
  HeaderFinder(List<Line> lines, List<String> expectedNames, List<String> missingValues) {
    this.lines = lines;
    this.missingValues = missingValues;
    this.expectedNames =
        expectedNames.stream()
            .filter(name -> !NumberParser.looksNumeric(name))
            .map(name -> ColumnNames.fold(Cells.clean(name)))
            .collect(Collectors.toSet());
  }

  /** The position in the sample of the header, or else of the first row. */
  int top() {
    int width = TextSample.usualWidth(lines);
    int usuallyFilled =
        lines.stream().mapToInt(Line::filled).sorted().skip(lines.size() / 2).findFirst().orElse(0);
    int candidates = Math.min(lines.size(), MOST_TITLE_LINES);
    int best = -1;
    long mostNames = 0;
    for (int i = 0; i < candidates; i++) {
      Line line = lines.get(i);
      long names = namesIn(line);
      if (names > 0 && isRowOfLevels(line)) {
        continue;
      }
      if (names > mostNames && (line.width() > 1 || width == 1)) {
        best = i;
        mostNames = names;
      } else if (names > 0 && names == mostNames && lines.get(best).filled() < usuallyFilled / 2) {
        best = i;
      }
    }
    if (best >= 0) {
      return best;
    }
    for (int i = 0; i < candidates; i++) {
      Line line = lines.get(i);
      // A spreadsheet pads its title lines with empty cells.
      boolean full =
          2 * line.filled() > usuallyFilled || hasOnlyNumbers(line) || namesAllButAnIndex(i, width);
      if (line.width() >= Math.max(width - 1, Math.min(width, 2)) && full) {
        return i;
      }
    }
    return 0;
  }

  /**
   * Whether the expected names in a line are mere levels, as in "M,B,3" when a formula has the
   * unknowns m and b: each recurs in its column, and most other cells do too or are numbers.
   */
  private boolean isRowOfLevels(Line line) {
    List<Line> others =
        lines.stream()
            .limit(MOST_TITLE_LINES + ROWS_TO_COMPARE)
            .filter(other -> !other.cells().equals(line.cells()))
            .toList();
    int values = 0;
    for (int column = 0; column < line.width(); column++) {
      String cell = line.cell(column);
      if (!cell.isEmpty() && (NumberParser.looksNumeric(cell) || occursIn(others, column, cell))) {
        values++;
      } else if (isExpected(cell)) {
        return false;
      }
    }
    return 2 * values > line.width();
  }

  /** pandas leaves a cell empty for each level of an index, and names every column after them. */
  private boolean namesAllButAnIndex(int position, int width) {
    Line line = lines.get(position);
    return line.width() == width
        && line.filled() > 1
        && line.cells().subList(width - line.filled(), width).stream().noneMatch(String::isEmpty)
        && position + 1 < lines.size()
        && lines.get(position + 1).cells().stream().anyMatch(NumberParser::looksNumeric);
  }

  private long namesIn(Line line) {
    return line.cells().stream().filter(this::isExpected).count();
  }

  private boolean isExpected(String cell) {
    return expectedNames.contains(ColumnNames.fold(withoutCommentMark(cell)));
  }

  /** NumPy writes "# " before a header. */
  static String withoutCommentMark(String cell) {
    return cell.startsWith("# ") ? cell.substring(2) : cell;
  }

  private boolean hasOnlyNumbers(Line line) {
    return line.cells().stream()
        .allMatch(cell -> isMissing(cell) || NumberParser.looksNumeric(cell));
  }

  private boolean isMissing(String cell) {
    return cell.isEmpty() || missingValues.contains(cell);
  }

  /** Whether the record at {@code top} names the columns; refuses when it could be either. */
  boolean isHeader(int top, Origin origin) {
    Line first = lines.get(top);
    if (namesIn(first) > 0 || countsColumnsAfterIndex(first)) {
      return true;
    }
    List<Line> below = lines.subList(top + 1, Math.min(lines.size(), top + 1 + ROWS_TO_COMPARE));
    int wordsOverNumbers = 0;
    int numbers = 0;
    int repeatedBelow = 0;
    for (int column = 0; column < first.width(); column++) {
      String cell = first.cell(column);
      if (isMissing(cell)) {
        continue;
      }
      if (NumberParser.looksNumeric(cell)) {
        numbers++;
      } else if (holdsNumbers(below, column)) {
        wordsOverNumbers++;
      } else if (occursIn(below, column, cell)) {
        repeatedBelow++;
      }
    }
    if ((numbers > 0 && wordsOverNumbers > 0 && !hasNumberedNames(first)) || countsColumns(first)) {
      throw origin.errorAtLine(
          first.number(),
          "this could be a header or a row of data; give withHeader(true) or withHeader(false)");
    }
    return wordsOverNumbers > 0 || (numbers == 0 && repeatedBelow == 0);
  }

  private boolean holdsNumbers(List<Line> rows, int column) {
    List<String> cells =
        rows.stream().map(row -> row.cell(column)).filter(cell -> !isMissing(cell)).toList();
    return 2 * cells.stream().filter(NumberParser::looksNumeric).count() > cells.size();
  }

  private static boolean occursIn(List<Line> rows, int column, String cell) {
    return rows.stream().anyMatch(row -> row.cell(column).equals(cell));
  }

  /** Such as "region,2019,2020", as against a row with a typo, such as "12.5x,3,4". */
  private static boolean hasNumberedNames(Line line) {
    return line.cells().stream().allMatch(cell -> cell.matches("(?s)(19|20)\\d\\d|\\p{L}.*|"));
  }

  /** pandas writes 0,1,2,... above columns that have no names. */
  private static boolean countsColumns(Line line) {
    for (int column = 0; column < line.width(); column++) {
      if (!line.cell(column).equals(Integer.toString(column))) {
        return false;
      }
    }
    return line.width() > 2;
  }

  /** With its index, as it does by default, pandas writes ",0,1,2" and then any named columns. */
  private boolean countsColumnsAfterIndex(Line line) {
    for (int column = 1; column < line.width(); column++) {
      String cell = line.cell(column);
      if (!cell.equals(Integer.toString(column - 1))
          && (column <= 2 || NumberParser.looksNumeric(cell))) {
        return false;
      }
    }
    return line.width() > 2
        && line.cell(0).isEmpty()
        && lines.stream().noneMatch(row -> row.number() > line.number() && row.cell(0).isEmpty());
  }
}
