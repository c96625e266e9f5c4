package org.incnewton.internal.formula;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import org.incnewton.InvalidInputException;

/** Errors that point into a formula, and the names that a mistyped one may stand for. */
public final class Faults {
  /** The characters that are shown on each side of a fault. */
  private static final int EXCERPT = 45;

  /** Names are compared on this many characters, which keeps a search among long ones quick. */
  private static final int COMPARED = 40;

  private Faults() {}

  /** Three lines: the reason, the formula around the fault, and a caret under it. */
  public static InvalidInputException at(String text, int position, String reason) {
    int from = Math.max(0, position - EXCERPT);
    int to = Math.min(text.length(), position + EXCERPT);
    String before = "  " + (from > 0 ? "..." : "") + text.substring(from, position);
    String after = text.substring(position, to) + (to < text.length() ? "..." : "");
    return new InvalidInputException(
        "formula, position "
            + (text.codePointCount(0, position) + 1)
            + ": "
            + reason
            + "\n"
            + (before + after).replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ")
            + "\n"
            + " ".repeat(before.codePointCount(0, before.length()))
            + "^");
  }

  /** The known name that is fewest edits away, or an empty one if none is known. */
  public static String nearest(String name, Collection<String> known) {
    return known.stream().min(Comparator.comparingInt(one -> distance(name, one))).orElse("");
  }

  /** The edits between two names, whatever their letter case. */
  public static int distance(String name, String other) {
    return edits(start(name), start(other));
  }

  private static String start(String name) {
    return name.substring(0, Math.min(COMPARED, name.length())).toLowerCase(Locale.ROOT);
  }

  /** The fewest insertions, deletions, replacements and swaps that turn one text into the other. */
  private static int edits(String a, String b) {
    int[][] edits = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        int least = i + j;
        if (i > 0 && j > 0) {
          least = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
          least = Math.min(least, 1 + Math.min(edits[i - 1][j], edits[i][j - 1]));
        }
        boolean swapped =
            i > 1
                && j > 1
                && a.charAt(i - 1) == b.charAt(j - 2)
                && a.charAt(i - 2) == b.charAt(j - 1);
        edits[i][j] = swapped ? Math.min(least, edits[i - 2][j - 2] + 1) : least;
      }
    }
    return edits[a.length()][b.length()];
  }
}
