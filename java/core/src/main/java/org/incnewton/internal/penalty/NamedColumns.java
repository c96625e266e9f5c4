package org.incnewton.internal.penalty;

import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Checks;

/**
 * Finds the columns that a setting names.
 *
 * @param names empty where the columns are only numbered, from 0
 */
public record NamedColumns(int count, List<String> names) {
  public String name(int column) {
    return names.isEmpty() ? Integer.toString(column) : names.get(column);
  }

  /**
   * A value for each column. A category's name stands for its columns {@code name=level}, and a
   * level's own name comes before it.
   *
   * @param setting says what the values are, in the error for a name that no column has
   */
  double[] spread(Map<String, Double> byName, double otherwise, String setting) {
    double[] values = new double[count];
    Arrays.fill(values, otherwise);
    Set<String> unused = new LinkedHashSet<>(byName.keySet());
    Set<String> all = byName.isEmpty() ? Set.of() : new HashSet<>(names);
    for (int j = 0; j < count && !byName.isEmpty(); j++) {
      String name = name(j);
      for (int end = name.indexOf('='); end >= 0; end = name.indexOf('=', end + 1)) {
        Double value = byName.get(name.substring(0, end));
        if (value != null && !isInteraction(name, end, all)) {
          values[j] = value;
          unused.remove(name.substring(0, end));
        }
      }
      values[j] = byName.getOrDefault(name, values[j]);
      unused.remove(name);
    }
    if (!unused.isEmpty()) {
      throw new InvalidInputException(
          Checks.quoted(unused.iterator().next())
              + " is given "
              + setting
              + ", but the model has no such column");
    }
    return values;
  }

  /** A level may hold a colon too, as a time does; in a product, another term follows it. */
  private static boolean isInteraction(String name, int levelStart, Set<String> all) {
    int colon = name.lastIndexOf(':');
    String last = name.substring(colon + 1);
    return colon > levelStart && (all.contains(last) || last.contains("="));
  }
}
