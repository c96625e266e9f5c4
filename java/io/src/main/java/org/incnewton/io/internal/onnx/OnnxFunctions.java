package org.incnewton.io.internal.onnx;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.incnewton.Link;
import org.incnewton.internal.formula.Operation;
import org.incnewton.internal.formula.Program;
import org.incnewton.io.internal.basis.Basis;
import org.incnewton.io.internal.basis.Bins;
import org.incnewton.io.internal.basis.Polynomials;
import org.incnewton.io.internal.basis.Spline;
import org.incnewton.io.internal.onnx.OnnxGraph.Element;

/**
 * Functions of columns, as ONNX operators. They are built from the operators that onnxruntime has
 * in double precision. It has Atan and Erf in single precision only.
 */
final class OnnxFunctions {
  private final OnnxGraph graph;

  OnnxFunctions(OnnxGraph graph) {
    this.graph = graph;
  }

  /** The first output of a program, for these inputs. */
  String run(Program program, List<String> inputs) {
    String[] registers = Arrays.copyOf(inputs.toArray(String[]::new), program.registers());
    double[] uniforms = program.uniforms(new double[0]);
    for (int k = 0; k < uniforms.length; k++) {
      registers[inputs.size() + k] = graph.number(uniforms[k]);
    }
    for (Program.Instruction step : program.instructions()) {
      registers[step.target()] =
          apply(step.operation(), registers[step.left()], registers[step.right()]);
    }
    int output = program.outputRegister(0);
    boolean constant = output >= inputs.size() && program.instructions().isEmpty();
    return constant && !inputs.isEmpty()
        ? graph.node("Expand", registers[output], graph.node("Shape", inputs.get(0)))
        : registers[output];
  }

  private String apply(Operation operation, String a, String b) {
    return switch (operation) {
      case NUMBER, ARGUMENT, INPUT -> throw new IllegalStateException(operation + " is no step");
      case ADD -> graph.node("Add", a, b);
      case SUBTRACT -> graph.node("Sub", a, b);
      case MULTIPLY, CHAIN -> graph.node("Mul", a, b);
      case DIVIDE -> graph.node("Div", a, b);
      case POWER -> graph.node("Pow", a, b);
      case MIN -> graph.node("Min", a, b);
      case MAX -> graph.node("Max", a, b);
      case GREATER -> graph.cast(graph.node("Greater", a, b), Element.DOUBLE);
      case NEGATE -> graph.node("Neg", a);
      case ABS -> graph.node("Abs", a);
      case SQRT -> graph.node("Sqrt", a);
      case EXP -> exp(a);
      case EXPM1 -> plus(exp(a), -1);
      case LOG -> graph.node("Log", a);
      case LOG1P -> graph.node("Log", plus(a, 1));
      case LOG10 -> log10(a);
      case SIN -> graph.node("Sin", a);
      case COS -> cosine(a);
      case TAN -> graph.node("Div", graph.node("Sin", a), cosine(a));
      case ASIN -> arcsine(a);
      case ACOS -> minus(Math.PI / 2, arcsine(a));
      case ATAN -> single("Atan", a);
      case SINH -> times(graph.node("Sub", exp(a), exp(times(a, -1))), 0.5);
      case COSH -> times(graph.node("Add", exp(a), exp(times(a, -1))), 0.5);
      case TANH -> graph.node("Tanh", a);
      case SOFTPLUS -> softplus(a);
      case LOG_COSH -> plus(graph.node("Sub", softplus(times(a, 2)), a), -Math.log(2));
      case WHERE ->
          graph.node("Where", graph.node("Equal", a, graph.number(0)), graph.number(0), b);
      case ATAN2, LGAMMA, DIGAMMA, TRIGAMMA, NORMCDF, LOG_NORMCDF ->
          throw new IllegalStateException("no model's formula has " + operation);
    };
  }

  /** The mean at a linear predictor. */
  String mean(Link link, String margin) {
    return switch (link) {
      case IDENTITY -> margin;
      case LOG -> exp(margin);
      case LOGIT -> reciprocal(plus(exp(times(margin, -1)), 1));
      case PROBIT -> times(plus(single("Erf", times(margin, Math.sqrt(0.5))), 1), 0.5);
      case CLOGLOG -> minus(1, exp(times(exp(margin), -1)));
      case INVERSE -> reciprocal(margin);
    };
  }

  /** A matrix with a column for each function of the basis. */
  String evaluate(Basis basis, String x) {
    return basis instanceof Polynomials polynomials
        ? polynomials(polynomials, x)
        : spline((Spline) basis, x);
  }

  private String polynomials(Polynomials basis, String x) {
    List<String> columns = new ArrayList<>();
    String current = graph.number(1 / basis.scales()[0]);
    String before = current;
    for (int k = 0; k < basis.columns(); k++) {
      String next = graph.node("Mul", plus(x, -basis.centers()[k]), current);
      if (basis.orthogonal() && k > 0) {
        next = graph.node("Sub", next, times(before, basis.scales()[k]));
      }
      before = current;
      current = times(next, 1 / basis.scales()[k + 1]);
      columns.add(current);
    }
    return graph.beside(columns);
  }

