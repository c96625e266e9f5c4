package org.incnewton.io.internal.onnx;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.LongStream;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.onnx.OnnxGraph.Element;
import org.incnewton.io.internal.table.ColumnNames;

/**
 * A graph's inputs of numbers: one for each column, but one matrix for all the elements of a list.
 */
final class OnnxInputs {
  private record Place(String list, int index) {}

  private final OnnxGraph graph;
  private final Element element;
  private final Map<String, Place> places = new HashMap<>();
  private final Map<String, Integer> widths = new HashMap<>();

  /** By the name of a column or of a list, in double precision. */
  private final Map<String, String> tensors = new HashMap<>();

  OnnxInputs(OnnxGraph graph, boolean floats) {
    this.graph = graph;
    element = floats ? Element.FLOAT : Element.DOUBLE;
  }

  /** The lists among a table's columns, each with its elements, where those can only be numbers. */
  static Map<String, List<String>> lists(TableSchema table) {
    ColumnNames names = new ColumnNames(table.fileColumns());
    Set<String> others = new HashSet<>(table.roles().observations());
    table.categories().forEach(category -> others.add(category.name()));
    Map<String, List<String>> lists = new LinkedHashMap<>();
    String first = ColumnNames.ofElement("", 0);
    for (String column : table.fileColumns()) {
      String list =
          column.endsWith(first) ? column.substring(0, column.length() - first.length()) : "";
      List<String> elements =
          list.isEmpty() ? List.of() : names.elementsOf(list).stream().map(names::get).toList();
      if (!elements.isEmpty()
          && names.findExactly(list) < 0
          && elements.stream().noneMatch(others::contains)) {
        lists.put(list, elements);
      }
    }
    return lists;
  }

  void join(String list, List<String> elements) {
    widths.put(list, elements.size());
    for (int k = 0; k < elements.size(); k++) {
      places.put(elements.get(k), new Place(list, k));
    }
  }

  /** Declares an input, and returns it in double precision. */
  String matrix(String name, long width) {
    String input = graph.input(name, element, width);
    return element == Element.DOUBLE ? input : graph.cast(input, Element.DOUBLE);
  }

  /** Declares the input that holds a column, unless that is a list which has been declared. */
  void declare(String column) {
    Place place = places.get(column);
    tensors.computeIfAbsent(
        place == null ? column : place.list, name -> matrix(name, widths.getOrDefault(name, 1)));
  }

  /** Has a column that is an input of text serve as a number too. */
  void parse(String column) {
    tensors.put(column, graph.cast(column, Element.DOUBLE));
  }

  /** The list that holds a column, or an empty name. */
  String listOf(String column) {
    return places.getOrDefault(column, new Place("", 0)).list;
  }

  String column(String column) {
    return places.containsKey(column)
        ? elements(listOf(column), List.of(column))
        : Objects.requireNonNull(tensors.get(column));
  }

  /** Some of a list's columns, side by side. */
  String elements(String list, List<String> columns) {
    long[] indices =
        columns.stream()
            .mapToLong(column -> Objects.requireNonNull(places.get(column)).index)
            .toArray();
    String whole = Objects.requireNonNull(tensors.get(list));
    return Arrays.equals(indices, LongStream.range(0, widths.getOrDefault(list, 0)).toArray())
        ? whole
        : graph.nodeWith("Gather", "axis", 1, whole, graph.integers(indices, indices.length));
  }
}
