package org.incnewton.io.internal.table;

import java.util.ArrayList;
import java.util.List;

/** The first records below a header. One that is short of {@code width} cells shows nothing. */
record LineSample(List<Line> lines, int width) implements TableSample {
  @Override
  public int size() {
    return lines.size();
  }

  @Override
  public List<String> cells(int column) {
    List<String> cells = new ArrayList<>(lines.size());
    for (Line line : lines) {
      cells.add(line.width() >= width ? line.cell(column) : "");
    }
    return cells;
  }

  @Override
  public List<String> written(int column) {
    List<String> cells = new ArrayList<>(lines.size());
    for (Line line : lines) {
      if (line.width() >= width && Double.isNaN(line.storedNumber(column))) {
        cells.add(line.cell(column));
      }
    }
    return cells;
  }
}
