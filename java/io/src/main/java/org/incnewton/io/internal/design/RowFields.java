package org.incnewton.io.internal.design;

import java.time.LocalDate;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.columns.TableMatcher;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.table.ColumnBuilder;
import org.incnewton.io.internal.text.Cells;
import org.incnewton.io.internal.text.Levels;
import org.incnewton.io.internal.text.Notation;
import org.incnewton.io.internal.text.NumberParser;

/**
 * One row's fields, read from Java objects, for one thread. It takes only values whose meaning is
 * plain, and leaves the others, and every fault, to the reader of tables.
 */
public final class RowFields {
  private final TableSchema table;
  private final List<String> names;
  private final boolean ignoreUnseenLevels;
  private final NumberParser parser;
  private final double[] numbersMeaningMissing;
  private final Field[] fields;

  /** By field: its number, or its level's position, which is −1 for one that the fit never saw. */
  final double[] values;

  /** A number has no levels. */
  private record Field(String name, Levels levels, Notation notation) {}

  public RowFields(TableSchema table, boolean ignoreUnseenLevels) {
    this.table = table;
    this.ignoreUnseenLevels = ignoreUnseenLevels;
    names = namesOf(table);
    parser = new NumberParser(table.style().decimalComma() ? ',' : '.', table.style().settled());
    numbersMeaningMissing =
        table.missingValues().stream()
            .mapToDouble(parser::parse)
            .filter(Double::isFinite)
            .toArray();
    fields =
        names.stream()
            .map(name -> new Field(name, table.levelsOf(name), table.style().of(name)))
            .toArray(Field[]::new);
    values = new double[fields.length];
  }

  /** The columns that a prediction needs, in the fitted table's order. */
  public static List<String> namesOf(TableSchema table) {
    Set<String> needed = new LinkedHashSet<>(table.usedColumns());
    TableMatcher.optionalColumns(table).forEach(needed::remove);
    return Stream.concat(table.fileColumns().stream().filter(needed::contains), needed.stream())
        .distinct()
        .toList();
  }

  List<String> names() {
    return names;
  }

  /** Returns whether every value was plain. */
  public boolean read(Map<String, ?> row) {
    for (int k = 0; k < fields.length; k++) {
      if (!read(k, row.get(fields[k].name))) {
        return false;
      }
    }
    return true;
  }

  /** The same for a value for each of the {@link #namesOf names}. */
  public boolean read(Object[] row) {
    for (int k = 0; k < fields.length; k++) {
      if (!read(k, row[k])) {
        return false;
      }
    }
    return true;
  }

  private boolean read(int k, @Nullable Object value) {
    if (value == null) {
      return false;
    }
    Field field = fields[k];
    values[k] = field.levels.isEmpty() ? number(value, field.notation) : level(value, field.levels);
    return Double.isFinite(values[k]);
  }

  private double number(Object value, Notation notation) {
    double number = Double.NaN;
    if (value instanceof Number given
        && (!ColumnBuilder.mayBeLongId(value) || notation.equals(Notation.PLAIN))) {
      number = given.doubleValue();
    } else if (value instanceof Boolean truth
        && (notation.equals(Notation.PLAIN) || notation.equals(Notation.BOOLEAN))) {
      number = truth ? 1 : 0;
    } else if (value instanceof LocalDate date && notation.equals(Notation.DATE)) {
      number = date.toEpochDay();
    }
    for (double sentinel : numbersMeaningMissing) {
      number = number == sentinel ? Double.NaN : number;
    }
    return notation.isUnit() ? Double.NaN : number;
  }

  private double level(Object value, Levels levels) {
    boolean stored = value instanceof Number && !ColumnBuilder.mayBeLongId(value);
    if (stored && !Double.isFinite(((Number) value).doubleValue())) {
      return Double.NaN;
    }
    String text =
        stored && !(value instanceof Integer)
            ? Wording.plain(((Number) value).doubleValue())
            : ColumnBuilder.text(value);
    int position = levels.position(text);
    if (position == Levels.UNKNOWN) {
      String clean = Cells.clean(text);
      if (table.missingValues().contains(clean)) {
        return Double.NaN;
      }
      position = stored ? levels.findNumber(clean, parser) : levels.find(clean, parser);
    }
    return position != Levels.UNKNOWN ? position : ignoreUnseenLevels ? -1 : Double.NaN;
  }
}
