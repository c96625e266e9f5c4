package org.incnewton.io.internal.parquet;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.parquet.ParquetFolder.Member;
import org.incnewton.io.internal.table.ColumnNames;
import org.incnewton.io.internal.table.TableSample;
import org.incnewton.io.internal.table.TableSample.Stored;
import org.incnewton.io.internal.text.Cells;

/**
 * A Parquet table's columns, as its first part has them. A column's first rows are read on demand.
 */
final class ParquetSample implements TableSample {
  /**
   * A stored column, and the table's columns that it gives.
   *
   * @param first the first of those
   * @param length how many: more than one for a list
   */
  record Field(ParquetColumn column, int first, int length) {}

  final List<String> names = new ArrayList<>();
  final List<Field> fields = new ArrayList<>();

  /** The names of the last columns, which the folders give. */
  final List<String> keys = new ArrayList<>();

  private final ParquetPart part;
  private final List<Member> members;
  private final List<Field> fieldOfColumn = new ArrayList<>();
  private final Map<Integer, ValueSlice> slices = new HashMap<>();
  private final int rows;

  ParquetSample(ParquetPart part, List<Member> members) {
    this.part = part;
    this.members = members;
    for (ParquetColumn column : part.columns) {
      add(column);
    }
    members.get(0).keys().keySet().stream().filter(key -> !names.contains(key)).forEach(keys::add);
    names.addAll(keys);
    long inFirstGroup = part.rowGroups.isEmpty() ? 0 : part.rowGroups.get(0).num_rows;
    rows = (int) Math.min(inFirstGroup, Math.min(ROWS, 3 + 200_000 / Math.max(1, names.size())));
  }

  private void add(ParquetColumn column) {
    int length = 0;
    for (int group = 0; column.isList() && length == 0 && group < part.rowGroups.size(); group++) {
      length = new ColumnCursor(part, part.rowGroups.get(group), column).firstLength();
    }
    Field field = new Field(column, names.size(), Math.max(1, length));
    if (names.size() + field.length > Limits.COLUMNS) {
      throw part.origin.error("more than the limit of " + Wording.count(Limits.COLUMNS, "column"));
    }
    fields.add(field);
    for (int element = 0; element < field.length; element++) {
      names.add(column.isList() ? ColumnNames.ofElement(column.name(), element) : column.name());
      fieldOfColumn.add(field);
    }
  }

  @Override
  public int size() {
    return rows;
  }

  @Override
  public Stored stored(int column) {
    return column < fieldOfColumn.size()
        ? fieldOfColumn.get(column).column.stored()
        : Stored.WRITTEN;
  }

  @Override
  public List<String> cells(int column) {
    if (column >= fieldOfColumn.size()) {
      return members.stream()
          .map(member -> Cells.clean(member.keys().getOrDefault(names.get(column), "")))
          .toList();
    }
    Field field = fieldOfColumn.get(column);
    if (rows == 0 || !field.column.problem().isEmpty()) {
      return List.of();
    }
    ValueSlice slice = slices.computeIfAbsent(field.first, unused -> read(field));
    return IntStream.range(0, rows)
        .mapToObj(row -> Cells.clean(slice.text(row * field.length + column - field.first)))
        .toList();
  }

  private ValueSlice read(Field field) {
    ValueSlice slice = new ValueSlice(field.column.type(), rows * field.length);
    // Lists of another length are reported when the rows are read.
    new ColumnCursor(part, part.rowGroups.get(0), field.column)
        .read(slice, rows, field.length, false);
    return slice;
  }
}
