package org.incnewton.io.internal.onnx;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.design.FormulaSchema;
import org.incnewton.io.internal.design.Interaction;
import org.incnewton.io.internal.design.Interaction.Part;
import org.incnewton.io.internal.design.LevelSource;
import org.incnewton.io.internal.design.Variable;
import org.incnewton.io.internal.design.Variable.Factor;
import org.incnewton.io.internal.design.Variable.Measure;
import org.incnewton.io.internal.formula.Arithmetic;
import org.incnewton.io.internal.onnx.OnnxGraph.Element;
import org.incnewton.io.internal.text.Levels;

/** The linear predictor of a model of a table, from one input for each of its raw columns. */
final class OnnxTable {
  private final TableSchema table;
  private final List<Interaction> terms;
  private final List<Arithmetic> offsets;
  private final OnnxGraph graph;
  private final OnnxFunctions functions;
  private final OnnxCoefficients coefficients;
  private final OnnxInputs inputs;
  private final Set<String> numbers = new HashSet<>();
  private final Map<String, String> positions = new HashMap<>();
  private final Map<Variable, String> computed = new HashMap<>();

  /** What is summed, each with a column for every output or one for all. */
  private final List<String> addends = new ArrayList<>();

  OnnxTable(Schema schema, OnnxGraph graph, OnnxInputs inputs, OnnxCoefficients coefficients) {
    this.inputs = inputs;
    table = FormulaSchema.tableOf(schema).orElseThrow();
    terms = schema instanceof FormulaSchema formula ? formula.terms() : mainEffects(table);
    offsets = schema instanceof FormulaSchema formula ? formula.offsets() : List.of();
    this.graph = graph;
    this.coefficients = coefficients;
    functions = new OnnxFunctions(graph);
  }

  /** The terms of a table that has no formula. */
  private static List<Interaction> mainEffects(TableSchema table) {
    return Stream.concat(
            table.numbers().stream()
                .map(name -> new Part(new Measure(name, Arithmetic.column(name), null), false)),
            table.categories().stream().map(c -> new Part(Factor.of(c), c.hasReference())))
        .map(part -> new Interaction(List.of(part)))
        .toList();
  }

  /** All of the linear predictor but the intercept. */
  List<String> addends() {
    declareInputs();
    List<String> plain = new ArrayList<>();
    IntStream.Builder plainColumns = IntStream.builder();
    Map<String, Map<String, Integer>> byList = new LinkedHashMap<>();
    int first = 0;
    for (Interaction term : terms) {
      String list = isColumn(term) ? inputs.listOf(term.name()) : "";
      if (!list.isEmpty()) {
        byList.computeIfAbsent(list, unused -> new LinkedHashMap<>()).put(term.name(), first);
      } else if (term.parts().stream().allMatch(part -> part.variable() instanceof Measure)) {
        plain.add(Objects.requireNonNull(products(term)));
        IntStream.range(first, first + term.columns()).forEach(plainColumns);
      } else if (term.columns() > 0) {
        addends.add(byLevel(term, first));
      }
      first += term.columns();
    }
    byList.forEach(
        (list, columns) -> {
          plain.add(inputs.elements(list, List.copyOf(columns.keySet())));
          columns.values().forEach(plainColumns::add);
        });
    if (!plain.isEmpty()) {
      int[] columns = plainColumns.build().toArray();
      addends.add(
          graph.node("MatMul", graph.beside(plain), coefficients.of(columns, columns.length)));
    }
    offsets.forEach(offset -> addends.add(value(offset)));
    TableSchema.Roles roles = table.roles();
    if (roles.offset() != null) {
      addends.add(number(roles.offset()));
    }
    if (roles.exposure() != null) {
      addends.add(graph.node("Log", number(roles.exposure())));
    }
    return addends;
  }

  /**
   * In the order of the fitted file. A column that is a category and a number too comes as text.
   */
  private void declareInputs() {
    Set<String> numeric = new HashSet<>(table.numbers());
    table.roles().response().forEach(numeric::remove);
    numeric.addAll(table.roles().offsets());
    Map<String, Levels> levels = new HashMap<>();
    table.categories().forEach(category -> levels.put(category.name(), category.index()));
    Set<String> columns = new LinkedHashSet<>(table.fileColumns());
    columns.addAll(table.usedColumns());
    for (String column : columns) {
      Levels known = levels.get(column);
      if (known != null) {
        positions.put(
            column,
            orNothing(graph.positions(graph.input(column, Element.STRING, 1), spellings(known))));
      }
      if (numeric.contains(column)) {
        numbers.add(column);
        if (known == null) {
          inputs.declare(column);
        } else {
          inputs.parse(column);
        }
      }
    }
    // A comparison, a maximum or a power of 0 would make a number of NaN.
    for (String column : computedWith()) {
      addends.add(
          graph.node(
              "Where",
              graph.node("Equal", number(column), number(column)),
              graph.number(0),
              graph.number(Double.NaN)));
    }
    if (numbers.isEmpty() && positions.isEmpty()) {
      throw new InvalidInputException(
          "the model has only an intercept, and ONNX needs an input to count the rows by");
    }
  }

  /** The columns of numbers that are not a term as they stand. */
  private List<String> computedWith() {
    Set<String> columns = new TreeSet<>(numbers);
    terms.stream().filter(OnnxTable::isColumn).forEach(term -> columns.remove(term.name()));
    return List.copyOf(columns);
  }

