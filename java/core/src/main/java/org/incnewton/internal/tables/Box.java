package org.incnewton.internal.tables;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Checks;

/** Each unknown's start and bounds. A setting for one level overrides one for its whole name. */
record Box(double[] start, double[] lower, double[] upper) {
  static Box of(SumSettings settings, Unknowns unknowns) {
    double[] start = new double[unknowns.size()];
    assign("withStart", settings.starts, unknowns, true, start);
    settings.startTables.forEach(table -> read(table.orTitled("the start"), unknowns, start));
    assign("withStart", settings.starts, unknowns, false, start);
    assign("withFixed", settings.fixedValues, unknowns, true, start);
    assign("withFixed", settings.fixedValues, unknowns, false, start);
    double[] lower = bounds("withLower", settings.lower, unknowns, Double.NEGATIVE_INFINITY);
    double[] upper = bounds("withUpper", settings.upper, unknowns, Double.POSITIVE_INFINITY);
    for (String name :
        Stream.concat(settings.fixed.stream(), settings.fixedValues.keySet().stream()).toList()) {
      for (int j : select("withFixed", name, unknowns)) {
        if (start[j] < lower[j] || start[j] > upper[j]) {
          throw new InvalidInputException(
              unknowns.name(j) + " is fixed at " + Checks.plain(start[j]) + ", outside its bounds");
        }
        lower[j] = upper[j] = start[j];
      }
    }
    for (int j = 0; j < start.length; j++) {
      if (lower[j] > upper[j]) {
        throw new InvalidInputException(
            "the lower bound of " + unknowns.name(j) + " is above its upper bound");
      }
    }
    return new Box(start, lower, upper);
  }

  private static double[] bounds(
      String setting, Map<String, Double> given, Unknowns unknowns, double none) {
    double[] bounds = new double[unknowns.size()];
    Arrays.fill(bounds, none);
    assign(setting, given, unknowns, true, bounds);
    assign(setting, given, unknowns, false, bounds);
    return bounds;
  }

  private static void assign(
      String setting, Map<String, Double> given, Unknowns unknowns, boolean whole, double[] into) {
    given.forEach(
        (name, value) -> {
          if (unknowns.has(name) == whole) {
            Arrays.stream(select(setting, name, unknowns)).forEach(j -> into[j] = value);
          }
        });
  }

  private static int[] select(String setting, String name, Unknowns unknowns) {
    try {
      return unknowns.select(name).toArray();
    } catch (InvalidInputException missing) {
      throw new InvalidInputException(setting + ": " + missing.getMessage());
    }
  }

  /** A table has the level in its first column, or in several for a name with such an index. */
  private static void read(ColumnSet table, Unknowns unknowns, double[] start) {
    List<String> names = table.names();
    if (names.size() < 2) {
      throw new InvalidInputException(
          table.title() + " needs a column of levels, and then a column for each name");
    }
    String last = names.get(names.size() - 1);
    int width = levelsOf(last, table, unknowns).width();
    int keys = width < names.size() && !unknowns.has(names.get(1)) ? width : 1;
    List<Category> parts = names.subList(0, keys).stream().map(table::category).toList();
    String[] levels = new String[table.rows()];
    Arrays.setAll(
        levels,
        row ->
            LevelSet.keyOf(parts.stream().map(one -> one.levels().get(one.codes()[row])).toList()));
    BitSet given = new BitSet();
    for (String name : names.subList(keys, names.size())) {
      LevelSet known = levelsOf(name, table, unknowns);
      int first = unknowns.named(name).first();
      double[] cells = table.cells(name);
      for (int row = 0; row < cells.length; row++) {
        int level = known.find(levels[row]);
        if (Double.isNaN(cells[row])) {
          continue;
        } else if (level < 0) {
          throw table.fault(
              row, "no unknown is named " + Checks.quoted(name + "[" + levels[row] + "]"));
        } else if (given.get(first + level)) {
          throw table.fault(
              row, name, "the level " + Checks.quoted(levels[row]) + " has a start already");
        } else if (Double.isInfinite(cells[row])) {
          throw table.fault(row, name, "the start is " + cells[row]);
        }
        given.set(first + level);
        start[first + level] = cells[row];
      }
    }
  }

  private static LevelSet levelsOf(String name, ColumnSet table, Unknowns unknowns) {
    select(table.title(), name, unknowns);
    LevelSet levels = unknowns.has(name) ? unknowns.named(name).levels() : null;
    if (levels == null) {
      throw new InvalidInputException(
          table.title() + ": " + Checks.quoted(name) + " has no levels; start it by withStart");
    }
    return levels;
  }
}
