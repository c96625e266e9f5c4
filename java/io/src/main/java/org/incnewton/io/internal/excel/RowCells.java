package org.incnewton.io.internal.excel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.io.internal.table.Line;

/** The cells of one row of a sheet, as they are gathered. */
final class RowCells {
  private final List<String> texts = new ArrayList<>();
  private double[] numbers = {};

  /** {@code number} is NaN unless the cell is stored as one. */
  void set(int column, String text, double number) {
    if (text.isEmpty() && column >= texts.size()) {
      return;
    }
    if (column >= numbers.length) {
      int known = numbers.length;
      numbers = Arrays.copyOf(numbers, 2 * column + 8);
      Arrays.fill(numbers, known, numbers.length, Double.NaN);
    }
    while (texts.size() <= column) {
      texts.add("");
    }
    texts.set(column, text);
    numbers[column] = number;
  }

  boolean isEmpty() {
    return texts.isEmpty();
  }

  String text(int column) {
    return column < texts.size() ? texts.get(column) : "";
  }

  double number(int column) {
    return column < numbers.length ? numbers[column] : Double.NaN;
  }

  Line line(long number) {
    return new Line(number, 0, texts, numbers);
  }
}
