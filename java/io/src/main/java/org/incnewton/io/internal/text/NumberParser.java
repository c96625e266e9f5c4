package org.incnewton.io.internal.text;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.regex.Matcher;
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

  private static final long[] TENS = {1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000};

  private static final long ZEROS = 0x3030_3030_3030_3030L;

  private final char mark;
  private final boolean settled;
  private byte[] terminated = new byte[64];
  private int end;

  /** Only once the mark is {@code settled} can the other one in 1,234 separate thousands. */
  public NumberParser(char mark, boolean settled) {
    this.mark = mark;
    this.settled = settled;
  }

  public NumberParser forAnotherThread() {
    return new NumberParser(mark, settled);
  }

  public boolean isSettled() {
    return settled;
  }

  public static boolean isAmbiguous(String cell) {
    return cell.length() <= "-123.456".length() && AMBIGUOUS.matcher(cell).matches();
  }

  /** Whether a number could hold the character. */
  public boolean uses(int c) {
    return (c >= '0' && c <= '9') || c == mark || c == '-' || c == '+' || c == 'e' || c == 'E';
  }

  /** The fast path: a sign, digits, the decimal mark and an exponent, with no padding. */
  public double parsePlain(char[] text, int from, int to) {
    int length = to - from;
    if (terminated.length < length + Chunk.SLACK) {
      terminated = new byte[length + Chunk.SLACK];
    }
    for (int i = 0; i < length; i++) {
      terminated[i] = (byte) Math.min(text[from + i], Byte.MAX_VALUE);
    }
    terminated[length] = '\n';
    double value = parsePrefix(terminated, 0);
    return end == length ? value : Double.NaN;
  }

  /** Where the last {@link #parsePrefix} stopped. */
  public int end() {
    return end;
  }

  /**
   * As {@link #parsePlain}, up to the first character that no number could hold. There must be one,
   * and eight bytes after it: loops with a bound are compiled for long runs, and take twice the
   * time on a few digits.
   */
  public double parsePrefix(byte[] text, int from) {
    // Signs come at random, so they are handled without a branch.
    int minus = (((text[from] & 0xff) ^ '-') - 1) >>> 31;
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
      long word = EightBytes.at(text, i) ^ ZEROS;
      while (notDigits(word) == 0) {
        digits = 100_000_000 * digits + valueOf(word);
        i += Long.BYTES;
        word = EightBytes.at(text, i) ^ ZEROS;
      }
      // The last few digits are counted without a branch too, since their number varies.
      int run = Long.numberOfTrailingZeros(notDigits(word)) >>> 3;
      digits = TENS[run & 7] * digits + valueOf(word << 1 << (63 - Byte.SIZE * run));
      i += run;
      decimals = i - fraction;
      count += decimals;
    }
    end = i;
    boolean usual =
        count > 0 && !uses(text[i]) && (count <= Decimals.MOST_DIGITS || fits(text, first, count));
    double size = usual ? Decimals.quotient(digits, decimals) : -1;
    return size >= 0 ? size * (1 - 2 * minus) : parseInFull(text, from);
  }

  /** 0 for eight digits' values; otherwise its lowest bit lies in the first byte that is none. */
  private static long notDigits(long word) {
    return (word | (word + 0x7676_7676_7676_7676L)) & EightBytes.HIGH_BITS;
  }

  /** Joins neighbouring digits into pairs, then fours, then all eight. */
  private static long valueOf(long eightDigits) {
    long pairs = (eightDigits * (10 << 8 | 1) >>> 8) & 0x00ff_00ff_00ff_00ffL;
    long fours = (pairs * (100 << 16 | 1) >>> 16) & 0x0000_ffff_0000_ffffL;
    return fours * (10_000L << 32 | 1) >>> 32;
  }

  /** Whether the digits are few enough once their leading zeros are left out. */
  private boolean fits(byte[] text, int first, int count) {
    int significant = count;
    for (int i = first; text[i] == '0' || text[i] == mark; i++) {
      significant -= text[i] == '0' ? 1 : 0;
    }
    return significant <= Decimals.MOST_DIGITS;
  }

  /** The library would also take Java's literals, such as 1f and 0x1p3, but never sees them. */
  private double parseInFull(byte[] text, int from) {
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
          : JavaDoubleParser.parseDouble(
              new String(text, from, length, StandardCharsets.US_ASCII).replace(mark, '.'));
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
    if (grouped.matches() && (settled || !isAmbiguous(text))) {
      text = text.replace(grouped.group(1), "");
    }
    return parsePlain(text.toCharArray(), 0, text.length());
  }

  private static String inAscii(String cell) {
    StringBuilder text = new StringBuilder(cell.length());
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (c == '\u2019') {
        text.append('\'');
      } else if (c == '\u2212') {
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

  /** Whether the cell is just digits, perhaps with a minus and a point. Most are. */
  public static boolean isPlain(String cell) {
    int digits = 0;
    int points = 0;
    for (char c : cell.toCharArray()) {
      digits += c >= '0' && c <= '9' ? 1 : 0;
      points += c == '.' ? 1 : 0;
    }
    return digits > 0
        && points <= 1
        && digits + points + (cell.charAt(0) == '-' ? 1 : 0) == cell.length();
  }

  /** Whether the cell's thousands are beyond doubt separated by the mark that is not this one. */
  public boolean showsThousands(String cell) {
    Matcher grouped = (mark == '.' ? GROUPED_BEFORE_POINT : GROUPED_BEFORE_COMMA).matcher(cell);
    return grouped.matches() && ".,".contains(grouped.group(1)) && !isAmbiguous(cell);
  }

  /** Whether the cell is a number under either decimal mark. */
  public static boolean looksNumeric(String cell) {
    return isPlain(cell)
        || !Double.isNaN(new NumberParser('.', true).parse(cell))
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
      return quoted + " can be read two ways; give withDecimalMark('.') or withDecimalMark(',')";
    }
    if (looksNumeric(cell)) {
      return mark == '.'
          ? quoted + " has a decimal comma; if all numbers here do, give withDecimalMark(',')"
          : quoted + " has a decimal point; if all numbers here do, give withDecimalMark('.')";
    }
    return quoted + " is not a number" + advice;
  }
}
