package org.incnewton.internal.tables;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.SparseRowsBuilder;

/**
 * What {@link org.incnewton.Columns} holds: a matrix's columns, if there is one, and then others.
 *
 * @param columns each a {@code double[]} or a {@link Category}
 * @param title how messages name the table; empty if the caller has not said
 * @param rowNames how they name a row
 */
public record ColumnSet(
    int rows,
    @Nullable Design matrix,
    List<String> matrixNames,
    Map<String, Object> columns,
    String title,
    IntFunction<String> rowNames) {
  public static final ColumnSet EMPTY =
      new ColumnSet(0, null, List.of(), Map.of(), "", row -> "row " + row);

  /** The name of a matrix's labels. */
  static final String LABELS = "y";

  public static ColumnSet of(LabelledRows data) {
    if (data.design() instanceof CodedColumns || data.weights() != null || data.offsets() != null) {
      throw new InvalidInputException(
          "a sum takes dense or sparse rows alone; add categories, weights and offsets as columns"
              + " with withLevels and withNumbers, and name them in the formula");
    }
    List<String> names =
        data.columnNames().isEmpty()
            ? IntStream.range(0, data.columns()).mapToObj(j -> "x" + j).toList()
            : data.columnNames();
    return new ColumnSet(data.rows(), data.design(), names, Map.of(), "", EMPTY.rowNames)
        .with(LABELS, data.labels(), data.rows());
  }

  public ColumnSet with(String name, Object column, int length) {
    if (has(name)) {
      throw new InvalidInputException("the table already has a column " + Checks.quoted(name));
    } else if (!columns.isEmpty()) {
      Checks.sameCount("cells in column " + Checks.quoted(name), length, "rows in the table", rows);
    }
    Map<String, Object> more = new LinkedHashMap<>(columns);
    more.put(name, column);
    return new ColumnSet(length, matrix, matrixNames, more, title, rowNames);
  }

  public ColumnSet titled(String newTitle, IntFunction<String> newRowNames) {
    return new ColumnSet(rows, matrix, matrixNames, columns, newTitle, newRowNames);
  }

  /** With this title, unless it has one. */
  ColumnSet orTitled(String fallback) {
    return title.isEmpty() ? titled(fallback, rowNames) : this;
  }

  public List<String> names() {
    return Stream.concat(matrixNames.stream(), columns.keySet().stream()).toList();
  }

  boolean has(String name) {
    return columns.containsKey(name) || matrixNames.contains(name);
  }

  /** A column's numbers, which may be NaN. Levels serve if they spell numbers. */
  double[] cells(String name) {
    Object column = columns.get(name);
    if (column instanceof double[] numbers) {
      return numbers;
    }
    double[] numbers = new double[rows];
    if (column instanceof Category category) {
      double[] values = category.levels().stream().mapToDouble(Category::number).toArray();
      for (int row = 0; row < rows; row++) {
        numbers[row] = values[category.codes()[row]];
        if (Double.isNaN(numbers[row])) {
          String level = category.levels().get(category.codes()[row]);
          throw fault(row, name, Checks.quoted(level) + " is not a number");
        }
      }
    } else if (matrix instanceof DenseRows dense) {
      int j = matrixNames.indexOf(name);
      Arrays.setAll(numbers, row -> dense.entry(row, j));
    } else {
      Design picked = select(List.of(name));
      double[] cell = new double[1];
      Arrays.setAll(numbers, row -> picked.readRow(row, new int[1], cell) > 0 ? cell[0] : 0);
    }
    return numbers;
  }

  /** A column's numbers, all of which must be finite. */
  double[] numbers(String name) {
    double[] numbers = cells(name);
    for (int row = 0; row < rows; row++) {
      if (!Double.isFinite(numbers[row])) {
        throw fault(row, name, "the value is " + numbers[row]);
      }
    }
    return numbers;
  }

  Category category(String name) {
    return columns.get(name) instanceof Category category ? category : Category.of(numbers(name));
  }

  /** Some columns side by side. A whole matrix is shared, and sparse columns stay sparse. */
  Design side(List<String> names) {
    if (matrix != null && names.equals(matrixNames)) {
      return matrix;
    } else if (matrix != null && names.stream().noneMatch(columns::containsKey)) {
      return select(names);
    }
    double[][] byColumn = names.stream().map(this::numbers).toArray(double[][]::new);
    double[][] byRow = new double[rows][byColumn.length];
    for (int row = 0; row < rows; row++) {
      for (int j = 0; j < byColumn.length; j++) {
        byRow[row][j] = byColumn[j][row];
      }
    }
    return new DoubleRows(byRow, byColumn.length);
  }

  private Design select(List<String> names) {
    Design whole = Objects.requireNonNull(matrix);
    Map<String, Integer> wanted = new HashMap<>();
    names.forEach(name -> wanted.put(name, wanted.size()));
    int[] places = matrixNames.stream().mapToInt(name -> wanted.getOrDefault(name, -1)).toArray();
    double[][] dense = new double[whole instanceof DenseRows ? rows : 0][names.size()];
    SparseRowsBuilder sparse = new SparseRowsBuilder();
    int[] indices = new int[whole.longestRow()];
    double[] values = new double[indices.length];
    for (int row = 0; row < rows; row++) {
      int kept = 0;
      for (int at = 0, count = whole.readRow(row, indices, values); at < count; at++) {
        int place = places[indices[at]];
        if (place >= 0 && dense.length > 0) {
          dense[row][place] = values[at];
        } else if (place >= 0) {
          indices[kept] = place;
          values[kept++] = values[at];
        }
      }
      if (dense.length == 0) {
        sparse.append(indices, values, 0, kept);
      }
    }
    return dense.length > 0 ? new DoubleRows(dense, names.size()) : sparse.build(names.size());
  }

  InvalidInputException fault(int row, String reason) {
    return new InvalidInputException(title + ": " + rowNames.apply(row) + ": " + reason);
  }

  InvalidInputException fault(int row, String column, String reason) {
    String place = rowNames.apply(row) + ", column " + Checks.quoted(column);
    return new InvalidInputException(title + ": " + place + ": " + reason);
  }
}
