package org.incnewton.io.internal.formula;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.formula.Syntax.Form;
import org.incnewton.io.internal.text.Cells;

/** The arguments of a call, matched to its parameters as R does: by name, and then in order. */
final class Arguments {
  private final Syntax call;
  private final FormulaText source;
  private final Map<String, Syntax> given = new HashMap<>();

  Arguments(Syntax call, FormulaText source, String... parameters) {
    this.call = call;
    this.source = source;
    List<String> known = List.of(parameters);
    String takes = call.text() + "() takes only " + String.join(", ", known);
    for (int k = 0; k < call.operands().size(); k++) {
      String label = call.labels().get(k);
      if (!label.isEmpty() && !known.contains(label)) {
        throw source.fault(call.operand(k), takes + ", and not " + label);
      } else if (!label.isEmpty() && given.put(label, call.operand(k)) != null) {
        throw source.fault(call.operand(k), label + " is given twice");
      }
    }
    for (int k = 0; k < call.operands().size(); k++) {
      Syntax argument = call.operand(k);
      if (call.labels().get(k).isEmpty()) {
        Optional<String> free = known.stream().filter(name -> !given.containsKey(name)).findFirst();
        given.put(free.orElseThrow(() -> source.fault(argument, takes)), argument);
      }
    }
  }

  Optional<Syntax> optional(String name) {
    return Optional.ofNullable(given.get(name));
  }

  Syntax required(String name) {
    return optional(name)
        .orElseThrow(() -> source.fault(call, call.text() + "() needs its argument " + name));
  }

  /** A whole number from 1 to {@code most}; 1 where it is not given. */
  int count(String name, int most) {
    double value = optional(name).map(part -> constant(part, source)).orElse(1.0);
    if (value < 1 || value > most || value != Math.rint(value)) {
      throw source.fault(required(name), name + " must be a whole number from 1 to " + most);
    }
    return (int) value;
  }

  boolean flag(String name, boolean otherwise) {
    String text = optional(name).map(Syntax::toString).orElse(otherwise ? "TRUE" : "FALSE");
    if (!List.of("TRUE", "T", "FALSE", "F").contains(text)) {
      throw source.fault(required(name), name + " must be TRUE or FALSE");
    }
    return text.startsWith("T");
  }

  /** One number or a vector of them, in rising order; none where it is not given. */
  double[] numbers(String name) {
    double[] numbers = numbersOrInfinities(name);
    if (!Arrays.stream(numbers).allMatch(Double::isFinite)) {
      throw source.fault(required(name), "this must be a finite number");
    }
    return numbers;
  }

  double[] numbersOrInfinities(String name) {
    return optional(name).stream()
        .flatMapToDouble(part -> Arrays.stream(vector(part, source)))
        .sorted()
        .toArray();
  }

  /** One level or a vector of them, in quotes or as numbers; none where it is not given. */
  List<String> texts(String name) {
    return optional(name).map(part -> texts(part, source)).orElse(List.of());
  }

  static List<String> texts(Syntax part, FormulaText source) {
    if (part.form() == Form.TEXT) {
      return List.of(Cells.clean(part.text()));
    } else if (part.isCall("c")) {
      List<String> all =
          part.operands().stream()
              .flatMap(one -> texts(one, source).stream())
              .limit(FormulaLimits.BINS + 2)
              .toList();
      if (all.size() > FormulaLimits.BINS + 1) {
        throw tooLong(part, source);
      }
      return all;
    }
    double[] numbers = vector(part, source);
    if (!Arrays.stream(numbers).allMatch(Double::isFinite)) {
      throw source.fault(part, "this must be a finite number");
    }
    return Arrays.stream(numbers).mapToObj(Wording::plain).toList();
  }

  /** A constant, or R's {@code c(1, 5)}, {@code 1:5} or {@code seq(0, 10, 2)}. */
  static double[] vector(Syntax part, FormulaText source) {
    if (part.isCall("c")) {
      double[] all =
          part.operands().stream()
              .flatMapToDouble(one -> Arrays.stream(vector(one, source)))
              .limit(FormulaLimits.BINS + 2)
              .toArray();
      if (all.length > FormulaLimits.BINS + 1) {
        throw tooLong(part, source);
      }
      return all;
    } else if (part.operator().equals(":") && part.operands().size() == 2) {
      double from = constant(part.operand(0), source);
      double to = constant(part.operand(1), source);
      return sequence(from, to, from <= to ? 1 : -1, part, source);
    } else if (part.isCall("seq")) {
      Arguments arguments = new Arguments(part, source, "from", "to", "by");
      double by = arguments.optional("by").map(step -> constant(step, source)).orElse(1.0);
      return sequence(
          constant(arguments.required("from"), source),
          constant(arguments.required("to"), source),
          by,
          part,
          source);
    }
    return new double[] {constant(part, source)};
  }

  private static InvalidInputException tooLong(Syntax vector, FormulaText source) {
    return source.fault(
        vector,
        "this has more than the limit of " + Wording.count(FormulaLimits.BINS + 1, "element"));
  }

  private static double[] sequence(
      double from, double to, double by, Syntax where, FormulaText source) {
    // The slack is R's, and lets seq(0, 0.3, 0.1) reach its end.
    double steps = Math.floor((to - from) / by + 1e-10);
    if (!(steps >= 0 && steps <= FormulaLimits.BINS)) {
      throw source.fault(
          where,
          "a sequence must reach its end within the limit of "
              + Wording.count(FormulaLimits.BINS, "step"));
    }
    return IntStream.rangeClosed(0, (int) steps)
        .mapToDouble(k -> by > 0 ? Math.min(to, from + k * by) : Math.max(to, from + k * by))
        .toArray();
  }

  static double constant(Syntax part, FormulaText source) {
    boolean fixed = part.names().isEmpty() && part.form() != Form.DOT;
    double value = fixed ? new Arithmetic(part, source).constant() : Double.NaN;
    if (Double.isNaN(value)) {
      throw source.fault(part, "this must be a finite number");
    }
    return value;
  }
}
