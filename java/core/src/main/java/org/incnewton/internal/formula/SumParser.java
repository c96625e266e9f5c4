package org.incnewton.internal.formula;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.formula.Formula.Term;
import org.incnewton.internal.formula.SumFormula.Kind;
import org.incnewton.internal.formula.SumFormula.Name;
import org.incnewton.internal.formula.SumFormula.Reference;

/**
 * The grammar of a sum's component, which adds these to {@link Parser}'s.
 *
 * <pre>
 * component  = {name "=" expression ";"} expression {"," expression}
 * expression = sum [("&lt;" | "&lt;=" | "&gt;" | "&gt;=" | "==" | "!=") sum]
 * atom       = name "[" names "]" | "dot" "(" names ")" | "if" "(" three expressions ")"
 * </pre>
 */
final class SumParser extends Parser {
  private static final Map<String, Operation> ADDED =
      Map.of(
          "atan2", Operation.ATAN2,
          "log1pexp", Operation.SOFTPLUS,
          "lgamma", Operation.LGAMMA,
          "normcdf", Operation.NORMCDF);

  private static final List<String> COMPARISONS = List.of("<=", ">=", "==", "!=", "<", ">");

  private final Set<String> functions = new TreeSet<>(List.of("dot", "if", "logistic"));
  private final Map<String, Formula> definitions = new LinkedHashMap<>();
  private final Map<String, Name> unused = new LinkedHashMap<>();
  private final Map<String, Reference> references = new LinkedHashMap<>();
  private boolean usesPi;

  SumParser(String text) {
    super(text);
    functions.addAll(FUNCTIONS.keySet());
    functions.addAll(ADDED.keySet());
  }

  SumFormula component(boolean several) {
    checkLength();
    boolean more = true;
    while (more) {
      more = definition();
    }
    List<Formula> values = new ArrayList<>(List.of(statement()));
    while (peek() == ',') {
      if (!several) {
        throw fault(position, "only a sum of squares takes several values");
      }
      position++;
      values.add(statement());
    }
    if (peek() == ';') {
      position++;
    }
    if (peek() != END) {
      throw unexpected("an operator");
    }
    if (!unused.isEmpty()) {
      Name idle = unused.values().iterator().next();
      throw fault(idle.position(), "'" + idle.text() + "' is defined but never used");
    }
    return new SumFormula(text, definitions, values, List.copyOf(references.values()), usesPi);
  }

  /** Reads a definition, if one comes next. */
  private boolean definition() {
    if (!isAtName()) {
      return false;
    }
    Name name = placedName();
    if (peek() != '=' || text.startsWith("==", position)) {
      position = name.position();
      return false;
    }
    position++;
    Formula value = statement();
    if (definitions.containsKey(name.text()) || references.containsKey(name.text())) {
      throw fault(name.position(), "'" + name.text() + "' is in use already; choose a new name");
    }
    expect(';', "';' and then the component's value");
    definitions.put(name.text(), value);
    unused.put(name.text(), name);
    return true;
  }

  private Formula statement() {
    terms.clear();
    expression();
    return new Formula(text, List.copyOf(terms));
  }

  /** A comparison is 1 where it holds and otherwise 0. All are made of "greater than". */
  @Override
  void expression() {
    sum();
    peek();
    String sign =
        COMPARISONS.stream().filter(one -> text.startsWith(one, position)).findFirst().orElse("");
    if (sign.isEmpty()) {
      return;
    }
    position += sign.length();
    sum();
    emit(Operation.SUBTRACT);
    if (sign.equals("<") || sign.equals(">=")) {
      emit(Operation.NEGATE);
    } else if (sign.equals("==") || sign.equals("!=")) {
      emit(Operation.ABS);
    }
    constant(0, Operation.GREATER);
    if (sign.equals("<=") || sign.equals(">=") || sign.equals("==")) {
      emit(Operation.NEGATE);
      constant(1, Operation.ADD);
    }
  }

  private void constant(double right, Operation operation) {
    terms.add(new Term(Operation.NUMBER, right, "", position));
    emit(operation);
  }

  @Override
  void named(String name, int start, boolean quoted) {
    boolean opens = peek() == '(' || peek() == '[';
    if (!quoted && (opens ? FUNCTIONS.containsKey(name) : name.equals("pi"))) {
      usesPi |= !opens;
      super.named(name, start, false);
    } else if (!quoted && opens && functions.contains(name)) {
      call(name);
    } else if (peek() == '[') {
      refer(new Reference(Kind.INDEXED, new Name(name, start), names()));
    } else if (opens) {
      String nearest = Faults.nearest(name, functions);
      throw fault(start, "'" + name + "' is not a function; the nearest is '" + nearest + "'");
    } else if (definitions.containsKey(name)) {
      unused.remove(name);
      terms.add(new Term(Operation.INPUT, 0, name, start));
    } else {
      refer(new Reference(Kind.PLAIN, new Name(name, start), List.of()));
    }
  }

  private void call(String function) {
    Operation operation = ADDED.get(function);
    if (operation != null) {
      bracketed(operation.operands());
      emit(operation);
    } else if (function.equals("dot")) {
      List<Name> names = names();
      refer(new Reference(Kind.DOT, names.get(0), names.subList(1, names.size())));
    } else if (function.equals("if")) {
      bracketed(3);
      emit(Operation.WHERE);
    } else {
      // As Graph.logistic writes it, so that its logarithm is recognised.
      bracketed(1);
      List.of(Operation.NEGATE, Operation.SOFTPLUS, Operation.NEGATE, Operation.EXP)
          .forEach(this::emit);
    }
  }

  /** Reads the names between two brackets. */
  private List<Name> names() {
    char closer = peek() == '(' ? ')' : ']';
    List<Name> names = new ArrayList<>();
    do {
      position++;
      if (!isAtName()) {
        throw unexpected(names.isEmpty() && closer == ')' ? "an unknown's name" : "a column");
      }
      names.add(placedName());
    } while (peek() == ',');
    expect(closer, "',' or '" + closer + "'");
    return names;
  }

  private Name placedName() {
    int start = position;
    return new Name(name(), start);
  }

  private void refer(Reference reference) {
    references.putIfAbsent(reference.key(), reference);
    terms.add(new Term(Operation.INPUT, 0, reference.key(), reference.name().position()));
  }

  @Override
  InvalidInputException fault(int index, String reason) {
    return Faults.at(text, index, reason);
  }
}
