package org.incnewton.io.internal.table;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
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

  /** What pandas and Arrow call an index without a name when they read it back as a column. */
  private static final Pattern SAVED_INDEX =
      Pattern.compile("Unnamed: 0(\\.\\d+)*|__index_level_\\d+__");

  /** What pandas calls any other column without a name. */
  private static final String SAVED_NAMELESS = "Unnamed: ";

  private static final int FEWEST_ROW_NUMBERS = 3;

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
    if (!names.isEmpty() && SAVED_INDEX.matcher(names.get(0)).matches()) {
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

  /** Whether a header leaves the column without a name, or did before pandas gave it one. */
  public boolean lacksName(int column) {
    String name = names.get(column);
    return hasHeader
        && (unnamed.get(column)
            || name.startsWith(SAVED_NAMELESS)
            || (name.startsWith("__") && SAVED_INDEX.matcher(name).matches()));
  }

  /**
   * Whether the column is an index, as pandas and R write one: it has no name, and it comes before
   * every column that has one, or counts the rows.
   */
  public boolean isRowNames(int column) {
    return lacksName(column)
        && (unnamed.nextClearBit(0) > column
            || SAVED_INDEX.matcher(names.get(column)).matches()
            || countsRows(sample.cells(column)));
  }

  private static boolean countsRows(List<String> cells) {
    int first = !cells.isEmpty() && cells.get(0).equals("0") ? 0 : 1;
    return cells.size() >= FEWEST_ROW_NUMBERS
        && IntStream.range(0, cells.size())
            .allMatch(row -> cells.get(row).equals(Integer.toString(first + row)));
  }

  /** Whether the column is only there because each line ends with a separator. */
  public boolean isBlank(int column) {
    return (unnamed.get(column) || lacksName(column))
        && sample.cells(column).stream().allMatch(String::isEmpty);
  }
}
