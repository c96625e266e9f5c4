package org.incnewton.io.internal.columns;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.table.ColumnNames;
import org.incnewton.io.internal.table.MemoryTable;
import org.incnewton.io.internal.table.TableLayout;
import org.incnewton.io.internal.table.TablePlan;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TableSample.Stored;
import org.incnewton.io.internal.text.Cells;

/** Finds the columns of a known schema in a file, whatever their order there. */
public final class TableMatcher {
  private TableMatcher() {}

  /** The file's column for each name of the schema. Only a prediction may lack the observations. */
  public static Map<String, Integer> match(
      TableLayout layout, TableSchema schema, boolean predicting, Origin origin) {
    ColumnNames names = namesToMatch(layout, schema, origin);
    Set<String> fitted = new HashSet<>(schema.fileColumns());
    List<String> optional = predicting ? optionalColumns(schema) : List.of();
    Map<String, Integer> columns = new HashMap<>();
    List<String> absent = new ArrayList<>();
    for (String name : schema.usedColumns()) {
      int column = names.find(name);
      // "x" does not stand in for "X" where the fitted file had both.
      if (column >= 0 && (names.get(column).equals(name) || !fitted.contains(names.get(column)))) {
        columns.put(name, column);
      } else if (!optional.contains(name)) {
        absent.add(name);
      }
    }
    schema.tagColumn().ifPresent(name -> matchTags(name, layout, columns, predicting, origin));
    if (!absent.isEmpty()) {
      throw origin.error(
          "the model needs "
              + Wording.list(absent)
              + ", but the columns are "
              + Wording.list(names.all()));
    }
    return columns;
  }

  /** A prediction has no use for tags, so it passes over whatever their column holds. */
  private static void matchTags(
      String name,
      TableLayout layout,
      Map<String, Integer> columns,
      boolean predicting,
      Origin origin) {
    Integer column = columns.get(name);
    if (predicting) {
      columns.remove(name);
    } else if (column == null || layout.sample().stored(column) != Stored.TAGS) {
      throw origin.error(
          "the model needs its tags in "
              + Wording.quote(name)
              + ", a Parquet list of texts or integers, and there is no such column");
    }
  }

  /** Those that a prediction can do without. */
  public static List<String> optionalColumns(TableSchema schema) {
    Set<String> optional = new HashSet<>(schema.roles().observations());
    optional.removeIf(schema.numbers()::contains);
    optional.addAll(schema.roles().response());
    optional.removeAll(schema.roles().offsets());
    schema.categories().forEach(category -> optional.remove(category.name()));
    return List.copyOf(optional);
  }

  /** Without a header, columns are in the fitted file's order, with or without the target. */
  private static ColumnNames namesToMatch(TableLayout layout, TableSchema schema, Origin origin) {
    if (layout.hasHeader()) {
      return layout.names();
    }
    List<String> names = new ArrayList<>(schema.fileColumns());
    int width = layout.width();
    while (width > names.size() && layout.isBlank(width - 1)) {
      width--;
    }
    List<String> targets = schema.roles().labels();
    if (width == names.size() - targets.size()) {
      names.removeAll(targets);
    }
    if (width != names.size()) {
      throw origin.error(
          "with no header, the file needs the "
              + Wording.count(names.size(), "column")
              + " of the fitted one, or all but the target, and it has "
              + width);
    }
    return new ColumnNames(names);
  }

  /** Has the parser read each matched column as the schema needs it. */
  public static void assignKinds(
      TablePlan plan, TableSchema schema, Map<String, Integer> columns, boolean predicting) {
    plan.keepsEmptyRows = predicting;
    Set<String> texts = new HashSet<>();
    schema.categories().forEach(category -> texts.add(category.name()));
    if (!schema.textLabels().isEmpty() || schema.roles().tagged()) {
      texts.addAll(schema.roles().labels());
    }
    List<String> optional = predicting ? optionalColumns(schema) : List.of();
    columns.forEach(
        (name, column) -> {
          plan.kinds[column] = texts.contains(name) ? Kind.TEXT : Kind.NUMBER;
          plan.optional.set(column, optional.contains(name));
        });
    if (schema.categories().isEmpty() && schema.roles().response().isEmpty()) {
      plan.preferRows(
          schema.numbers().stream().map(columns::get).toList(),
          schema.roles().all().stream().map(columns::get).toList());
    }
  }

  /**
   * A model that has the level NA has it in every later file. In a table in memory NA is a level
   * even if the model lacks it, unless the user has named the missing values.
   */
  public static void keepLevelsThatLookMissing(
      TablePlan plan, TableSchema schema, Map<String, Integer> columns) {
    boolean onlyNull =
        plan.layout.sample() instanceof MemoryTable
            && plan.missingValues.equals(Cells.missingValues(null));
    for (TableSchema.Category category : schema.categories()) {
      plan.takeAsLevels(
          Objects.requireNonNull(columns.get(category.name())),
          onlyNull ? plan.missingValues : category.index().among(plan.missingValues));
    }
    for (String name : schema.roles().labels()) {
      Integer target = columns.get(name);
      if (target != null) {
        plan.takeAsLevels(target, schema.textLabels());
      }
    }
  }
}