  /** A spline is its value at the first knot, plus what it gains across each piece up to x. */
  private String spline(Spline spline, String x) {
    double[] breaks = spline.breaks();
    int pieces = breaks.length - 1;
    double[] widths = new double[pieces];
    Arrays.setAll(widths, k -> breaks[k + 1] - breaks[k]);
    String starts = graph.numbers(Arrays.copyOf(breaks, pieces), pieces);
    String place = graph.node("Div", graph.node("Sub", x, starts), graph.numbers(widths, pieces));
    double[] least = new double[pieces];
    double[] most = DoubleStream.generate(() -> 1).limit(pieces).toArray();
    if (!spline.isNatural()) {
      least[0] = Double.NEGATIVE_INFINITY;
      most[pieces - 1] = Double.POSITIVE_INFINITY;
    }
    String above = graph.node("Max", place, graph.numbers(least, pieces));
    String inside = graph.node("Min", above, graph.numbers(most, pieces));

    double[] first = new double[spline.columns()];
    Arrays.setAll(first, column -> spline.coefficient(0, 0, column));
    String sum = graph.numbers(first, first.length);
    String raised = graph.number(1);
    for (int power = 1; power <= spline.degree(); power++) {
      int exponent = power;
      raised = graph.node("Mul", raised, inside);
      sum =
          gain(sum, raised, spline, (piece, column) -> spline.coefficient(piece, exponent, column));
    }
    if (!spline.isNatural()) {
      return sum;
    }
    // Beyond the first piece and the last, it goes on with its slope there.
    String before = graph.node("Sub", place, above);
    String beyond = graph.node("Sub", above, inside);
    sum = gain(sum, before, spline, (piece, column) -> piece == 0 ? spline.slope(0, 0, column) : 0);
    return gain(
        sum,
        beyond,
        spline,
        (piece, column) -> piece == pieces - 1 ? spline.slope(piece, 1, column) : 0);
  }

  private String gain(
      String sum, String byPiece, Spline spline, ToDoubleBiFunction<Integer, Integer> rate) {
    int pieces = spline.breaks().length - 1;
    int columns = spline.columns();
    double[] rates = new double[pieces * columns];
    Arrays.setAll(rates, k -> rate.applyAsDouble(k / columns, k % columns));
    return graph.node(
        "Add", sum, graph.node("MatMul", byPiece, graph.numbers(rates, pieces, columns)));
  }

  String minus(double constant, String a) {
    return graph.node("Sub", graph.number(constant), a);
  }

  private String plus(String a, double constant) {
    return graph.node("Add", a, graph.number(constant));
  }

  private String times(String a, double constant) {
    return graph.node("Mul", a, graph.number(constant));
  }

  private String reciprocal(String a) {
    return graph.node("Div", graph.number(1), a);
  }

  private String exp(String a) {
    return graph.node("Exp", a);
  }

  /**
   * Exact at the powers of ten, where a comparison with it would otherwise fall on the wrong side.
   */
  private String log10(String a) {
    String near = times(graph.node("Log", a), 1 / Math.log(10));
    String whole = graph.node("Round", near);
    return graph.node(
        "Where", graph.node("Equal", graph.node("Pow", graph.number(10), whole), a), whole, near);
  }

  /** The position of each number's bin, or −1. */
  String position(Bins bins, String x) {
    int count = bins.levels().size();
    String below = graph.node("Less", x, graph.numbers(bins.from(), count));
    String above = graph.node("Greater", x, graph.numbers(bins.to(), count));
    String inside = graph.cast(graph.node("Not", graph.node("Or", below, above)), Element.DOUBLE);
    double[] counted = IntStream.rangeClosed(1, count).asDoubleStream().toArray();
    // NaN is inside every bin.
    String found =
        graph.node(
            "Where",
            graph.node("Equal", x, x),
            graph.node("MatMul", inside, graph.numbers(counted, count, 1)),
            graph.number(0));
    return graph.cast(plus(found, -1), Element.INT64);
  }

  private String cosine(String a) {
    return graph.node("Sin", plus(a, Math.PI / 2));
  }

  /** By the arctangent, which unlike the arcsine loses nothing to single precision near ±1. */
  private String arcsine(String a) {
    String cosine = graph.node("Sqrt", minus(1, graph.node("Mul", a, a)));
    return single("Atan", graph.node("Div", a, cosine));
  }

  private String softplus(String a) {
    String rest = graph.node("Log", plus(exp(times(graph.node("Abs", a), -1)), 1));
    return graph.node("Add", graph.node("Max", a, graph.number(0)), rest);
  }

  private String single(String operator, String a) {
    return graph.cast(graph.node(operator, graph.cast(a, Element.FLOAT)), Element.DOUBLE);
  }
}
