package org.incnewton.io.internal.parquet;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.parquet.format.RowGroup;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.parquet.ParquetFolder.Member;
import org.incnewton.io.internal.table.ColumnNames;

/**
 * Tells a list of tags from a list whose elements are the targets. A model knows which it has. For
 * a new fit, texts are tags, and integers are judged by every row of every part.
 */
final class TagRule {
  private final List<Member> members;
  private final ReadOptions options;
  private final @Nullable Schema known;
  private final Origin origin;

  TagRule(List<Member> members, ReadOptions options, @Nullable Schema known, Origin origin) {
    this.members = members;
    this.options = options;
    this.known = known;
    this.origin = origin;
  }

  /** The positions of the columns that are to be read as tags. */
  Set<Integer> choose(List<ParquetColumn> columns) throws IOException {
    ColumnNames names = new ColumnNames(columns.stream().map(ParquetColumn::name).toList());
    List<String> wanted = known == null ? options.targets : known.tagColumn().stream().toList();
    Set<Integer> chosen = new HashSet<>();
    for (int k : named(wanted, names)) {
      ParquetColumn column = columns.get(k);
      if (column.canHoldTags()
          && (known != null
              || column.type().isText()
              || named(options.categorical, names).contains(k)
              || (column.isList() && integersAreTags(column.name())))) {
        chosen.add(k);
      }
    }
    return chosen;
  }

  private static List<Integer> named(List<String> lists, ColumnNames names) {
    List<String> all = new ArrayList<>();
    lists.forEach(list -> all.addAll(names.split(list)));
    return all.stream().map(names::find).filter(k -> k >= 0).distinct().toList();
  }

  private boolean integersAreTags(String name) throws IOException {
    Shape shape = new Shape();
    for (Member member : members) {
      try (ParquetPart part = ParquetPart.open(member.file(), member.origin())) {
        for (ParquetColumn column : part.columns) {
          if (column.name().equals(name) && column.isList() && column.canHoldTags()) {
            shape.add(part, column);
          }
        }
      }
    }
    String title = "column " + Wording.quote(name);
    if (shape.lengthVaries && !shape.repeats) {
      origin.note(title + " has lists of several lengths, so its integers are tags");
      return true;
    } else if (!shape.lengthVaries
        && (shape.repeats || !shape.setVaries || options.numericTarget)) {
      return false;
    }
    throw origin.error(
        title
            + " could hold tags or a number for each target, since "
            + (shape.lengthVaries
                ? "its lists differ in length but some repeat an integer"
                : "its lists have one length but none repeats an integer")
            + "; for tags give "
            + Wording.call("withCategorical", List.of(name))
            + ", and for numbers "
            + (shape.lengthVaries
                ? "make the lists one length, or null"
                : "give withFamily(gaussian) or another family without classes, or name each element, as in "
                    + Wording.quote(ColumnNames.ofElement(name, 0))));
  }

  /** What the lists that are not null have in common. */
  private static final class Shape {
    boolean lengthVaries;
    boolean setVaries;

    /** Whether some list has an integer twice, as a set of tags would not. */
    boolean repeats;

    private @Nullable Set<String> first;
    private int firstLength;

    void add(ParquetPart part, ParquetColumn column) {
      for (RowGroup group : part.rowGroups) {
        ColumnCursor cursor = new ColumnCursor(part, group, column);
        for (long row = 0; row < group.num_rows; row++) {
          List<String> list = cursor.nextList();
          if (list != null) {
            add(list);
          }
        }
      }
    }

    private void add(List<String> list) {
      Set<String> distinct = new HashSet<>(list);
      if (first == null) {
        first = distinct;
        firstLength = list.size();
      }
      lengthVaries |= list.size() != firstLength;
      setVaries |= !distinct.equals(first);
      repeats |= distinct.size() < list.size();
    }
  }
}
