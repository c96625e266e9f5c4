package org.incnewton.io;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Checks;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.MemoryTable;
import org.incnewton.io.internal.table.MemoryTable.Column;

/**
 * A table in memory, with named columns of numbers and of categories. Through {@link
 * DataSource#of(Table)} it serves wherever a file does. It is immutable, but shares the arrays and
 * lists that it is given; leave them unchanged while it is in use.
 *
 * <pre>{@code
 * Table table =
 *     Table.create()
 *         .withNumbers("age", new double[] {41, 29, 57})
 *         .withTexts("region", List.of("north", "east", "north"));
 * }</pre>
 */
public final class Table {
  private final List<Column> columns;

  private Table(List<Column> columns) {
    this.columns = columns;
  }

  /** A table with no columns. */
  public static Table create() {
    return new Table(List.of());
  }

  /** One row, in which a value that is no number stands for its text. */
  static Table ofRow(Map<String, ?> row) {
    List<Column> columns = new ArrayList<>();
    for (Map.Entry<String, ?> cell : row.entrySet()) {
      Object value = cell.getValue();
      // A whole number goes as its digits, since a long ID is more than a double can hold.
      boolean whole = value instanceof Long || value instanceof BigInteger;
      columns.add(
          value instanceof Number number && !whole
              ? Column.ofNumbers(cell.getKey(), new double[] {number.doubleValue()})
              : Column.ofTexts(cell.getKey(), List.of(Objects.toString(value, ""))));
    }
    return new Table(columns);
  }

  /** Adds a column of numbers, in which NaN is a missing value. */
  public Table withNumbers(String name, double[] values) {
    return with(Column.ofNumbers(name, values));
  }

  /**
   * Adds a column of categories or labels. Null is a missing value, and so is a text such as NA.
   */
  public Table withTexts(String name, List<String> values) {
    return with(Column.ofTexts(name, values));
  }

  private Table with(Column column) {
    if (columns.stream().anyMatch(other -> other.name().equals(column.name()))) {
      throw new InvalidInputException(
          "the table already has a column " + Wording.quote(column.name()));
    } else if (!columns.isEmpty()) {
      String cells = "cells in column " + Wording.quote(column.name());
      Checks.sameCount(cells, column.rows(), "rows in the table", rows());
    }
    List<Column> more = new ArrayList<>(columns);
    more.add(column);
    return new Table(more);
  }

  public int rows() {
    return columns.isEmpty() ? 0 : columns.get(0).rows();
  }

  public List<String> columnNames() {
    return columns.stream().map(Column::name).toList();
  }

  MemoryTable contents() {
    return new MemoryTable(columns, rows());
  }

  @Override
  public String toString() {
    return "a table of " + Wording.count(rows(), "row") + " with " + Wording.list(columnNames());
  }
}
