package org.incnewton.io.internal.table;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.io.internal.text.Levels;
import org.incnewton.io.internal.text.NumberParser;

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

  /**
   * Sheets often hold numbers as text by accident. So that is believed only where reading them as
   * numbers would make one value of two texts, such as the codes 250.1 and 250.10.
   */
  @Override
  public boolean storesText(int column) {
    boolean allText =
        lines.stream()
            .allMatch(line -> line.numbers().length > 0 && Double.isNaN(line.storedNumber(column)));
    return allText && !Levels.twoSpellings(cells(column), new NumberParser('.', false)).isEmpty();
  }
}
