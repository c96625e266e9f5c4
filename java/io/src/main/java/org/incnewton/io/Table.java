package org.incnewton.io;

import java.nio.DoubleBuffer;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.ColumnBuilder;
import org.incnewton.io.internal.table.MemoryTable;
import org.incnewton.io.internal.table.MemoryTable.Column;
import org.incnewton.io.internal.table.Records;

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

  /**
   * Collects rows under these columns' names.
   *
   * @throws InvalidInputException if a name is given twice
   */
  public static Builder builder(String... columnNames) {
    return new Builder(List.of(columnNames));
  }

  /**
   * The rows that are left in a query's result, under the columns' labels, as a {@link Builder}
   * takes them. The result set is left open.
   *
   * @throws SQLException if the database does
   * @throws InvalidInputException if two columns have one label
   */
  public static Table of(ResultSet results) throws SQLException {
    ResultSetMetaData about = results.getMetaData();
    String[] names = new String[about.getColumnCount()];
    boolean[] isLongText = new boolean[names.length];
    for (int k = 0; k < names.length; k++) {
      names[k] = about.getColumnLabel(k + 1);
      int type = about.getColumnType(k + 1);
      isLongText[k] = type == Types.CLOB || type == Types.NCLOB;
    }
    Builder builder = builder(names);
    Object[] row = new Object[names.length];
    while (results.next()) {
      for (int k = 0; k < row.length; k++) {
        row[k] = isLongText[k] ? results.getString(k + 1) : results.getObject(k + 1);
      }
      builder.addRow(row);
    }
    return builder.build();
  }

  /**
   * A row for each record and a column for each of its components, as a {@link Builder} takes them.
   *
   * @throws InvalidInputException if there are none, if they are of several classes, or if their
   *     module keeps them from being read
   */
  public static Table of(List<? extends Record> records) {
    Checks.atLeast("the number of records", records.size(), 1);
    Records reader = new Records(records.get(0).getClass());
    Builder builder = new Builder(reader.names());
    records.forEach(row -> builder.addRow(reader.values(row)));
    return builder.build();
  }

  /** One row, in which a value that is no number stands for its text. */
  static Table ofRow(Map<String, ?> row) {
    List<Column> columns = new ArrayList<>();
    for (Map.Entry<String, ?> cell : row.entrySet()) {
      Object value = cell.getValue();
      columns.add(
          value instanceof Number number && !ColumnBuilder.mayBeLongId(value)
              ? Column.ofNumbers(cell.getKey(), new double[] {number.doubleValue()})
              : Column.ofTexts(
                  cell.getKey(), List.of(value == null ? "" : ColumnBuilder.text(value))));
    }
    return new Table(columns);
  }

  /**
   * Adds a column of numbers, in which NaN is a missing value.
   *
   * @throws InvalidInputException if the name is taken, or the other columns have another length
   */
  public Table withNumbers(String name, double[] values) {
    return with(Column.ofNumbers(name, values));
  }

  /**
   * The same for what remains in a buffer, which may lie outside the heap.
   *
   * @throws InvalidInputException if the name is taken, or the other columns have another length
   */
  public Table withNumbers(String name, DoubleBuffer values) {
    return with(Column.ofNumbers(name, values));
  }

  /**
   * Adds a column of categories or labels. Null and the empty text are missing values; any other
   * text, such as NA, is a level.
   *
   * @throws InvalidInputException if the name is taken, or the other columns have another length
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

  /**
   * Collects a table a row at a time, for one thread.
   *
   * <p>A {@link Number} is a number. A date or a time of {@code java.time} or {@code java.sql} is
   * its days since 1970. Anything else is a level, spelled as its {@code toString}, or {@code
   * (empty)} if that is blank. Only null is missing, beside a number that is NaN.
   */
  public static final class Builder {
    private final List<ColumnBuilder> columns;

    private Builder(List<String> names) {
      columns = names.stream().map(ColumnBuilder::new).toList();
      build();
    }

    /**
     * Adds a value for each column.
     *
     * @throws InvalidInputException if they are too few or too many, or one is of another kind than
     *     its column's earlier values. The builder then stays as it was.
     */
    public Builder addRow(@Nullable Object... values) {
      Checks.sameCount("values in the row", values.length, "columns", columns.size());
      for (int k = 0; k < values.length; k++) {
        columns.get(k).check(values[k]);
      }
      for (int k = 0; k < values.length; k++) {
        columns.get(k).add(values[k]);
      }
      return this;
    }

    /** The rows so far. */
    public Table build() {
      Table table = create();
      for (ColumnBuilder column : columns) {
        table = table.with(column.build());
      }
      return table;
    }
  }
}
