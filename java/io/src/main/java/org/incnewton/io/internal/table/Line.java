package org.incnewton.io.internal.table;

import java.util.List;

/**
 * One record of a text table, or one row of a sheet.
 *
 * @param number the line that it begins on
 * @param next the line of the next record, even an empty one; 0 if that is not known
 * @param cells cleaned
 * @param numbers the cells that a sheet stores as numbers, and NaN for the others; none for text
 */
public record Line(long number, long next, List<String> cells, double[] numbers) {
  int width() {
    return cells.size();
  }

  String cell(int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  double storedNumber(int column) {
    return column < numbers.length ? numbers[column] : Double.NaN;
  }

  public int filled() {
    int filled = 0;
    for (String cell : cells) {
      filled += cell.isEmpty() ? 0 : 1;
    }
    return filled;
  }

  /** The first column that is not empty, or the width. */
  int firstFilled() {
    int column = 0;
    while (column < width() && cells.get(column).isEmpty()) {
      column++;
    }
    return column;
  }
}
