package org.incnewton.io.internal.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.incnewton.internal.formula.BatchEvaluator;
import org.incnewton.internal.formula.Formula;
import org.incnewton.internal.formula.Graph;
import org.incnewton.internal.formula.Operation;
import org.incnewton.internal.formula.Program;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.formula.Syntax.Form;

/** A number that is computed from a row's columns, such as {@code log(x)} or {@code I(a/b)}. */
public final class Arithmetic {
  private static final int BATCH_ROWS = 512;
  private static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "==", "!=");

  /** Functions that make a term, and so cannot stand inside arithmetic. */
  private static final List<String> TERM_FUNCTIONS = List.of("factor", "poly", "ns", "offset");

  /** R's names for functions of two columns. */
  private static final Map<String, String> SYNONYMS = Map.of("pmin", "min", "pmax", "max");

  private final Syntax syntax;
  private final List<String> columns;
  private final Program program;

  Arithmetic(Syntax syntax, FormulaText source) {
    this.syntax = syntax;
    columns = syntax.names();
    Graph graph = new Graph();
    program = new Program(graph, columns.size(), new Builder(graph, columns, source).node(syntax));
  }

  /** A column as it stands. */
  public static Arithmetic column(String name) {
    return new Arithmetic(Syntax.leaf(Form.NAME, name, 0), new FormulaText(name));
  }

  /** Reads back {@link #toString}. */
  public static Arithmetic parse(String text) {
    FormulaText source = new FormulaText(text);
    return new Arithmetic(SyntaxParser.parse(source), source);
  }

  /** The columns that are the inputs of {@link #program}. */
  public List<String> columns() {
    return columns;
  }

  public Program program() {
    return program;
  }

  /** What a coefficient or a message calls it. */
  public String title() {
    return syntax.title();
  }

  Syntax syntax() {
    return syntax;
  }

  /** Whether it is a column as it stands. */
  public boolean isColumn() {
    return syntax.form() == Form.NAME;
  }

  /** Whether it is a comparison, whose value is 0 or 1. */
  public boolean isCondition() {
    Syntax inside = syntax;
    while (inside.form() == Form.BRACKETS || inside.isCall("I")) {
      inside = inside.operand(0);
    }
    return COMPARISONS.contains(inside.operator());
  }

  /** Its value in each row. The array may be the table's own. */
  public double[] values(int rows, Function<String, double[]> table) {
    if (isColumn()) {
      return table.apply(syntax.text());
    }
    double[] values = new double[rows];
    int capacity = Math.min(BATCH_ROWS, values.length);
    BatchEvaluator evaluator = new BatchEvaluator(program, capacity);
    evaluator.setUniforms(program.uniforms(new double[0]), capacity);
    for (int first = 0; first < values.length; first += capacity) {
      int count = Math.min(capacity, values.length - first);
      for (int k = 0; k < columns.size(); k++) {
        System.arraycopy(table.apply(columns.get(k)), first, evaluator.input(k), 0, count);
      }
      evaluator.run(count);
      System.arraycopy(evaluator.output(0), 0, values, first, count);
    }
    return values;
  }

  /** The value of arithmetic that uses no column. */
  double constant() {
    return values(1, none -> new double[0])[0];
  }

  @Override
  public String toString() {
    return syntax.toString();
  }

  private record Builder(Graph graph, List<String> columns, FormulaText source) {
    int node(Syntax part) {
      return switch (part.form()) {
        case NAME -> graph.input(columns.indexOf(part.text()));
        case NUMBER -> graph.number(part.number());
        case DOT -> throw source.fault(part, "the dot cannot stand inside a function");
        case BRACKETS -> node(part.operand(0));
        case SIGN ->
            part.text().equals("-")
                ? graph.apply(Operation.NEGATE, node(part.operand(0)))
                : node(part.operand(0));
        case CHAIN -> chain(part);
        case CALL -> call(part);
      };
    }

    private int chain(Syntax chain) {
      if (COMPARISONS.contains(chain.operator()) && chain.operands().size() > 2) {
        throw source.fault(chain.operand(2), "compare two numbers at a time: (a < b) * (b < c)");
      }
      int result = node(chain.operand(0));
      for (int k = 1; k < chain.operands().size(); k++) {
        result = combine(chain.labels().get(k), result, chain.operand(k));
      }
      return result;
    }

    private int combine(String operator, int left, Syntax operand) {
      int right = node(operand);
      return switch (operator) {
        case "+" -> graph.add(left, right);
        case "-" -> graph.subtract(left, right);
        case "*" -> graph.multiply(left, right);
        case "/" -> graph.divide(left, right);
        case "^" -> graph.apply(Operation.POWER, left, right);
        case ">" -> greater(left, right);
        case "<" -> greater(right, left);
        case ">=" -> not(greater(right, left));
        case "<=" -> not(greater(left, right));
        case "!=" -> graph.add(greater(left, right), greater(right, left));
        case "==" -> not(graph.add(greater(left, right), greater(right, left)));
        default ->
            throw source.fault(
                operand, "the " + Wording.quote(operator) + " before this is not arithmetic");
      };
    }

    private int greater(int larger, int smaller) {
      return graph.apply(Operation.GREATER, larger, smaller);
    }

    private int not(int condition) {
      return graph.subtract(graph.number(1), condition);
    }

    private int call(Syntax call) {
      if (call.isCall("I")) {
        return node(new Arguments(call, source, "x").required("x"));
      } else if (call.isCall("log2") || (call.isCall("log") && call.operands().size() == 2)) {
        Arguments arguments =
            call.isCall("log")
                ? new Arguments(call, source, "x", "base")
                : new Arguments(call, source, "x");
        int base = arguments.optional("base").map(this::node).orElse(graph.number(2));
        int logarithm = graph.apply(Operation.LOG, node(arguments.required("x")));
        return graph.divide(logarithm, graph.apply(Operation.LOG, base));
      }
      Operation function = function(call);
      if (function.operands() == 1) {
        return graph.apply(function, node(new Arguments(call, source, "x").required("x")));
      }
      Arguments arguments = new Arguments(call, source, "x", "y");
      return graph.apply(function, node(arguments.required("x")), node(arguments.required("y")));
    }

    private Operation function(Syntax call) {
      Operation function = Formula.functions().get(SYNONYMS.getOrDefault(call.text(), call.text()));
      if (function != null) {
        return function;
      } else if (TERM_FUNCTIONS.contains(call.text())) {
        throw source.fault(call, call.text() + "() cannot stand here; it makes a term of its own");
      } else if (call.isCall("cbind")) {
        throw source.fault(
            call,
            "give successes as a proportion, such as I(hits/trials), with the trials as weights");
      }
      List<String> known = new ArrayList<>(TERM_FUNCTIONS);
      known.addAll(Formula.functions().keySet());
      known.addAll(List.of("I", "log2", "pmin", "pmax"));
      throw source.unknown(call, "function", known);
    }
  }
}
