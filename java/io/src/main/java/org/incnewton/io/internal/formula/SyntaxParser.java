package org.incnewton.io.internal.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.formula.Syntax.Form;

/** Parses the part of R's grammar that model formulas use, with R's order of operators. */
final class SyntaxParser {
  /** From the loosest to the tightest. Signs and then powers bind tighter still. */
  private static final List<List<String>> OPERATORS =
      List.of(
          List.of("~"),
          List.of("||", "|"),
          List.of("&&", "&"),
          List.of("<=", ">=", "==", "!=", "<", ">"),
          List.of("+", "-"),
          List.of("*", "/"),
          List.of("%in%", "%%", "%/%"),
          List.of(":"));

  /** The loosest level that a ! applies to. */
  private static final int COMPARISON = 3;

  /** R's own packages, whose functions have one meaning with the prefix or without. */
  private static final Pattern PACKAGE = Pattern.compile("(?:base|stats|splines)::");

  private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");
  private static final Pattern NAME = Pattern.compile("[\\p{L}_.][\\p{L}\\p{M}\\p{Nd}_.]*");
  private static final Pattern LABEL = Pattern.compile("([A-Za-z._]+)\\s*=(?!=)");

  private final FormulaText source;
  private final String text;
  private int position;
  private int depth;

  private SyntaxParser(FormulaText source) {
    this.source = source;
    text = source.text();
  }

  static Syntax parse(FormulaText source) {
    SyntaxParser parser = new SyntaxParser(source);
    Syntax whole = parser.chain(0);
    if (parser.skipBlanks() < parser.text.length()) {
      throw parser.unexpected("an operator");
    }
    return whole;
  }

  private Syntax chain(int level) {
    if (level == OPERATORS.size()) {
      return signed();
    }
    List<Syntax> operands = new ArrayList<>();
    List<String> operators = new ArrayList<>();
    String operator = "";
    do {
      operators.add(operator);
      operands.add(chain(level + 1));
      operator = takeOneOf(OPERATORS.get(level));
    } while (!operator.isEmpty());
    Syntax first = operands.get(0);
    return operands.size() == 1
        ? first
        : new Syntax(Form.CHAIN, "", operands, operators, first.position());
  }

  /** Every recursion passes through here, so this is where the depth is counted. */
  private Syntax signed() {
    int start = skipBlanks();
    if (depth++ > FormulaLimits.DEPTH) {
      throw source.fault(start, "it nests deeper than the limit of " + FormulaLimits.DEPTH);
    }
    String sign = takeOneOf(List.of("+", "-", "!"));
    Syntax result =
        sign.isEmpty()
            ? atom()
            : new Syntax(
                Form.SIGN,
                sign,
                List.of(sign.equals("!") ? chain(COMPARISON) : signed()),
                List.of(""),
                start);
    if (sign.isEmpty() && (take("^") || take("**"))) {
      result = new Syntax(Form.CHAIN, "", List.of(result, signed()), List.of("", "^"), start);
    }
    depth--;
    return result;
  }

  private Syntax atom() {
    int start = position;
    if (take("(")) {
      Syntax inside = chain(0);
      close(start);
      return new Syntax(Form.BRACKETS, "", List.of(inside), List.of(""), start);
    }
    String mark = takeOneOf(List.of("`", "\"", "'"));
    if (!mark.isEmpty()) {
      return quoted(mark, start);
    }
    take(PACKAGE, 0);
    String number = take(NUMBER, 0);
    if (!number.isEmpty()) {
      if (Double.isInfinite(Double.parseDouble(number))) {
        throw source.fault(start, "the number is too large");
      }
      return Syntax.leaf(Form.NUMBER, number, start);
    }
    String name = take(NAME, 0);
    if (name.isEmpty()) {
      throw unexpected("a column, a number or \"(\"");
    }
    Form form = name.equals(".") ? Form.DOT : name.equals(Syntax.PI) ? Form.NUMBER : Form.NAME;
    return take("(") ? call(name, start) : Syntax.leaf(form, name, start);
  }

  private Syntax call(String function, int start) {
    int opening = position - 1;
    List<Syntax> arguments = new ArrayList<>();
    List<String> labels = new ArrayList<>();
    do {
      labels.add(take(LABEL, 1));
      arguments.add(chain(0));
    } while (take(","));
    close(opening);
    return new Syntax(Form.CALL, function, arguments, labels, start);
  }

  /** A name in backticks or a text in quotes. As in R, a backslash lets it hold its own mark. */
  private Syntax quoted(String mark, int start) {
    StringBuilder inside = new StringBuilder();
    while (position < text.length() && !text.startsWith(mark, position)) {
      if (text.startsWith("\\" + mark, position) || text.startsWith("\\\\", position)) {
        position++;
      }
      inside.append(text.charAt(position++));
    }
    boolean isName = mark.equals("`");
    if (position++ == text.length()) {
      throw source.fault(start, "this " + (isName ? "backtick" : "quote") + " is never closed");
    }
    return Syntax.leaf(isName ? Form.NAME : Form.TEXT, inside.toString(), start);
  }

  private void close(int opening) {
    if (skipBlanks() == text.length()) {
      throw source.fault(opening, "this bracket is never closed");
    } else if (!take(")")) {
      throw unexpected("an operator or \")\"");
    }
  }

  private int skipBlanks() {
    while (position < text.length()
        && (Character.isWhitespace(text.charAt(position))
            || Character.isSpaceChar(text.charAt(position)))) {
      position++;
    }
    return position;
  }

  private boolean take(String symbol) {
    boolean found = text.startsWith(symbol, skipBlanks());
    position += found ? symbol.length() : 0;
    return found;
  }

  /** The given group of a match, or an empty text where there is none. */
  private String take(Pattern pattern, int group) {
    Matcher match = pattern.matcher(text).region(skipBlanks(), text.length());
    if (!match.lookingAt()) {
      return "";
    }
    position = match.end();
    return match.group(group);
  }

  private String takeOneOf(List<String> symbols) {
    for (String symbol : symbols) {
      if (take(symbol)) {
        return symbol;
      }
    }
    return "";
  }

  private InvalidInputException unexpected(String expected) {
    if (position == text.length()) {
      return source.fault(position, "expected " + expected + ", but the formula ends");
    }
    int next = text.codePointAt(position);
    if (next == '[') {
      return source.fault(
          position,
          "varying slopes such as firm[x], and indexing, are not supported; for a slope at each level, put firm:x before the |");
    }
    String hint = "";
    if (next == '"' || next == '\'' || Character.isLetterOrDigit(next)) {
      hint = "; a name with spaces or signs goes in backticks, as in `net income`";
    } else if (next == '$') {
      hint = "; name a column without its table";
    } else if (next == '~' || next == '=') {
      hint = "; a formula looks like y ~ a + b";
    }
    String found = Wording.quote(Character.toString(next));
    return source.fault(position, "expected " + expected + ", but found " + found + hint);
  }
}
