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
final class Parser {
  private static final int END = -1;
  private static final int EXCERPT = 20;
  static final Map<String, Operation> FUNCTIONS = Collections.unmodifiableMap(functions());

  private final String text;
  private final List<Term> terms = new ArrayList<>();
  private int position;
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
  List<Term> parse() {
    if (text.length() > Formula.MAX_LENGTH) {
      throw new InvalidInputException(
          "the formula has " + text.length() + " characters; the limit is " + Formula.MAX_LENGTH);
    }
    sum();
    if (peek() != END) {
      throw unexpected("an operator");
    }
    return List.copyOf(terms);
  }

  private void sum() {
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
      throw fault(text, position, "it nests more than " + Formula.MAX_DEPTH + " deep");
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
    } else if (first == '`') {
      quotedName();
    } else if (first == '_' || Character.isLetter(first)) {
      nameOrCall();
    } else {
      throw unexpected("a number, a name or '('");
    }
  }

  private void bracketed(int arguments) {
    int opening = position++;
    char closer = text.charAt(opening) == '(' ? ')' : ']';
    sum();
    for (int argument = 1; argument < arguments; argument++) {
      expect(',', "',' and a second argument");
      sum();
    }
    if (peek() == END) {
      throw fault(text, opening, "this bracket is never closed");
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
      throw fault(text, start, "the number is too large");
    }
    terms.add(new Term(Operation.NUMBER, value, "", start));
  }

  private void quotedName() {
    int start = position;
    int end = text.indexOf('`', start + 1);
    if (end <= start + 1) {
      throw fault(text, start, end < 0 ? "this quote is never closed" : "the name is empty");
    }
    position = end + 1;
    terms.add(new Term(Operation.INPUT, 0, text.substring(start + 1, end), start));
  }

  private void nameOrCall() {
    int start = position;
    while (position < text.length()
        && (isAt(position, "_.") || Character.isLetterOrDigit(text.codePointAt(position)))) {
      position = text.offsetByCodePoints(position, 1);
    }
    String name = text.substring(start, position);
    if (peek() == '(' || peek() == '[') {
      Operation function = FUNCTIONS.get(name);
      if (function == null) {
        String known = String.join(", ", FUNCTIONS.keySet());
        throw fault(text, start, "'" + name + "' is not a function (is a * missing?): " + known);
      }
      bracketed(function.operands());
      emit(function);
    } else if (name.equals("pi")) {
      terms.add(new Term(Operation.NUMBER, Math.PI, "", start));
    } else {
      terms.add(new Term(Operation.INPUT, 0, name, start));
    }
  }

  /** Skips blanks and gives the next character. Typeset signs count, as formulas get pasted. */
  private int peek() {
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

  private void emit(Operation operation) {
    terms.add(new Term(operation, 0, "", position));
  }

  private void expect(char character, String expected) {
    if (peek() != character) {
      throw unexpected(expected);
    }
    position++;
  }

  private InvalidInputException unexpected(String expected) {
    int next = peek();
    String found = next == END ? "the end" : "'" + Character.toString(next) + "'";
    String hint = next == '=' || next == '~' ? "; give the right-hand side alone" : "";
    return fault(text, position, "expected " + expected + " but found " + found + hint);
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
