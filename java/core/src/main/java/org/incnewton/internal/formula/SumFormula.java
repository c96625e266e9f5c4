package org.incnewton.internal.formula;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import org.incnewton.InvalidInputException;

/** The parsed component of a sum. Whether a name is a column or an unknown is decided later. */
public final class SumFormula {
  /** The forms {@code b}, {@code skill[team]} and {@code dot(w, a, b)}. */
  public enum Kind {
    PLAIN,
    INDEXED,
    DOT
  }

  /** A name, and where it stands in the text. */
  public record Name(String text, int position) {}

  /** The first use of a column or an unknown, with the columns in its brackets. */
  public record Reference(Kind kind, Name name, List<Name> columns) {
    /** The same for every use. No name can hold the quote that joins its parts. */
    String key() {
      return kind == Kind.PLAIN
          ? name.text()
          : columns.stream()
              .map(Name::text)
              .collect(Collectors.joining("`", kind + "`" + name.text() + "`", ""));
    }
  }

  private final String text;
  private final Map<String, Formula> definitions;
  private final List<Formula> values;
  private final List<Reference> references;
  private final boolean usesPi;

  SumFormula(
      String text,
      Map<String, Formula> definitions,
      List<Formula> values,
      List<Reference> references,
      boolean usesPi) {
    this.text = text;
    this.definitions = definitions;
    this.values = values;
    this.references = references;
    this.usesPi = usesPi;
  }

  /**
   * Parses a component.
   *
   * @param several whether it may have several values, with commas between them
   * @throws InvalidInputException with a caret at the fault
   */
  public static SumFormula parse(String text, boolean several) {
    return new SumParser(text).component(several);
  }

  /** All that it reads, in order of appearance. */
  public List<Reference> references() {
    return references;
  }

  /** The number of its values. */
  public int size() {
    return values.size();
  }

  /** Adds it to a graph, given the node of each reference, and returns the nodes of its values. */
  public int[] build(Graph graph, ToIntFunction<Reference> meaning) {
    Map<String, Integer> nodes = new HashMap<>();
    references.forEach(reference -> nodes.put(reference.key(), meaning.applyAsInt(reference)));
    definitions.forEach((name, value) -> nodes.put(name, value.build(graph, nodes, "known")));
    return values.stream().mapToInt(value -> value.build(graph, nodes, "known")).toArray();
  }

  /** Refuses a reference whose brackets hold a name that is none of the table's columns. */
  public void checkColumns(Reference reference, String table, List<String> columns) {
    for (Name column : reference.columns()) {
      if (!columns.contains(column.text())) {
        String nearest = Faults.nearest(column.text(), columns);
        throw fault(
            column,
            "%s has no column '%s'; the nearest is '%s'".formatted(table, column.text(), nearest));
      }
    }
  }

  /** A warning for each unknown or constant that may have been meant for an unused column. */
  public List<String> slips(List<String> columns) {
    Set<String> idle = new LinkedHashSet<>(columns);
    List<String> unknowns = new ArrayList<>();
    for (Reference reference : references) {
      if (reference.kind() == Kind.PLAIN && !columns.contains(reference.name().text())) {
        unknowns.add(reference.name().text());
      }
      idle.remove(reference.name().text());
      reference.columns().forEach(column -> idle.remove(column.text()));
    }
    List<String> warnings = new ArrayList<>();
    if (usesPi && idle.contains("pi")) {
      warnings.add("pi is the constant 3.14159...; for the column of that name, write `pi`");
    }
    unknowns.stream()
        .filter(name -> name.equalsIgnoreCase("pi") || name.equals("π"))
        .distinct()
        .forEach(name -> warnings.add("'" + name + "' is an unknown; the constant is written pi"));
    for (String name : idle.isEmpty() ? List.<String>of() : unknowns) {
      String nearest = Faults.nearest(name, idle);
      if (Faults.distance(name, nearest) <= name.length() / 4) {
        warnings.add(
            "'%s' is an unknown, since no column has its name; the nearest is '%s'"
                .formatted(name, nearest));
      }
    }
    return warnings;
  }

  public InvalidInputException fault(Name name, String reason) {
    return Faults.at(text, name.position(), reason);
  }
}
