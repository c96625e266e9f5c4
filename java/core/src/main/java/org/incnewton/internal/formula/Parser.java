package org.incnewton.internal.formula;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.formula.Formula.Term;

/**
 * Recursive descent over this grammar, where square brackets may stand for round ones.
 *
 * <pre>
 * sum     = product {("+" | "-") product}
 * product = signed {("*" | "/") signed}
 * signed  = ("+" | "-") signed | atom [("^" | "**") signed]
 * atom    = number | name | "`" any name "`" | function "(" sum ["," sum] ")" | "(" sum ")"
 * </pre>
 */
class Parser {
  static final int END = -1;
  private static final int EXCERPT = 20;
  static final Map<String, Operation> FUNCTIONS = Collections.unmodifiableMap(functions());

  final String text;
  final List<Term> terms = new ArrayList<>();
  int position;
  private int depth;

  Parser(String text) {
    this.text = text;
  }

  private static Map<String, Operation> functions() {
    Map<String, Operation> functions = new TreeMap<>();
    for (Operation operation : EnumSet.range(Operation.ABS, Operation.TANH)) {
      functions.put(operation.name().toLowerCase(Locale.ROOT), operation);
    }
    functions.put("min", Operation.MIN);
    functions.put("max", Operation.MAX);
    functions.put("ln", Operation.LOG);
    functions.put("arcsin", Operation.ASIN);
    functions.put("arccos", Operation.ACOS);
    functions.put("arctan", Operation.ATAN);
    return functions;
  }

  /** The formula in postfix order. */
  final List<Term> parse() {
    checkLength();
    sum();
    if (peek() != END) {
      throw unexpected("an operator");
    }
    return List.copyOf(terms);
  }

  final void checkLength() {
    if (text.length() > Formula.MAX_LENGTH) {
      throw new InvalidInputException(
          "the formula has " + text.length() + " characters; the limit is " + Formula.MAX_LENGTH);
    }
  }

  /** What may stand in brackets. */
  void expression() {
    sum();
  }

  final void sum() {
    product();
    for (int sign = peek(); sign == '+' || sign == '-'; sign = peek()) {
      position++;
      product();
      emit(sign == '+' ? Operation.ADD : Operation.SUBTRACT);
    }
  }

  private void product() {
    signed();
    for (int sign = peek(); sign == '*' || sign == '/'; sign = peek()) {
      position++;
      signed();
      emit(sign == '*' ? Operation.MULTIPLY : Operation.DIVIDE);
    }
  }

  /** Every recursion passes through here, so this is where the depth is counted. */
  private void signed() {
    if (depth++ > Formula.MAX_DEPTH) {
      throw fault(position, "it nests more than " + Formula.MAX_DEPTH + " deep");
    }
    int sign = peek();
    if (sign == '+' || sign == '-') {
      position++;
      signed();
      if (sign == '-') {
        emit(Operation.NEGATE);
      }
    } else {
      atom();
      if (peek() == '^' || text.startsWith("**", position)) {
        position += peek() == '^' ? 1 : 2;
        signed();
        emit(Operation.POWER);
      }
    }
    depth--;
  }

  private void atom() {
    int first = peek();
    if (first == '(' || first == '[') {
      bracketed(1);
    } else if (isDigit(position) || (first == '.' && isDigit(position + 1))) {
      number();
    } else if (isAtName()) {
      int start = position;
      named(name(), start, first == '`');
    } else {
      throw unexpected("a number, a name or '('");
    }
  }

  final void bracketed(int arguments) {
    int opening = position++;
    char closer = text.charAt(opening) == '(' ? ')' : ']';
    expression();
    for (int argument = 1; argument < arguments; argument++) {
      expect(',', "',' and a " + (argument == 1 ? "second" : "third") + " argument");
      expression();
    }
    if (peek() == END) {
      throw fault(opening, "this bracket is never closed");
    }
    expect(closer, "an operator or '" + closer + "'");
  }

