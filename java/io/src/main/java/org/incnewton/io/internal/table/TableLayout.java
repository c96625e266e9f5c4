package org.incnewton.io.internal.table;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.text.Cells;

/**
 * A table's columns, and how it was saved.
 *
 * @param separator {@link #NO_SEPARATOR} unless it is text of several columns
 * @param unnamed the columns that the header leaves without a name
 * @param sample the first rows of data
 */
public record TableLayout(
    char separator, boolean hasHeader, ColumnNames names, BitSet unnamed, TableSample sample) {
  static final char NO_SEPARATOR = '\u001f';

  /** What pandas calls its own index when it reads it back as a column. */
  private static final String SAVED_INDEX = "Unnamed: 0";

  /** For a file that stores the names of its columns. */
  public static TableLayout of(List<String> names, TableSample sample, Origin origin) {
    return of(NO_SEPARATOR, true, names.stream().map(Cells::clean).toList(), sample, origin);
  }

  static TableLayout of(
      char separator, boolean hasHeader, List<String> header, TableSample sample, Origin origin) {
    List<String> names = new ArrayList<>(header);
    BitSet unnamed = new BitSet();
    for (int column = 0; column < names.size(); column++) {
      if (!hasHeader || names.get(column).isEmpty()) {
        unnamed.set(column);
        names.set(column, ColumnNames.byPosition(column));
      }
    }
    if (names.indexOf(SAVED_INDEX) == 0) {
      unnamed.set(0);
    }
    List<String> distinct = ColumnNames.distinct(names);
    if (!distinct.equals(names)) {
      List<String> renamed = new ArrayList<>(distinct);
      renamed.removeAll(new HashSet<>(names));
      origin.note("the header repeats a name, so the repeats are called " + Wording.list(renamed));
    }
    return new TableLayout(separator, hasHeader, new ColumnNames(distinct), unnamed, sample);
  }

  public int width() {
    return names.size();
  }

  /** The sample's cells in one column, apart from empty and missing ones. */
  public List<String> values(int column, List<String> missingValues) {
    return present(sample.cells(column), missingValues);
  }

  static List<String> present(List<String> cells, List<String> missingValues) {
    Set<String> missing = new HashSet<>(missingValues);
    List<String> values = new ArrayList<>(cells.size());
    for (String cell : cells) {
      if (!cell.isEmpty() && !missing.contains(cell)) {
        values.add(cell);
      }
    }
    return values;
  }

  /** Whether the column is only there because each line ends with a separator. */
  public boolean isBlank(int column) {
    return unnamed.get(column) && sample.cells(column).stream().allMatch(String::isEmpty);
  }
}
