package org.incnewton.io.internal;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Puts users' text and numbers into messages that stay on one line. */
public final class Wording {
  private static final int LONGEST_QUOTE = 60;
  private static final int LONGEST_LIST = 20;

  private Wording() {}

  /** The text in quotes, shortened if it is long. */
  public static String quote(String text) {
    boolean fits = text.length() <= LONGEST_QUOTE;
    return literal(fits ? text : text.substring(0, LONGEST_QUOTE) + "...");
  }

  /** The whole text, as Java would quote it. */
  public static String literal(String text) {
    return '"' + printable(text.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
  }

  /** The text with line breaks and terminal control codes spelled out. */
  public static String printable(String text) {
    StringBuilder result = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '\n') {
        result.append("\\n");
      } else if (Character.isISOControl(c)) {
        result.append(String.format(Locale.ROOT, "\\x%02x", (int) c));
      } else {
        result.append(c);
      }
    }
    return result.toString();
  }

  /** The first few names, quoted and separated by commas. */
  public static String list(List<String> names) {
    String shown =
        names.stream().limit(LONGEST_LIST).map(Wording::quote).collect(Collectors.joining(", "));
    int hidden = names.size() - LONGEST_LIST;
    return hidden > 0 ? shown + " and " + hidden + " more" : shown;
  }

  /** A setting with a list of names, as Java calls it. The command makes a flag of it. */
  public static String call(String setting, List<String> names) {
    return names.stream()
        .map(Wording::literal)
        .collect(Collectors.joining(", ", setting + "(List.of(", "))"));
  }

  /** Such as "1 row" or "2,500 rows". */
  public static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  /** A finite number as a label or level: 2 rather than 2.0, and no exponent. */
  public static String plain(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }
}
