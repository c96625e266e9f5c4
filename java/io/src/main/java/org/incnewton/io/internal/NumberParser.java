package org.incnewton.io.internal;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.text.Normalizer;
import java.util.regex.Pattern;

/**
 * Reads numbers as a file writes them. Every method gives NaN for text that is no number, and an
 * infinity for one that overflows. An instance belongs to one thread.
 */
final class NumberParser {
  private static final Pattern GROUPED_BEFORE_POINT =
      Pattern.compile("[-+]?[1-9]\\d{0,2}([, '])\\d{3}(\\1\\d{3}){0,5}(\\.\\d+)?");
  private static final Pattern GROUPED_BEFORE_COMMA =
      Pattern.compile("[-+]?[1-9]\\d{0,2}([. '])\\d{3}(\\1\\d{3}){0,5}(,\\d+)?");

  /** Such as 1,234: a thousand and more in one country, little more than one in another. */
  private static final Pattern AMBIGUOUS = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

  private static final Pattern INFINITY = Pattern.compile("(?i)[-+]?(inf|infinity|\u221e)");

  private final char mark;
  private final boolean markWasGiven;
  private char[] withPoint = new char[32];
  private int end;

  /** Only a decimal mark that the user gave settles whether 1,234 has a thousands separator. */
  NumberParser(char mark, boolean markWasGiven) {
    this.mark = mark;
    this.markWasGiven = markWasGiven;
  }

  NumberParser forAnotherThread() {
    return new NumberParser(mark, markWasGiven);
  }

  static boolean isAmbiguous(String cell) {
    return AMBIGUOUS.matcher(cell).matches();
  }

  /** Whether a number could hold the character. */
  boolean uses(char c) {
    return (c >= '0' && c <= '9') || c == mark || c == '-' || c == '+' || c == 'e' || c == 'E';
  }

  /** The fast path: a sign, digits, the decimal mark and an exponent, with no padding. */
  double parsePlain(char[] text, int from, int to) {
    double value = parsePrefix(text, from, to);
    return end == to ? value : Double.NaN;
  }

  /** Where the last {@link #parsePrefix} stopped. */
  int end() {
    return end;
  }

  /** As {@link #parsePlain}, but stops at the first character that no number could hold. */
  double parsePrefix(char[] text, int from, int to) {
    boolean negative = from < to && text[from] == '-';
    int first = negative ? from + 1 : from;
    int i = first;
    long digits = 0;
    for (char digit; i < to && (digit = (char) (text[i] - '0')) < 10; i++) {
      digits = 10 * digits + digit;
    }
    int count = i - first;
    int decimals = 0;
    if (i < to && text[i] == mark) {
      int fraction = ++i;
      for (char digit; i < to && (digit = (char) (text[i] - '0')) < 10; i++) {
        digits = 10 * digits + digit;
      }
      decimals = i - fraction;
      count += decimals;
    }
    int plainEnd = i;
    while (i < to && uses(text[i])) {
      i++;
    }
    end = i;
    if (i == plainEnd && count > 0) {
      double size = Decimals.quotient(digits, count, decimals);
      if (size >= 0) {
        return negative ? -size : size;
      }
    }
    return count == 0 && (i == from || text[from] != '+')
        ? Double.NaN
        : parseInFull(text, from, i - from);
  }

  /** The library would also take Java's literals, such as 1f and 0x1p3, but never sees them. */
  private double parseInFull(char[] text, int from, int length) {
    try {
      return mark == '.'
          ? JavaDoubleParser.parseDouble(text, from, length)
          : JavaDoubleParser.parseDouble(withPoint(text, from, length), 0, length);
    } catch (NumberFormatException notANumber) {
      return Double.NaN;
    }
  }

  private char[] withPoint(char[] text, int from, int length) {
    if (withPoint.length < length) {
      withPoint = new char[length];
    }
    for (int i = 0; i < length; i++) {
      withPoint[i] = text[from + i] == mark ? '.' : text[from + i];
    }
    return withPoint;
  }

  /** Also takes thousands separators, the typographic minus and full-width digits. */
  double parse(String cell) {
    double value = parsePlain(cell.toCharArray(), 0, cell.length());
    if (!Double.isNaN(value) || cell.isEmpty() || Character.isLetter(cell.charAt(0))) {
      return value;
    }
    String text = inAscii(cell);
    var grouped = (mark == '.' ? GROUPED_BEFORE_POINT : GROUPED_BEFORE_COMMA).matcher(text);
    if (grouped.matches() && (markWasGiven || !isAmbiguous(text))) {
      text = text.replace(grouped.group(1), "");
    }
    return parsePlain(text.toCharArray(), 0, text.length());
  }

  private static String inAscii(String cell) {
    StringBuilder text = new StringBuilder(cell.length());
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (c == '\u2212') {
        text.append('-');
      } else if (Character.isSpaceChar(c)) {
        text.append(' ');
      } else if (c >= '\uff00') {
        // Only the full-width forms: normalising everything would turn a superscript into a digit.
        text.append(Normalizer.normalize(String.valueOf(c), Normalizer.Form.NFKC));
      } else {
        text.append(c);
      }
    }
    return text.toString();
  }

  /** Whether the cell is a number under either decimal mark. */
  static boolean looksNumeric(String cell) {
    return !Double.isNaN(new NumberParser('.', true).parse(cell))
        || !Double.isNaN(new NumberParser(',', true).parse(cell))
        || INFINITY.matcher(cell).matches();
  }

  /** Why a cell of this column gave no finite number, and what to do about it. */
  String explain(String cell, String advice) {
    String quoted = Wording.quote(cell);
    if (Double.isInfinite(parse(cell)) || INFINITY.matcher(cell).matches()) {
      return quoted + " is not a finite number";
    }
    if (isAmbiguous(cell)) {
      return quoted + " can be read two ways; give --decimal point or --decimal comma";
    }
    if (looksNumeric(cell)) {
      return mark == '.'
          ? quoted + " has a decimal comma; if all numbers here do, give --decimal comma"
          : quoted + " has a decimal point; if all numbers here do, give --decimal point";
    }
    return quoted + " is not a number" + advice;
  }
}
