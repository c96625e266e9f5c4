package org.incnewton.io.internal.formula;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Wording;

/** A formula as the user typed it, and the errors that point into it. */
record FormulaText(String text) {
  /** The characters that are shown on each side of a fault. */
  private static final int EXCERPT = 45;

  /** Names are compared on this many characters, which keeps a search among long ones quick. */
  private static final int COMPARED = 40;

  InvalidInputException fault(Syntax part, String reason) {
    return fault(part.position(), reason);
  }

  /** Three lines: the reason, the formula around the fault, and a caret under it. */
  InvalidInputException fault(int position, String reason) {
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

  /**
   * The fault of a name that is none of the {@code known} ones, each of which is a {@code what}.
   */
  InvalidInputException unknown(Syntax name, String what, List<String> known) {
    String typed = start(name.text());
    String nearest =
        known.stream().min(Comparator.comparingInt(one -> edits(typed, start(one)))).orElse("");
    return fault(
        name,
        "no %s is named %s; the nearest is %s"
            .formatted(what, Wording.quote(name.text()), Wording.quote(nearest)));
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
