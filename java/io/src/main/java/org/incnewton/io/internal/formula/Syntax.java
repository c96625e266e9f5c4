package org.incnewton.io.internal.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;

/**
 * A part of a model formula, as it was written. What an operator means depends on where it stands.
 *
 * @param text a name, a number as typed, a function or a sign
 * @param labels for each operand, the operator before it in a chain or its name in a call; or empty
 * @param position where it begins in the formula
 */
record Syntax(Form form, String text, List<Syntax> operands, List<String> labels, int position) {
  enum Form {
    NAME,
    NUMBER,
    /** The dot that stands for all other columns. */
    DOT,
    CALL,
    BRACKETS,
    SIGN,
    /** Operands with operators of one precedence between them. A long sum so needs no depth. */
    CHAIN
  }

  /** The one number that is written as a word. */
  static final String PI = "pi";

  private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{Nd}_.]*");

  static Syntax leaf(Form form, String text, int position) {
    return new Syntax(form, text, List.of(), List.of(), position);
  }

  boolean isCall(String function) {
    return form == Form.CALL && text.equals(function);
  }

  /** The first operator of a chain; otherwise empty. */
  String operator() {
    return form == Form.CHAIN ? labels.get(1) : "";
  }

  Syntax operand(int index) {
    return operands.get(index);
  }

  double number() {
    return text.equals(PI) ? Math.PI : Double.parseDouble(text);
  }

  /** The same with each leaf replaced, apart from the TRUE or FALSE of {@code raw =}. */
  Syntax withLeaves(UnaryOperator<Syntax> replacement) {
    if (operands.isEmpty()) {
      return replacement.apply(this);
    }
    List<Syntax> changed = new ArrayList<>();
    for (int k = 0; k < operands.size(); k++) {
      changed.add(labels.get(k).equals("raw") ? operand(k) : operand(k).withLeaves(replacement));
    }
    return new Syntax(form, text, changed, labels, position);
  }

  /** Each use of a name, in order. */
  List<Syntax> nameLeaves() {
    List<Syntax> leaves = new ArrayList<>(form == Form.NAME ? List.of(this) : List.of());
    operands.forEach(part -> leaves.addAll(part.nameLeaves()));
    return leaves;
  }

  /** The distinct names, in order of appearance. */
  List<String> names() {
    return nameLeaves().stream().map(Syntax::text).distinct().toList();
  }

  /** What a coefficient is called: a column by its own name, and anything else as it is written. */
  String title() {
    return form == Form.NAME ? text : toString();
  }

  /** Spaced as R prints it. It parses back to the same tree. */
  @Override
  public String toString() {
    return switch (form) {
      case NAME -> PLAIN_NAME.matcher(text).matches() && !text.equals(PI) ? text : quoted();
      case NUMBER, DOT -> text;
      case SIGN -> text + operand(0);
      case BRACKETS -> "(" + operand(0) + ")";
      case CALL -> text + "(" + joined() + ")";
      case CHAIN -> joined();
    };
  }

  private String quoted() {
    return "`" + text.replace("\\", "\\\\").replace("`", "\\`") + "`";
  }

  private String joined() {
    StringBuilder joined = new StringBuilder();
    for (int k = 0; k < operands.size(); k++) {
      String label = labels.get(k);
      if (form == Form.CALL) {
        joined.append(k == 0 ? "" : ", ").append(label.isEmpty() ? "" : label + " = ");
      } else if (k > 0) {
        joined.append(Set.of("^", "/", ":").contains(label) ? label : " " + label + " ");
      }
      joined.append(operand(k));
    }
    return joined.toString();
  }
}
