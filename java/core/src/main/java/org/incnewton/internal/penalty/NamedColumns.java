package org.incnewton.internal.penalty;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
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
   * A value for each column. A category's name stands for its columns {@code name=level}, as a
   * formula's term does for its own. A column's own name comes before either.
   *
   * @param setting says what the values are, in the error for a name that no column has
   */
  double[] spread(Map<String, Double> byName, double otherwise, String setting) {
    double[] values = new double[count];
    Arrays.fill(values, otherwise);
    Set<String> unused = new LinkedHashSet<>(byName.keySet());
    Set<String> all = byName.isEmpty() ? Set.of() : new HashSet<>(names);
    Map<String, Pattern> terms = new LinkedHashMap<>();
    byName.keySet().stream()
        .filter(name -> !all.contains(name) && (name.contains("(") || name.contains(":")))
        .forEach(name -> terms.put(name, columnsOfTerm(name)));
    for (int j = 0; j < count && !byName.isEmpty(); j++) {
      String name = name(j);
      for (Map.Entry<String, Pattern> term : terms.entrySet()) {
        if (term.getValue().matcher(name.replace(" ", "")).matches()) {
          values[j] = byName.getOrDefault(term.getKey(), otherwise);
          unused.remove(term.getKey());
        }
      }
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

  /** Without their spaces, the names that a term such as ns(age, 6):sex gives its columns. */
  private static Pattern columnsOfTerm(String term) {
    List<String> parts = new ArrayList<>();
    for (String part : term.replace(" ", "").replaceAll("\\w+::", "").split(":", -1)) {
      String category = part.replaceFirst("^(?:as\\.)?factor\\(([^()]*)\\)$", "$1");
      String ending =
          !category.equals(part) ? "=[^:]*" : part.endsWith(")") ? "(\\d*|=[^:]*)" : "(=[^:]*)?";
      parts.add("(" + Pattern.quote(part) + "|" + Pattern.quote(category) + ")" + ending);
    }
    return Pattern.compile(String.join(":", parts));
  }

  /** A level may hold a colon too, as a time does; in a product, another term follows it. */
  private static boolean isInteraction(String name, int levelStart, Set<String> all) {
    int colon = name.lastIndexOf(':');
    String last = name.substring(colon + 1);
    return colon > levelStart && (all.contains(last) || last.contains("="));
  }
}
