package org.incnewton.cli.results;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.incnewton.cli.terminal.Words;

/** Named rows of figures, aligned for reading. A very long table is cut short. */
public final class TextTable {
  static final int MOST_ROWS = 500;
  private static final int USUAL_DIGITS = 6;

  private final List<List<String>> columns = new ArrayList<>();
  private final int rows;

  public TextTable(String heading, List<String> names) {
    rows = names.size();
    column(heading, names::get);
  }

  /** Adds a column, whose cells are asked for by row. */
  public TextTable column(String heading, IntFunction<String> cell) {
    List<String> cells = new ArrayList<>();
    cells.add(Words.printable(heading));
    for (int row = 0; row < Math.min(rows, MOST_ROWS); row++) {
      cells.add(Words.printable(cell.apply(row)));
    }
    columns.add(cells);
    return this;
  }

  public TextTable column(String heading, double[] values) {
    return column(heading, row -> number(values[row], USUAL_DIGITS));
  }

  /** A number to so many significant digits; a dash for NaN. */
  public static String number(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "-" : Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    if (exponent >= -4 && exponent < Math.max(digits, USUAL_DIGITS)) {
      return rounded.toPlainString();
    }
    return rounded.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
  }

  List<String> lines() {
    int[] widths = new int[columns.size()];
    for (int column = 0; column < widths.length; column++) {
      for (String cell : columns.get(column)) {
        widths[column] = Math.max(widths[column], cell.length());
      }
    }
    List<String> lines = new ArrayList<>();
    for (int row = 0; row < columns.get(0).size(); row++) {
      StringBuilder line = new StringBuilder();
      for (int column = 0; column < widths.length; column++) {
        String cell = columns.get(column).get(row);
        String padding = " ".repeat(widths[column] - cell.length());
        line.append(column == 0 ? cell + padding : "  " + padding + cell);
      }
      lines.add(line.toString().stripTrailing());
    }
    if (rows > MOST_ROWS) {
      lines.add("... and " + Words.count(rows - MOST_ROWS, "more row") + "; --json prints all");
    }
    return lines;
  }
}
