package org.incnewton.io.internal.formula;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.incnewton.io.internal.formula.Syntax.Form;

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
    double value = optional(name).map(this::constant).orElse(1.0);
    if (value < 1 || value > most || value != Math.rint(value)) {
      throw source.fault(required(name), name + " must be a whole number from 1 to " + most);
    }
    return (int) value;
  }

  /** False where it is not given. */
  boolean flag(String name) {
    String text = optional(name).map(Syntax::toString).orElse("FALSE");
    if (!List.of("TRUE", "T", "FALSE", "F").contains(text)) {
      throw source.fault(required(name), name + " must be TRUE or FALSE");
    }
    return text.startsWith("T");
  }

  /** One number, or several in {@code c()}, in rising order; none where it is not given. */
  double[] numbers(String name) {
    return optional(name).stream()
        .flatMap(part -> (part.isCall("c") ? part.operands() : List.of(part)).stream())
        .mapToDouble(this::constant)
        .sorted()
        .toArray();
  }

  private double constant(Syntax part) {
    boolean fixed = part.names().isEmpty() && part.form() != Form.DOT;
    double value = fixed ? new Arithmetic(part, source).constant() : Double.NaN;
    if (!Double.isFinite(value)) {
      throw source.fault(part, "this must be a finite number");
    }
    return value;
  }
}
