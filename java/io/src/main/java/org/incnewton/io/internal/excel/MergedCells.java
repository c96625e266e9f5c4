package org.incnewton.io.internal.excel;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.PriorityQueue;
import javax.xml.stream.XMLStreamException;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;

/**
 * The cells that a sheet merges down a column, as pandas does with an index. Each row that they
 * span gets their value. A merge across columns is a heading, and stays in its first column.
 */
final class MergedCells {
  private static final int BYTES_PER_RANGE = 40;

  private record Range(int column, long firstRow, long lastRow) {}

  private record Held(long lastRow, String text, double number) {}

  private final PriorityQueue<Range> waiting =
      new PriorityQueue<>(Comparator.comparingLong(Range::firstRow));
  private final Map<Integer, Held> open = new HashMap<>();

  /** The ranges follow the rows in a sheet, so this goes through all of it. */
  void read(Xml sheet, Origin origin) throws XMLStreamException {
    while (sheet.find("mergeCell")) {
      String[] corners = sheet.attribute("ref").split(":", -1);
      long first = SheetRows.rowOf(corners[0]);
      long last = SheetRows.rowOf(corners[corners.length - 1]);
      if (last > first) {
        waiting.add(new Range(SheetRows.columnOf(corners[0]), first, last));
        Limits.requireRoomForPart(
            "the list of merged cells", (long) BYTES_PER_RANGE * waiting.size(), origin);
      }
    }
  }

  /** Fills in a row. The rows must come in order. */
  void fill(long number, RowCells row) {
    if (!open.isEmpty()) {
      open.values().removeIf(held -> held.lastRow < number);
      // A row that lies wholly under merged cells, as in a tall header, is no row of the table.
      if (!row.isEmpty()) {
        open.forEach((column, held) -> row.set(column, held.text, held.number));
      }
    }
    while (!waiting.isEmpty() && waiting.element().firstRow <= number) {
      Range range = waiting.remove();
      if (range.firstRow == number) {
        open.put(
            range.column,
            new Held(range.lastRow, row.text(range.column), row.number(range.column)));
      }
    }
  }
}
