package org.incnewton.io.internal.table;

import de.siegmar.fastcsv.reader.CsvReader;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.RecordScanner;

/** The first records of a table, split at one separator, with blank records left out. */
final class TextSample extends CellHandler {
  static final int ENOUGH_CELLS = 200_000;
  private static final int FEWEST_RECORDS = 3;

  private final List<Line> lines = new ArrayList<>();
  private final int wanted;
  private final long firstLine;
  private List<String> cells = new ArrayList<>();
  private long cellsSeen;

  private TextSample(char separator, int wanted, long firstLine) {
    super(separator);
    this.firstLine = firstLine;
    this.wanted = wanted;
  }

  /** A record with more cells than the limit is cut to one more than the limit. */
  static List<Line> of(String head, char separator, int records, long firstLine) {
    byte[] text = head.getBytes(StandardCharsets.UTF_8);
    int end = new RecordScanner(text, text.length, separator, true).end;
    TextSample sample = new TextSample(separator, records, firstLine);
    // A title may have any quotes in it. Faults in the data are reported when it is read.
    sample.parse(
        CsvReader.builder().allowExtraCharsAfterClosingQuote(true),
        new StringReader(new String(text, 0, end, StandardCharsets.UTF_8)));
    return sample.lines;
  }

  /** The commonest number of cells, if any record has several; among equals, the first seen. */
  static int usualWidth(List<Line> lines) {
    Map<Integer, Integer> counts = new HashMap<>();
    lines.forEach(line -> counts.merge(line.width(), 1, Integer::sum));
    int usual = 1;
    int most = 0;
    for (Line line : lines) {
      int count = counts.getOrDefault(line.width(), 0);
      if (line.width() > 1 && count > most) {
        usual = line.width();
        most = count;
      }
    }
    return usual;
  }

  @Override
  void cell(int column, char[] text, int from, int to) {
    if (column <= Limits.COLUMNS) {
      cells.add(Cells.clean(text, from, to));
    }
  }

  @Override
  boolean endRecord(long line, int width) {
    int last = lines.size() - 1;
    if (last >= 0 && lines.get(last).next() == 0) {
      Line above = lines.get(last);
      lines.set(last, new Line(above.number(), firstLine + line, above.cells(), above.numbers()));
    }
    Line record = new Line(firstLine + line, 0, cells, TableBlock.NO_NUMBERS);
    if (record.filled() > 0) {
      lines.add(record);
      cellsSeen += width;
    }
    cells = new ArrayList<>();
    return lines.size() < FEWEST_RECORDS || (lines.size() < wanted && cellsSeen < ENOUGH_CELLS);
  }
}