  private void number() {
    int start = position;
    skipDigits();
    if (isAt(position, ".")) {
      position++;
      skipDigits();
    }
    int exponent = position + (isAt(position + 1, "+-") ? 2 : 1);
    if (isAt(position, "eE") && isDigit(exponent)) {
      position = exponent;
      skipDigits();
    }
    double value = Double.parseDouble(text.substring(start, position));
    if (Double.isInfinite(value)) {
      throw fault(start, "the number is too large");
    }
    terms.add(new Term(Operation.NUMBER, value, "", start));
  }

  final boolean isAtName() {
    int first = peek();
    return first == '`' || first == '_' || Character.isLetter(first);
  }

  /** Reads a name, which may be in quotes. */
  final String name() {
    int start = position;
    if (isAt(start, "`")) {
      int end = text.indexOf('`', start + 1);
      if (end <= start + 1) {
        throw fault(start, end < 0 ? "this quote is never closed" : "the name is empty");
      }
      position = end + 1;
      return text.substring(start + 1, end);
    }
    while (position < text.length()
        && (isAt(position, "_.") || Character.isLetterOrDigit(text.codePointAt(position)))) {
      position = text.offsetByCodePoints(position, 1);
    }
    return text.substring(start, position);
  }

  /** Goes on after a name: it is a call, a constant or an input. */
  void named(String name, int start, boolean quoted) {
    if (!quoted && (peek() == '(' || peek() == '[')) {
      Operation function = FUNCTIONS.get(name);
      if (function == null) {
        String known = String.join(", ", FUNCTIONS.keySet());
        throw fault(start, "'" + name + "' is not a function (is a * missing?): " + known);
      }
      bracketed(function.operands());
      emit(function);
    } else if (!quoted && name.equals("pi")) {
      terms.add(new Term(Operation.NUMBER, Math.PI, "", start));
    } else {
      terms.add(new Term(Operation.INPUT, 0, name, start));
    }
  }

  /** Skips blanks and gives the next character. Typeset signs count, as formulas get pasted. */
  final int peek() {
    while (position < text.length() && isBlank(text.charAt(position))) {
      position++;
    }
    int next = position < text.length() ? text.codePointAt(position) : END;
    return switch (next) {
      case '−' -> '-';
      case '×', '·' -> '*';
      default -> next;
    };
  }

  private static boolean isBlank(char character) {
    return Character.isWhitespace(character) || Character.isSpaceChar(character);
  }

  private boolean isAt(int index, String choices) {
    return index < text.length() && choices.indexOf(text.charAt(index)) >= 0;
  }

  private boolean isDigit(int index) {
    return isAt(index, "0123456789");
  }

  private void skipDigits() {
    while (isDigit(position)) {
      position++;
    }
  }

  final void emit(Operation operation) {
    terms.add(new Term(operation, 0, "", position));
  }

  final void expect(char character, String expected) {
    if (peek() != character) {
      throw unexpected(expected);
    }
    position++;
  }

  final InvalidInputException unexpected(String expected) {
    int next = peek();
    String found = next == END ? "the end" : "'" + Character.toString(next) + "'";
    String hint = next == '=' || next == '~' ? "; give the right-hand side alone" : "";
    return fault(position, "expected " + expected + " but found " + found + hint);
  }

  InvalidInputException fault(int index, String reason) {
    return fault(text, index, reason);
  }

  /** One line with the position, counted from 1, and the text there with a mark in it. */
  static InvalidInputException fault(String text, int index, String reason) {
    int from = Math.max(0, index - EXCERPT);
    int to = Math.min(text.length(), index + EXCERPT);
    String excerpt =
        (from > 0 ? "..." : "")
            + text.substring(from, index)
            + ">>>"
            + text.substring(index, to)
            + (to < text.length() ? "..." : "");
    int column = text.codePointCount(0, index) + 1;
    String message = "formula, position " + column + " (" + excerpt + "): " + reason;
    return new InvalidInputException(message.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " "));
  }
}
