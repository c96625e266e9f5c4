package org.incnewton.io.internal.parquet;

import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.parquet.ParquetFolder.Member;
import org.incnewton.io.internal.table.ColumnNames;
import org.incnewton.io.internal.table.TableSample;
import org.incnewton.io.internal.table.TableSample.Stored;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.Notation;

/**
 * A Parquet table's columns: those of its first part, with whatever any part says of their types. A
 * column's first rows are read on demand.
 */
final class ParquetSample implements TableSample, Closeable {
  /**
   * A stored column, and the table's columns that it gives.
   *
   * @param first the first of those
   * @param length how many: more than one for a list of numbers
   * @param tags whether each of its lists is one cell of tags
   */
  record Field(ParquetColumn column, int first, int length, boolean tags) {}

  /** A column, in the part that tells the most of it. */
  private record Witness(ParquetColumn column, ParquetPart part) {}

  final List<String> names = new ArrayList<>();
  final List<Field> fields = new ArrayList<>();

  /** The names of the last columns, which the folders give. */
  final List<String> keys = new ArrayList<>();

  /** The first part that has rows. It stays open. */
  final ParquetPart firstPart;

  private final List<Member> members;
  private final List<ParquetPart> opened = new ArrayList<>();
  private final List<Witness> witnesses = new ArrayList<>();
  private final List<Integer> fieldOfColumn = new ArrayList<>();
  private final Map<Integer, ValueSlice> slices = new HashMap<>();
  private final Set<String> categories = new HashSet<>();
  private final Set<String> texts = new HashSet<>();

  /** The columns and folders' keys that the first part lacks. */
  private final Set<String> later = new LinkedHashSet<>();

  ParquetSample(List<Member> members, TagRule rule, Origin origin) throws IOException {
    this.members = members;
    try {
      for (Member member : members) {
        survey(member);
      }
      firstPart = opened.get(0);
      Set<Integer> tags = rule.choose(witnesses.stream().map(Witness::column).toList());
      for (int k = 0; k < witnesses.size(); k++) {
        add(witnesses.get(k), tags.contains(k));
      }
    } catch (IOException | RuntimeException failure) {
      close();
      throw failure;
    }
    members.get(0).keys().keySet().stream().filter(key -> !names.contains(key)).forEach(keys::add);
    names.addAll(keys);
    keys.forEach(later::remove);
    firstPart.columns.forEach(column -> later.remove(column.name()));
    if (!later.isEmpty()) {
      origin.note(
          "the first part lacks "
              + Wording.list(List.copyOf(later))
              + ", which later ones have; only the first part's columns are read");
    }
  }

  private void survey(Member member) throws IOException {
    ParquetPart part = ParquetPart.open(member.file(), member.origin());
    boolean needed =
        opened.isEmpty()
            && (!part.rowGroups.isEmpty() || member.equals(members.get(members.size() - 1)));
    if (needed) {
      part.columns.forEach(column -> witnesses.add(new Witness(column, part)));
    } else if (!part.rowGroups.isEmpty()) {
      Map<String, ParquetColumn> byName = new LinkedHashMap<>();
      part.columns.forEach(column -> byName.putIfAbsent(column.name(), column));
      for (int k = 0; k < witnesses.size(); k++) {
        ParquetColumn own = byName.remove(witnesses.get(k).column.name());
        if (own != null && weight(own) > weight(witnesses.get(k).column)) {
          witnesses.set(k, new Witness(own, part));
          needed = true;
        }
      }
      later.addAll(byName.keySet());
    }
    later.addAll(member.keys().keySet());
    categories.addAll(part.annotations.categories);
    texts.addAll(part.annotations.texts);
    if (needed) {
      opened.add(part);
    } else {
      part.close();
    }
  }

  /** Writers guess a part's types from its own values, so text or a unit anywhere says the most. */
  private static int weight(ParquetColumn column) {
    ValueType type = column.type();
    return type.isNull()
        ? 0
        : type.isText() ? 3 : type.unit.isUnit() || type.stored() != Stored.NUMBERS ? 2 : 1;
  }

  private void add(Witness witness, boolean tags) {
    ParquetColumn column = witness.column;
    ParquetPart part = witness.part;
    boolean hasElements = column.hasElements() && !tags;
    int length = 0;
    for (int group = 0; hasElements && length == 0 && group < part.rowGroups.size(); group++) {
      length = new ColumnCursor(part, part.rowGroups.get(group), column).firstLength();
    }
    Field field = new Field(column, names.size(), Math.max(1, length), tags);
    if (names.size() + field.length > Limits.COLUMNS) {
      throw part.origin.error("more than the limit of " + Wording.count(Limits.COLUMNS, "column"));
    }
    for (int element = 0; element < field.length; element++) {
      names.add(hasElements ? ColumnNames.ofElement(column.name(), element) : column.name());
      fieldOfColumn.add(fields.size());
    }
    fields.add(field);
  }

  @Override
  public int size() {
    return rowsOf(firstPart);
  }

  private int rowsOf(ParquetPart part) {
    long inFirstGroup = part.rowGroups.isEmpty() ? 0 : part.rowGroups.get(0).num_rows;
    return (int) Math.min(inFirstGroup, Math.min(ROWS, 3 + 200_000 / Math.max(1, names.size())));
  }

  private boolean isKey(int column) {
    return column >= fieldOfColumn.size();
  }

  private Witness witness(int column) {
    return witnesses.get(fieldOfColumn.get(column));
  }

  @Override
  public Stored stored(int column) {
    if (!isKey(column) && fields.get(fieldOfColumn.get(column)).tags) {
      return Stored.TAGS;
    } else if (categories.contains(names.get(column))) {
      return Stored.CATEGORIES;
    }
    return isKey(column) ? Stored.WRITTEN : witness(column).column.stored();
  }

  @Override
  public boolean storesText(int column) {
    return isKey(column)
        ? texts.contains(names.get(column)) || categories.contains(names.get(column))
        : witness(column).column.type().isText();
  }

  @Override
  public Notation unit(int column) {
    return isKey(column) ? Notation.PLAIN : witness(column).column.type().unit;
  }

  @Override
  public List<String> storedLevels(int column) {
    if (isKey(column) || !witness(column).column.categorical() || !storesText(column)) {
      return List.of();
    }
    return cursor(witness(column)).dictionary().stream().map(Cells::clean).toList();
  }

  @Override
  public List<String> cells(int column) {
    if (isKey(column)) {
      return members.stream()
          .map(member -> Cells.clean(member.keys().getOrDefault(names.get(column), "")))
          .toList();
    }
    Witness witness = witness(column);
    Field field = fields.get(fieldOfColumn.get(column));
    int rows = rowsOf(witness.part);
    if (rows == 0 || field.tags || !field.column.problem().isEmpty()) {
      return List.of();
    }
    ValueSlice slice =
        slices.computeIfAbsent(field.first, unused -> read(witness, rows, field.length));
    return IntStream.range(0, rows)
        .mapToObj(row -> Cells.clean(slice.text(row * field.length + column - field.first)))
        .toList();
  }

  private static ValueSlice read(Witness witness, int rows, int length) {
    ValueSlice slice = new ValueSlice(witness.column.type(), rows * length);
    // Lists of another length are reported when the rows are read.
    cursor(witness).read(slice, rows, length, false);
    return slice;
  }

  private static ColumnCursor cursor(Witness witness) {
    return new ColumnCursor(witness.part, witness.part.rowGroups.get(0), witness.column);
  }

  @Override
  public void close() throws IOException {
    for (ParquetPart part : opened) {
      part.close();
    }
  }
}
