package org.incnewton.io.internal.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.formula.Formula;
import org.incnewton.internal.formula.Graph;
import org.incnewton.internal.formula.Operation;
import org.incnewton.internal.formula.Program;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.formula.Arithmetic.Input;
import org.incnewton.io.internal.text.Notation;
import org.incnewton.io.internal.text.NumberParser;

/** Turns R's arithmetic and logic into a program. True is 1 and false is 0. */
final class ArithmeticCompiler {
  static final List<String> ROUNDINGS =
      List.of("floor", "ceiling", "round", "trunc", "as.integer", "sign");

  /** Functions that make a term, and so cannot stand inside arithmetic. */
  private static final List<String> TERM_FUNCTIONS =
      List.of("factor", "relevel", "cut", "poly", "ns", "bs", "offset", "strata");

  /** R's names for functions of two columns. */
  private static final Map<String, String> SYNONYMS = Map.of("pmin", "min", "pmax", "max");

  private static final String SMOOTH =
      "penalised smooth terms are not supported; ns(x, 4) gives a spline with fixed knots";

  /** What other packages write, and what to say to it. */
  private static final Map<String, String> ELSEWHERE =
      Map.ofEntries(
          Map.entry("s", SMOOTH),
          Map.entry("te", SMOOTH),
          Map.entry("ti", SMOOTH),
          Map.entry("t2", SMOOTH),
          Map.entry("lo", SMOOTH),
          Map.entry("pspline", SMOOTH),
          Map.entry("rcs", "rcs() is not supported; ns() gives the same curves"),
          Map.entry("i", "fixest's i() is not supported; write factor(a), a:x or relevel(a, ref)"),
          Map.entry("interaction", "interaction() is not supported; write a:b"),
          Map.entry("ordered", "ordered factors are not supported; factor() fits the same values"),
          Map.entry("Surv", "Surv() can only be the whole of the left-hand side"),
          Map.entry("Error", "error strata and random effects are not supported"),
          Map.entry(
              "cbind",
              "give successes as a proportion, such as I(hits/trials), with the trials as weights"));

  /** From here up every double is whole, so adding it to a smaller one rounds that. */
  private static final double ALL_WHOLE = 0x1p52;

  private final Graph graph = new Graph();
  private final FormulaText source;
  private final List<Input> inputs = new ArrayList<>();
  private int fileVersion = 2;

  ArithmeticCompiler(FormulaText source) {
    this.source = source;
  }

  Program compile(Syntax whole) {
    int result = node(whole);
    return new Program(graph, inputs.size(), result);
  }

  List<Input> inputs() {
    return List.copyOf(inputs);
  }

  int fileVersion() {
    return fileVersion;
  }

  /** Marks a node as one that readers of format 2 cannot compute. */
  private int sinceFormatThree(int node) {
    fileVersion = 3;
    return node;
  }

  private int node(Syntax part) {
    return switch (part.form()) {
      case NAME -> input(new Input(part.text(), null));
      case NUMBER -> graph.number(part.number());
      case TEXT -> date(part);
      case DOT -> throw source.fault(part, "the dot cannot stand inside a function");
      case BRACKETS -> node(part.operand(0));
      case SIGN ->
          switch (part.text()) {
            case "-" -> graph.apply(Operation.NEGATE, node(part.operand(0)));
            case "!" -> sinceFormatThree(not(truth(node(part.operand(0)))));
            default -> node(part.operand(0));
          };
      case CHAIN -> LevelTest.isOne(part) ? levelTest(LevelTest.of(part, source)) : chain(part);
      case CALL -> call(part);
    };
  }

  private int input(Input input) {
    if (!inputs.contains(input)) {
      inputs.add(input);
    }
    return graph.input(inputs.indexOf(input));
  }

  private int date(Syntax text) {
    double days = Notation.DATE.parse(text.text(), new NumberParser('.', false));
    if (Double.isNaN(days)) {
      throw source.fault(
          text,
          "a text can only be a date, or a level after ==, != or %in%; a column's name goes in backticks");
    }
    return sinceFormatThree(graph.number(days));
  }

  private int levelTest(LevelTest test) {
    int any = graph.number(0);
    for (String level : test.levels()) {
      any = graph.add(any, input(new Input(test.column().text(), level)));
    }
    return sinceFormatThree(test.negated() ? not(any) : any);
  }

  private int chain(Syntax chain) {
    if (Syntax.COMPARISONS.contains(chain.operator()) && chain.operands().size() > 2) {
      throw source.fault(chain.operand(2), "compare two numbers at a time: a < b & b < c");
    }
    int result = node(chain.operand(0));
    for (int k = 1; k < chain.operands().size(); k++) {
      String operator = chain.labels().get(k);
      result =
          operator.equals("%in%")
              ? among(result, chain.operand(k))
              : combine(operator, result, chain.operand(k));
    }
    return result;
  }

