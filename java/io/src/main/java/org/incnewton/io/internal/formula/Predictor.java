package org.incnewton.io.internal.formula;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.function.Function;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.basis.Basis;
import org.incnewton.io.internal.basis.Bins;
import org.incnewton.io.internal.basis.Polynomials;
import org.incnewton.io.internal.basis.Spline;
import org.incnewton.io.internal.basis.Values;
import org.incnewton.io.internal.formula.Syntax.Form;
import org.incnewton.io.internal.text.Levels;

/** One variable of a formula, before the rows have given it levels or knots. */
public record Predictor(String name, Arithmetic value, Shape shape) {
  static final List<String> FACTORS = List.of("factor", "as.factor", "as.character", "C");

  /** What is made of the value. */
  public sealed interface Shape {}

  /** A number, a comparison, or a column that is whatever its cells show. */
  public record AsItIs() implements Shape {}

  /** A category that is made of a column, with its levels in the order that it gives them. */
  public record Categorical(Function<Levels, List<String>> order) implements Shape {}

  /** A category that is made of ranges of the value. */
  public record Binned(Function<Values, Bins> bins) implements Shape {}

  /** Several functions of the value. */
  public record Expanded(Function<Values, Basis> basis) implements Shape {}

  /** Whether the value is a column that is read as a category, whatever it holds. */
  public boolean isFactor() {
    return shape instanceof Categorical;
  }

  /** Whether it is a column that needs no more than its own cells. */
  public boolean isColumn() {
    return value.isColumn() && (isFactor() || shape instanceof AsItIs);
  }

  static Predictor of(Syntax part, FormulaText source) {
    String function = part.form() == Form.CALL ? part.text() : "";
    if (FACTORS.contains(function)) {
      return factor(part, source);
    }
    return switch (function) {
      case "relevel" -> relevel(part, source);
      case "cut" -> cut(part, source);
      case "poly" -> polynomials(part, source);
      case "ns", "bs" -> spline(part, source);
      default -> new Predictor(part.title(), new Arithmetic(part, source), new AsItIs());
    };
  }

  private static Predictor factor(Syntax call, FormulaText source) {
    Arguments arguments = new Arguments(call, source, "x", "levels");
    Syntax inside = arguments.required("x");
    if (inside.isCall("cut") && arguments.optional("levels").isEmpty()) {
      return of(inside, source);
    }
    Arithmetic value = new Arithmetic(inside, source);
    List<String> first = arguments.texts("levels");
    if (value.isColumn()) {
      return new Predictor(
          inside.title(),
          value,
          new Categorical(known -> first.isEmpty() ? known.list() : listed(known, first)));
    } else if (!first.isEmpty()) {
      throw source.fault(inside, "levels can be given only for a column");
    }
    return value.isCondition()
        ? new Predictor(call.title(), value, new AsItIs())
        : new Predictor(
            call.title(),
            stepwise(inside, source),
            new Binned(values -> Bins.ofValues(values, FormulaLimits.BINS)));
  }

  private static List<String> listed(Levels known, List<String> given) {
    List<String> order = known.spellings(given);
    List<String> others = new ArrayList<>(known.list());
    others.removeAll(new HashSet<>(order));
    if (!others.isEmpty()) {
      throw new InvalidInputException("the levels leave out " + Wording.list(others));
    }
    return order;
  }

  /** As in R, a number as the reference is a position among the levels, counted from 1. */
  private static Predictor relevel(Syntax call, FormulaText source) {
    Arguments arguments = new Arguments(call, source, "x", "ref");
    Predictor inside = of(arguments.required("x"), source);
    if (!inside.isColumn()) {
      throw source.fault(arguments.required("x"), "relevel() takes a column");
    }
    Syntax reference = arguments.required("ref");
    int position = reference.form() == Form.TEXT ? 0 : arguments.count("ref", Limits.LEVELS);
    return new Predictor(
        inside.name,
        inside.value,
        new Categorical(
            known -> {
              List<String> order =
                  new ArrayList<>(
                      inside.shape instanceof Categorical given
                          ? given.order.apply(known)
                          : known.list());
              List<String> first =
                  position == 0
                      ? known.spellings(arguments.texts("ref"))
                      : order.stream().skip(position - 1L).limit(1).toList();
              if (first.isEmpty()) {
                throw new InvalidInputException(
                    "it has no level "
                        + Wording.printable(reference.toString())
                        + "; its levels are "
                        + Wording.list(order));
              }
              order.removeAll(first);
              order.addAll(0, first);
              return List.copyOf(order);
            }));
  }

