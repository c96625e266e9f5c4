package org.incnewton.io.internal.table;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.text.Cells;

/** A table's column names, and the forgiving ways in which a user may refer to them. */
public final class ColumnNames {
  private static final int SEVERAL = -1;

  private final List<String> names;
  private final Map<String, Integer> exact = new HashMap<>();
  private final Map<String, Integer> loose = new HashMap<>();

  public ColumnNames(List<String> names) {
    this.names = List.copyOf(names);
    for (int column = 0; column < names.size(); column++) {
      exact.putIfAbsent(names.get(column), column);
      loose.merge(fold(names.get(column)), column, (first, second) -> SEVERAL);
    }
  }

  /** What an unnamed column is called. */
  static String byPosition(int column) {
    return "column" + (column + 1);
  }

  /** What an element of a list is called, counting from 0. */
  public static String ofElement(String list, int element) {
    return list + "[" + element + "]";
  }

  /** The columns of a list's elements, or none. */
  public List<Integer> elementsOf(String list) {
    List<Integer> columns = new ArrayList<>();
    for (int column; (column = find(ofElement(list, columns.size()))) >= 0; ) {
      columns.add(column);
    }
    return columns;
  }

  /** The names with ".2", ".3" and so on added to repeats. */
  public static List<String> distinct(List<String> names) {
    Set<String> taken = new HashSet<>(names);
    Map<String, Integer> uses = new HashMap<>();
    List<String> result = new ArrayList<>(names.size());
    for (String name : names) {
      String free = name;
      if (uses.merge(name, 1, Integer::sum) > 1) {
        free = name + "." + uses.get(name);
        while (!taken.add(free)) {
          free = name + "." + uses.merge(name, 1, Integer::sum);
        }
      }
      result.add(free);
    }
    return result;
  }

  /** A name without regard to letter case, spaces or underscores. */
  static String fold(String name) {
    return name.toLowerCase(Locale.ROOT).replace(" ", "").replace("_", "");
  }

  public List<String> all() {
    return names;
  }

  public String get(int column) {
    return names.get(column);
  }

  public int size() {
    return names.size();
  }

  /** The column of exactly this name, or -1. */
  public int findExactly(String name) {
    return exact.getOrDefault(name, -1);
  }

  /** The column of this name, or else the only one that is spelled nearly so, or -1. */
  public int find(String name) {
    String cleaned = Cells.clean(name);
    int column = findExactly(cleaned);
    return column >= 0 ? column : loose.getOrDefault(fold(cleaned), -1);
  }

  /** The column that an option names, by name or by position from 1. */
  public int resolve(String name, String option, Origin origin) {
    int column = find(name);
    if (column < 0 && name.matches("\\d{1,7}") && Integer.parseInt(name) <= size()) {
      column = Integer.parseInt(name) - 1;
    }
    if (column < 0) {
      throw origin.error(
          option
              + " names "
              + Wording.quote(name)
              + ", but the columns are "
              + Wording.list(names));
    }
    return column;
  }

  /** The names in an option's value; a comma separates names unless it is part of one. */
  public List<String> split(String list) {
    return find(list) >= 0 ? List.of(list) : List.of(list.split(","));
  }

  /** The columns in some such values. The name of a list column stands for all its elements. */
  public List<Integer> resolveAll(List<String> lists, String option, Origin origin) {
    List<Integer> columns = new ArrayList<>();
    for (String list : lists) {
      for (String name : split(list)) {
        List<Integer> elements = find(name) >= 0 ? List.of() : elementsOf(name);
        columns.addAll(elements.isEmpty() ? List.of(resolve(name, option, origin)) : elements);
      }
    }
    return columns;
  }
}
