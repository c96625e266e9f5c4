package org.incnewton.io.internal.table;

import java.util.List;
import org.incnewton.io.internal.table.TextSample.Line;

/** Recognises a table's separator: the one that gives the most lines the same number of cells. */
final class SeparatorFinder {
  /** In order of preference. Commas come last because they also occur in numbers and in prose. */
  private static final String USUAL = "\t;|,";

  /** For a table of one column, where a comma can only be a decimal mark. */
  static final char NONE = '\u001f';

  private static final int RECORDS = 100;
  private static final double CONVINCING_SHARE = 0.5;

  private SeparatorFinder() {}

  static char recognise(String head) {
    char best = NONE;
    double bestShare = 0;
    for (char separator : USUAL.toCharArray()) {
      double share = share(head, separator);
      if (share > bestShare) {
        best = separator;
        bestShare = share;
      }
    }
    return bestShare < CONVINCING_SHARE && share(head, ' ') > CONVINCING_SHARE ? ' ' : best;
  }

  private static double share(String head, char separator) {
    if (head.indexOf(separator) < 0) {
      return 0;
    }
    List<Line> lines = TextSample.of(head, separator, RECORDS);
    int width = TextSample.usualWidth(lines);
    long matching = lines.stream().filter(line -> line.width() == width).count();
    return width == 1 ? 0 : (double) matching / lines.size();
  }
}
