package org.incnewton.io.internal.table;

import java.util.Arrays;
import java.util.List;
import org.incnewton.io.internal.text.NumberParser;

/** Recognises a table's separator: the one that gives the most lines the same number of cells. */
final class SeparatorFinder {
  /** In order of preference. Commas come last because they also occur in numbers and in prose. */
  private static final String USUAL = "\t;|,";

  private static final int RECORDS = 100;
  private static final double CONVINCING_SHARE = 0.5;

  private SeparatorFinder() {}

  static char recognise(String head) {
    char best = TableLayout.NO_SEPARATOR;
    double bestShare = 0;
    for (char separator : USUAL.toCharArray()) {
      double share = share(head, separator);
      if (share > bestShare) {
        best = separator;
        bestShare = share;
      }
    }
    if (best == '\t' && hasSpacedNumbers(head) && share(head, ' ') >= bestShare) {
      return ' ';
    }
    return bestShare < CONVINCING_SHARE && share(head, ' ') > CONVINCING_SHARE ? ' ' : best;
  }

  /** Whether most lines have several numbers between two tabs, so that spaces separate too. */
  private static boolean hasSpacedNumbers(String head) {
    if (head.indexOf(' ') < 0) {
      return false;
    }
    List<Line> lines = TextSample.of(head, '\t', RECORDS, 1);
    long spaced =
        lines.stream()
            .filter(line -> line.cells().stream().anyMatch(SeparatorFinder::isSeveralNumbers))
            .count();
    return spaced >= CONVINCING_SHARE * lines.size();
  }

  private static boolean isSeveralNumbers(String cell) {
    return cell.indexOf(' ') > 0
        && !NumberParser.looksNumeric(cell)
        && Arrays.stream(cell.split(" +")).allMatch(NumberParser::looksNumeric);
  }

  private static double share(String head, char separator) {
    if (head.indexOf(separator) < 0) {
      return 0;
    }
    List<Line> lines = TextSample.of(head, separator, RECORDS, 1);
    int width = TextSample.usualWidth(lines);
    long matching = lines.stream().filter(line -> line.width() == width).count();
    return width == 1 ? 0 : (double) matching / lines.size();
  }
}