  private static Predictor cut(Syntax call, FormulaText source) {
    Arguments arguments =
        new Arguments(call, source, "x", "breaks", "labels", "include.lowest", "right");
    Syntax given = arguments.required("breaks");
    if (!given.names().isEmpty()) {
      throw source.fault(given, "give the breaks as numbers, or their count");
    }
    double[] breaks = arguments.numbersOrInfinities("breaks");
    int intervals =
        breaks.length == 1 ? arguments.count("breaks", FormulaLimits.BINS) : breaks.length - 1;
    List<String> labels = arguments.texts("labels");
    if (intervals > FormulaLimits.BINS) {
      throw source.fault(given, "the limit is " + Wording.count(FormulaLimits.BINS, "interval"));
    } else if (!labels.isEmpty()
        && (labels.size() != intervals || new HashSet<>(labels).size() != intervals)) {
      throw source.fault(
          arguments.required("labels"), "give " + Wording.count(intervals, "different label"));
    }
    boolean right = arguments.flag("right", true);
    boolean bothEnds = arguments.flag("include.lowest", false);
    return new Predictor(
        call.title(),
        stepwise(arguments.required("x"), source),
        new Binned(
            values ->
                Bins.between(
                    breaks.length == 1 ? Bins.evenBreaks(values, intervals) : breaks,
                    labels,
                    right,
                    bothEnds)));
  }

  /** Arithmetic whose last bit can decide a row's level. */
  private static Arithmetic stepwise(Syntax value, FormulaText source) {
    return new Arithmetic(value.rewritten(part -> Settling.exactLogarithm(part, source)), source);
  }

  private static Predictor polynomials(Syntax call, FormulaText source) {
    Arguments arguments = new Arguments(call, source, "x", "degree", "raw");
    Arithmetic value = new Arithmetic(arguments.required("x"), source);
    int degree = arguments.count("degree", FormulaLimits.DEGREE);
    boolean raw = arguments.flag("raw", false);
    return new Predictor(
        call.title(),
        value,
        new Expanded(
            values -> raw ? Polynomials.powers(degree) : Polynomials.orthonormal(values, degree)));
  }

  private static Predictor spline(Syntax call, FormulaText source) {
    boolean natural = call.isCall("ns");
    Arguments arguments =
        natural
            ? new Arguments(call, source, "x", "df", "knots", "Boundary.knots")
            : new Arguments(call, source, "x", "df", "knots", "degree", "Boundary.knots");
    Arithmetic value = new Arithmetic(arguments.required("x"), source);
    int degree =
        natural
            ? Spline.NATURAL
            : arguments.optional("degree").isEmpty()
                ? 3
                : arguments.count("degree", FormulaLimits.SPLINE_DEGREE);
    int pieces =
        Math.max(1, arguments.count("df", FormulaLimits.KNOTS) - (natural ? 0 : degree - 1));
    double[] inner = arguments.numbers("knots");
    double[] boundary = arguments.numbers("Boundary.knots");
    if (inner.length > 0 && arguments.optional("df").isPresent()) {
      throw source.fault(arguments.required("df"), "give df or knots, but not both");
    } else if (inner.length > FormulaLimits.KNOTS) {
      throw source.fault(
          arguments.required("knots"), "the limit is " + FormulaLimits.KNOTS + " knots");
    } else if (boundary.length != 0 && boundary.length != 2) {
      throw source.fault(arguments.required("Boundary.knots"), "give two numbers, as in c(0, 10)");
    }
    return new Predictor(
        call.title(),
        value,
        new Expanded(values -> Spline.learn(values, degree, pieces, inner, boundary)));
  }
}