  private int among(int value, Syntax numbers) {
    int any = graph.number(0);
    for (double number : Arguments.vector(numbers, source)) {
      any = graph.add(any, equal(value, graph.number(number)));
    }
    return sinceFormatThree(truth(any));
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
      case "!=" -> differ(left, right);
      case "==" -> equal(left, right);
      case "&" -> sinceFormatThree(graph.multiply(truth(left), truth(right)));
      case "|" -> sinceFormatThree(truth(graph.add(truth(left), truth(right))));
      case "%/%" -> sinceFormatThree(floor(graph.divide(left, right)));
      case "%%" ->
          sinceFormatThree(
              graph.subtract(left, graph.multiply(floor(graph.divide(left, right)), right)));
      case "&&", "||" ->
          throw source.fault(
              operand, "write " + operator.charAt(0) + " once, as R does for whole columns");
      default ->
          throw source.fault(
              operand, "the " + Wording.quote(operator) + " before this is not arithmetic");
    };
  }

  private int greater(int larger, int smaller) {
    return graph.apply(Operation.GREATER, larger, smaller);
  }

  private int differ(int a, int b) {
    return graph.add(greater(a, b), greater(b, a));
  }

  private int equal(int a, int b) {
    return not(differ(a, b));
  }

  private int truth(int value) {
    return differ(value, graph.number(0));
  }

  private int not(int condition) {
    return graph.subtract(graph.number(1), condition);
  }

  private int sign(int value) {
    return graph.subtract(greater(value, graph.number(0)), greater(graph.number(0), value));
  }

  /**
   * The nearest whole number, and the even one at a tie. Sums alone make it exact on any runtime.
   */
  private int nearest(int value) {
    int size = graph.apply(Operation.ABS, value);
    int large = graph.multiply(graph.number(ALL_WHOLE), greater(graph.number(ALL_WHOLE), size));
    return graph.multiply(sign(value), graph.subtract(graph.add(size, large), large));
  }

  private int floor(int value) {
    return graph.subtract(nearest(value), greater(nearest(value), value));
  }

  private int ceiling(int value) {
    return graph.add(nearest(value), greater(value, nearest(value)));
  }

  /** As R does, it takes the nearer of the two candidates once they are doubles again. */
  private int round(Arguments arguments) {
    int value = node(arguments.required("x"));
    if (arguments.optional("digits").isEmpty()) {
      return nearest(value);
    }
    int unit = graph.number(Math.pow(10, Arguments.constant(arguments.required("digits"), source)));
    int below = floor(graph.multiply(value, unit));
    int above = ceiling(graph.multiply(value, unit));
    int down = graph.subtract(value, graph.divide(below, unit));
    int up = graph.subtract(graph.divide(above, unit), value);
    int even = nearest(graph.multiply(graph.number(0.5), graph.add(below, above)));
    return graph.divide(
        graph.choose(greater(up, down), below, graph.choose(greater(down, up), above, even)), unit);
  }

  private int call(Syntax call) {
    if (Settling.isSummary(call) || call.isCall("scale")) {
      Arguments arguments =
          call.isCall("scale")
              ? new Arguments(call, source, "x", "center", "scale")
              : new Arguments(call, source, "x", "na.rm");
      int value = node(arguments.required("x"));
      arguments.optional("center").ifPresent(this::node);
      arguments.optional("scale").ifPresent(this::node);
      // Its value has to wait for the rows.
      return graph.multiply(value, graph.number(Double.NaN));
    }
    return switch (call.text()) {
      case "I" -> only(call);
      case "as.numeric", "as.double", "as.Date" -> sinceFormatThree(only(call));
      case "floor" -> sinceFormatThree(floor(only(call)));
      case "ceiling" -> sinceFormatThree(ceiling(only(call)));
      case "sign" -> sinceFormatThree(sign(only(call)));
      case "trunc", "as.integer" -> {
        int value = only(call);
        yield sinceFormatThree(
            graph.multiply(sign(value), floor(graph.apply(Operation.ABS, value))));
      }
      case "round" -> sinceFormatThree(round(new Arguments(call, source, "x", "digits")));
      case "ifelse" -> {
        Arguments arguments = new Arguments(call, source, "test", "yes", "no");
        yield sinceFormatThree(
            graph.choose(
                node(arguments.required("test")),
                node(arguments.required("yes")),
                node(arguments.required("no"))));
      }
      case "log2" -> logarithm(only(call), graph.number(2));
      case "log", "logb" -> logarithm(call);
      default -> builtIn(call);
    };
  }

  private int only(Syntax call) {
    return node(new Arguments(call, source, "x").required("x"));
  }

  private int logarithm(Syntax call) {
    Arguments arguments = new Arguments(call, source, "x", "base");
    int value = node(arguments.required("x"));
    if (arguments.optional("base").isEmpty()) {
      int natural = graph.apply(Operation.LOG, value);
      return call.isCall("log") ? natural : sinceFormatThree(natural);
    }
    int base = node(arguments.required("base"));
    int quotient = logarithm(value, base);
    if (call.isCall("log")) {
      return quotient;
    }
    int whole = nearest(quotient);
    return sinceFormatThree(
        graph.choose(equal(graph.apply(Operation.POWER, base, whole), value), whole, quotient));
  }

  private int logarithm(int value, int base) {
    return graph.divide(graph.apply(Operation.LOG, value), graph.apply(Operation.LOG, base));
  }

  private int builtIn(Syntax call) {
    Operation function = Formula.functions().get(SYNONYMS.getOrDefault(call.text(), call.text()));
    if (function == null) {
      throw unknown(call);
    } else if (function.operands() == 1) {
      return graph.apply(function, only(call));
    }
    Arguments arguments = new Arguments(call, source, "x", "y");
    return graph.apply(function, node(arguments.required("x")), node(arguments.required("y")));
  }

  private InvalidInputException unknown(Syntax call) {
    String advice = ELSEWHERE.get(call.text());
    if (advice != null) {
      return source.fault(call, advice);
    } else if (TERM_FUNCTIONS.contains(call.text())) {
      return source.fault(call, call.text() + "() cannot stand here; it makes a term of its own");
    }
    List<String> known = new ArrayList<>(TERM_FUNCTIONS);
    known.addAll(Formula.functions().keySet());
    known.addAll(ROUNDINGS);
    known.addAll(Settling.SUMMARIES);
    known.addAll(List.of("I", "log2", "pmin", "pmax", "scale", "ifelse", "as.numeric"));
    return source.unknown(call, "function", known);
  }
}
