package org.incnewton.io.internal.formula;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.incnewton.io.internal.Wording;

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
    /** A text in quotes, such as a level. */
    TEXT,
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

  /** R's other constants, which stand for themselves only where no column has their name. */
  static final Map<String, Double> CONSTANTS =
      Map.of("TRUE", 1.0, "T", 1.0, "FALSE", 0.0, "F", 0.0, "Inf", Double.POSITIVE_INFINITY);

  static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "==", "!=");

  private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{Nd}_.]*");

  static Syntax leaf(Form form, String text, int position) {
    return new Syntax(form, text, List.of(), List.of(), position);
  }

  static Syntax call(String function, Syntax... arguments) {
    return new Syntax(
        Form.CALL,
        function,
        List.of(arguments),
        Collections.nCopies(arguments.length, ""),
        arguments[0].position);
  }

  /** Two operands and an operator, in brackets. */
  static Syntax bracketed(Syntax left, String operator, Syntax right) {
    Syntax chain =
        new Syntax(
            Form.CHAIN,
            "",
            List.of(left.inBrackets(), right.inBrackets()),
            List.of("", operator),
            left.position);
    return chain.inBrackets();
  }

  /** A number that parses back to the same bits. */
  static Syntax of(double value, int position) {
    if (Double.isInfinite(value)) {
      return bracketed(of(Math.signum(value), position), "/", of(0, position));
    }
    double size = Math.abs(value);
    Syntax digits =
        leaf(
            Form.NUMBER,
            size < 1e9 && size == Math.rint(size) ? Wording.plain(size) : Double.toString(size),
            position);
    return value < 0
        ? new Syntax(Form.SIGN, "-", List.of(digits), List.of(""), position).inBrackets()
        : digits;
  }

  private Syntax inBrackets() {
    return form == Form.CHAIN || form == Form.SIGN
        ? new Syntax(Form.BRACKETS, "", List.of(this), List.of(""), position)
        : this;
  }

  /** What it is inside any brackets and I(). */
  Syntax bare() {
    return form == Form.BRACKETS || (isCall("I") && operands.size() == 1)
        ? operand(0).bare()
        : this;
  }

  /** Whether its value is true or false. */
  boolean isCondition() {
    Syntax inside = bare();
    String last = inside.form == Form.CHAIN ? inside.labels.get(inside.labels.size() - 1) : "";
    return COMPARISONS.contains(last)
        || Set.of("&", "|", "%in%").contains(last)
        || (inside.form == Form.SIGN && inside.text.equals("!"));
  }

  /** Itself and all that it holds. */
  Stream<Syntax> parts() {
    return Stream.concat(Stream.of(this), operands.stream().flatMap(Syntax::parts));
  }

  /** The same with each part replaced, from the inside out. */
  Syntax rewritten(UnaryOperator<Syntax> replacement) {
    List<Syntax> changed = new ArrayList<>();
    operands.forEach(part -> changed.add(part.rewritten(replacement)));
    return replacement.apply(new Syntax(form, text, changed, labels, position));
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
    Double constant = CONSTANTS.get(text);
    return constant != null ? constant : text.equals(PI) ? Math.PI : Double.parseDouble(text);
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
      case NAME -> PLAIN_NAME.matcher(text).matches() && !text.equals(PI) ? text : quoted("`");
      case NUMBER, DOT -> text;
      case TEXT -> quoted("\"");
      case SIGN -> text + operand(0);
      case BRACKETS -> "(" + operand(0) + ")";
      case CALL -> text + "(" + joined() + ")";
      case CHAIN -> joined();
    };
  }

  private String quoted(String mark) {
    return mark + text.replace("\\", "\\\\").replace(mark, "\\" + mark) + mark;
  }

  private String joined() {
    StringBuilder joined = new StringBuilder();
    for (int k = 0; k < operands.size(); k++) {
      String label = labels.get(k);
      if (form == Form.CALL) {
        joined.append(k == 0 ? "" : ", ").append(label.isEmpty() ? "" : label + " = ");
      } else if (k > 0) {
        joined.append(
            Set.of("^", "/", ":", "%%", "%/%").contains(label) ? label : " " + label + " ");
      }
      joined.append(operand(k));
    }
    return joined.toString();
  }
}
