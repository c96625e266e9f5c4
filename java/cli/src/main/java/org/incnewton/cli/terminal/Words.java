package org.incnewton.cli.terminal;

import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.IntPredicate;

/** Users' text and counts, as the command shows them. */
public final class Words {
  private static final int LONGEST_QUOTE = 60;
  private static final int LONGEST_LIST = 20;

  private Words() {}

  /** Whether a terminal or a browser would obey this character: it moves, colours or reorders. */
  public static boolean isCommand(int character) {
    return Character.isISOControl(character)
        || (character >= 0x2028 && character <= 0x202e)
        || (character >= 0x2066 && character <= 0x2069);
  }

  /** The text on one line, with every {@linkplain #isCommand command} spelled out. */
  public static String printable(String text) {
    return spelledOut(text, Words::isCommand);
  }

  /** The same for a cell of CSV, which may hold line ends and tabs. */
  public static String printableCell(String text) {
    return spelledOut(text, c -> c != '\n' && c != '\t' && isCommand(c));
  }

  /** The same, with an apostrophe before what a spreadsheet would run as a formula, like =1+1. */
  public static String textCell(String text) {
    String cell = printableCell(text);
    boolean signed = !cell.isEmpty() && "=+-@\t".indexOf(cell.charAt(0)) >= 0;
    return signed && !cell.matches("-?[\\d.]+|[-+]") ? "'" + cell : cell;
  }

  private static String spelledOut(String text, IntPredicate hidden) {
    StringBuilder shown = new StringBuilder(text.length());
    for (int at = 0; at < text.length(); at++) {
      int c = text.charAt(at);
      if (hidden.test(c)) {
        shown.append(c == '\n' ? "\\n" : (c < 0x100 ? "\\x%02x" : "\\u%04x").formatted(c));
      } else {
        shown.append((char) c);
      }
    }
    return shown.toString();
  }

  /** The text in quotes, shortened if it is long. {@link Flags} leaves it alone. */
  public static String quote(String text) {
    String brief = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
    return '"' + printable(brief.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
  }

  /** The first few names, quoted, and how many more there are. */
  public static String list(List<String> names) {
    int more = Math.max(0, names.size() - LONGEST_LIST);
    StringJoiner list = new StringJoiner(", ", "", more == 0 ? "" : " and " + more + " more");
    names.subList(0, names.size() - more).forEach(name -> list.add(quote(name)));
    return list.toString();
  }

  /** Such as "1 row" or "2,500 rows". */
  public static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d ", count) + (count == 1 ? noun : noun + "s");
  }
}
