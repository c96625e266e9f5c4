package org.incnewton.io.internal.text;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.text.Normalizer;
import java.util.regex.Pattern;
import org.incnewton.io.internal.Wording;

/**
 * Reads numbers as a file writes them. Every method gives NaN for text that is no number, and an
 * infinity for one that overflows. An instance belongs to one thread.
 */
public final class NumberParser {
  private static final Pattern GROUPED_BEFORE_POINT =
      Pattern.compile("[-+]?[1-9]\\d{0,2}([, '])\\d{3}(\\1\\d{3}){0,5}(\\.\\d+)?");
  private static final Pattern GROUPED_BEFORE_COMMA =
      Pattern.compile("[-+]?[1-9]\\d{0,2}([. '])\\d{3}(\\1\\d{3}){0,5}(,\\d+)?");

  /** Such as 1,234: a thousand and more in one country, little more than one in another. */
  private static final Pattern AMBIGUOUS = Pattern.compile("[-+]?[1-9]\\d{0,2}[.,]\\d{3}");

  private static final Pattern INFINITY = Pattern.compile("(?i)[-+]?(inf|infinity|\u221e)");

  private static final long[] TENS = {1, 10, 100, 1000};

  private final char mark;
  private final boolean markWasGiven;
  private char[] terminated = new char[32];
  private int end;

  /** Only a decimal mark that the user gave settles whether 1,234 has a thousands separator. */
  public NumberParser(char mark, boolean markWasGiven) {
    this.mark = mark;
    this.markWasGiven = markWasGiven;
  }

  public NumberParser forAnotherThread() {
    return new NumberParser(mark, markWasGiven);
  }

  public static boolean isAmbiguous(String cell) {
    return AMBIGUOUS.matcher(cell).matches();
  }

  /** Whether a number could hold the character. */
  public boolean uses(char c) {
    return (c >= '0' && c <= '9') || c == mark || c == '-' || c == '+' || c == 'e' || c == 'E';
  }

  /** The fast path: a sign, digits, the decimal mark and an exponent, with no padding. */
  public double parsePlain(char[] text, int from, int to) {
    int length = to - from;
    if (terminated.length <= length) {
      terminated = new char[length + 1];
    }
    System.arraycopy(text, from, terminated, 0, length);
    terminated[length] = '\n';
    double value = parsePrefix(terminated, 0);
    return end == length ? value : Double.NaN;
  }

  /** Where the last {@link #parsePrefix} stopped. */
  public int end() {
    return end;
  }

  /**
   * As {@link #parsePlain}, up to the first character that no number could hold. There must be one:
   * loops with a bound are compiled for long runs, and take twice the time on a few digits.
   */
  public double parsePrefix(char[] text, int from) {
    // Signs come at random, so they are handled without a branch.
    int minus = ((text[from] ^ '-') - 1) >>> 31;
    int first = from + minus;
    int i = first;
    long digits = 0;
    for (char digit; (digit = (char) (text[i] - '0')) < 10; i++) {
      digits = 10 * digits + digit;
    }
    int count = i - first;
    int decimals = 0;
    if (text[i] == mark) {
      int fraction = ++i;
      // The last few digits are counted without a branch too, since their number varies.
      int run = 4;
      for (; run == 4 && i < text.length - 3; i += run) {
        long word = fourCharacters(text, i);
        long others = notDigits(word);
        if (others == 0) {
          digits = 10_000 * digits + valueOf(word);
        } else {
          run = Long.numberOfTrailingZeros(others) / Character.SIZE;
          digits = TENS[run] * digits + valueOf(word << 1 << (63 - Character.SIZE * run));
        }
      }
      for (char digit; (digit = (char) (text[i] - '0')) < 10; i++) {
        digits = 10 * digits + digit;
      }
      decimals = i - fraction;
      count += decimals;
    }
    end = i;
    boolean usual =
        count > 0 && !uses(text[i]) && (count <= Decimals.MOST_DIGITS || fits(text, first, count));
    double size = usual ? Decimals.quotient(digits, decimals) : -1;
    return size >= 0 ? size * (1 - 2 * minus) : parseInFull(text, from);
  }

  /** Four characters in one word, the first lowest, with each digit turned into its value. */
  private static long fourCharacters(char[] text, int at) {
    long word =
        text[at]
            | (long) text[at + 1] << 16
            | (long) text[at + 2] << 32
            | (long) text[at + 3] << 48;
    return word ^ 0x0030_0030_0030_0030L;
  }

  /** 0 for four digits; otherwise its lowest bit lies in the first character that is none. */
  private static long notDigits(long word) {
    return (word | (word + 0x0006_0006_0006_0006L)) & 0xfff0_fff0_fff0_fff0L;
  }

  private static long valueOf(long fourDigits) {
    return fourDigits * 0x03e8_0064_000a_0001L >>> 48;
  }

  /** Whether the digits are few enough once their leading zeros are left out. */
  private boolean fits(char[] text, int first, int count) {
    int significant = count;
    for (int i = first; text[i] == '0' || text[i] == mark; i++) {
      significant -= text[i] == '0' ? 1 : 0;
    }
    return significant <= Decimals.MOST_DIGITS;
  }

  /** The library would also take Java's literals, such as 1f and 0x1p3, but never sees them. */
  private double parseInFull(char[] text, int from) {
    while (uses(text[end])) {
      end++;
    }
    int length = end - from;
    // Most words are told from numbers here, without the cost of an exception.
    if (length == 0 || Character.isLetter(text[from])) {
      return Double.NaN;
    }
    try {
      return mark == '.'
          ? JavaDoubleParser.parseDouble(text, from, length)
          : JavaDoubleParser.parseDouble(new String(text, from, length).replace(mark, '.'));
    } catch (NumberFormatException notANumber) {
      return Double.NaN;
    }
  }

  /** Also takes thousands separators, the typographic minus and full-width digits. */
  public double parse(String cell) {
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
  public static boolean looksNumeric(String cell) {
    return !Double.isNaN(new NumberParser('.', true).parse(cell))
        || !Double.isNaN(new NumberParser(',', true).parse(cell))
        || INFINITY.matcher(cell).matches();
  }

  /** Why a cell of this column gave no finite number, and what to do about it. */
  public String explain(String cell, String advice) {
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
