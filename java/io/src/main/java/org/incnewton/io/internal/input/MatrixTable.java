package org.incnewton.io.internal.input;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.table.MemoryTable;
import org.incnewton.io.internal.table.MemoryTable.Column;

/** A matrix as a table for those who name its columns: x0, x1 and so on, and y for the labels. */
final class MatrixTable {
  private static final Pattern NAME = Pattern.compile("x(0|[1-9]\\d{0,8})");

  private MatrixTable() {}

  /** The labels, and those of the {@code wanted} names that are columns. */
  static MemoryTable of(Batch matrix, List<String> wanted, Origin origin) {
    if (!matrix.schema().textLabels().isEmpty()) {
      throw origin.error("the labels must be numbers, but are texts");
    }
    Design design = LabelledRows.of(matrix.dataset()).design();
    int[] chosen =
        wanted.stream()
            .filter(name -> NAME.matcher(name).matches())
            .mapToInt(name -> Integer.parseInt(name.substring(1)))
            .filter(column -> column < design.columns())
            .distinct()
            .toArray();
    double[][] numbers = new double[chosen.length][design.rows()];
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    for (int row = 0; row < design.rows(); row++) {
      int count = design.readRow(row, indices, values);
      for (int k = 0; k < chosen.length; k++) {
        int place = Arrays.binarySearch(indices, 0, count, chosen[k]);
        numbers[k][row] = place < 0 ? 0 : values[place];
      }
    }
    List<Column> columns = new ArrayList<>(List.of(Column.ofNumbers("y", matrix.labels())));
    for (int k = 0; k < chosen.length; k++) {
      columns.add(Column.ofNumbers("x" + chosen[k], numbers[k]));
    }
    return new MemoryTable(columns, design.rows());
  }
}