  private static boolean isColumn(Interaction term) {
    return term.parts().size() == 1
        && term.parts().get(0).variable() instanceof Measure measure
        && measure.basis() == null
        && measure.value().isColumn();
  }

  /** Each level, and those of its usual other cases that a prediction would take for it. */
  private static Map<String, Integer> spellings(Levels known) {
    Map<String, Integer> spellings = new LinkedHashMap<>();
    known.list().forEach(level -> spellings.put(level, spellings.size()));
    for (String level : known.list()) {
      String lower = level.toLowerCase(Locale.ROOT);
      String upper = level.toUpperCase(Locale.ROOT);
      int first = Math.min(1, lower.length());
      for (String other :
          List.of(
              lower,
              upper,
              lower.substring(0, first).toUpperCase(Locale.ROOT) + lower.substring(first))) {
        if (!spellings.containsKey(other) && known.spellings(List.of(other)).contains(level)) {
          spellings.put(other, known.position(level));
        }
      }
    }
    return spellings;
  }

  /** Positions among some levels. A row that has none gets no prediction. */
  private String orNothing(String found) {
    String unseen = graph.node("Less", found, graph.integer(0));
    addends.add(graph.node("Where", unseen, graph.number(Double.NaN), graph.number(0)));
    return found;
  }

  private String position(String column) {
    return Objects.requireNonNull(positions.get(column));
  }

  private String input(Arithmetic.Input input) {
    String level = input.level();
    if (level == null) {
      return number(input.column());
    }
    String wanted = graph.integer(table.levelsOf(input.column()).position(level));
    return graph.cast(graph.node("Equal", position(input.column()), wanted), Element.DOUBLE);
  }

  private String number(String column) {
    return inputs.column(column);
  }

  private String value(Arithmetic value) {
    return functions.run(value.program(), value.inputs().stream().map(this::input).toList());
  }

  /** A measure's columns, or a factor's positions. */
  private String tensor(Variable variable) {
    if (variable instanceof Measure measure) {
      String x = value(measure.value());
      return measure.basis() == null ? x : functions.evaluate(measure.basis(), x);
    }
    LevelSource source = ((Factor) variable).source();
    if (source instanceof LevelSource.Condition condition) {
      return graph.cast(value(condition.value()), Element.INT64);
    } else if (source instanceof LevelSource.Binned binned) {
      return orNothing(functions.position(binned.bins(), value(binned.value())));
    } else if (source instanceof LevelSource.Reordered order) {
      long[] moved = IntStream.of(order.positions()).asLongStream().toArray();
      return graph.node("Gather", graph.integers(moved, moved.length), position(variable.name()));
    } else if (source instanceof LevelSource.Combination cells) {
      String key = graph.integer(0);
      for (TableSchema.Category column : cells.columns()) {
        key =
            graph.node(
                "Add",
                graph.node("Mul", key, graph.integer(column.levels().size())),
                position(column.name()));
      }
      return orNothing(graph.positions(key, cells.keys()));
    }
    return position(variable.name());
  }

  /** The products of a term's numbers, the first changing fastest; null if it has none. */
  private @Nullable String products(Interaction term) {
    String products = null;
    for (Part part : term.parts()) {
      if (part.variable() instanceof Measure measure) {
        String columns = computed.computeIfAbsent(measure, this::tensor);
        List<String> blocks = new ArrayList<>();
        for (int k = 0; products != null && k < part.columns(); k++) {
          String column =
              graph.nodeWith("Gather", "axis", 1, columns, graph.integers(new long[] {k}, 1));
          blocks.add(graph.node("Mul", products, column));
        }
        products = products == null ? columns : graph.beside(blocks);
      }
    }
    return products;
  }

  /** Looks up the coefficients for each row's levels, so that no category is ever expanded. */
  private String byLevel(Interaction term, int first) {
    String code = graph.integer(0);
    String hasColumn = graph.number(1);
    int cells = 1;
    for (Part part : term.parts()) {
      if (part.variable() instanceof Factor factor) {
        String level = computed.computeIfAbsent(factor, this::tensor);
        String column = graph.node("Sub", level, graph.integer(part.skipped()));
        String counts = graph.node("Greater", column, graph.integer(-1));
        hasColumn = graph.node("Mul", hasColumn, graph.cast(counts, Element.DOUBLE));
        String step = graph.node("Mul", graph.cast(counts, Element.INT64), graph.integer(cells));
        code = graph.node("Add", code, graph.node("Mul", column, step));
        cells *= part.columns();
      }
    }
    int width = term.columns() / cells;
    String byCode = coefficients.of(byCell(term, first, width), cells, width);
    String found = graph.node("Gather", byCode, graph.squeeze(code));
    String products = products(term);
    String sum = products == null ? found : graph.node("MatMul", graph.unsqueeze(products), found);
    return graph.node("Mul", graph.squeeze(sum), hasColumn);
  }

  /** The term's columns, ordered by combination of levels and then by product of numbers. */
  private static int[] byCell(Interaction term, int first, int width) {
    int[] columns = new int[term.columns()];
    for (int column = 0; column < columns.length; column++) {
      int place = 0;
      int rest = column;
      int[] strides = {width, 1};
      for (Part part : term.parts()) {
        int kind = part.variable() instanceof Factor ? 0 : 1;
        place += strides[kind] * (rest % part.columns());
        strides[kind] *= part.columns();
        rest /= part.columns();
      }
      columns[place] = first + column;
    }
    return columns;
  }
}
