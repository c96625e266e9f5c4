package org.incnewton.io.internal.text;

import java.text.Normalizer;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.incnewton.internal.Nullable;

/** What a cell's text means, whichever column it is in. */
public final class Cells {
  /** The spellings of "no value" besides the empty cell. "None" is too often a real level. */
  private static final List<String> USUAL_MISSING_VALUES =
      List.of("NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "?", "null", "NULL", "\\N");

  /** What a spreadsheet shows in place of a value. These are never levels. */
  private static final List<String> FAILED_FORMULAS =
      List.of(
          "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!",
          "#ERROR!");

  /** Alphabetical, with lower case first among equals, as R sorts in most locales. */
  static final Comparator<String> ORDER =
      String.CASE_INSENSITIVE_ORDER.thenComparing(Comparator.reverseOrder());

  private Cells() {}

  /** Spaces, the no-break space, stray byte-order marks and the NULs of fixed-width exports. */
  public static boolean isPadding(char c) {
    return c <= ' ' || c == '\u00a0' || c == '\ufeff';
  }

  /** The cell without padding, and with accents stored one way whichever system saved it. */
  public static String clean(char[] text, int from, int to) {
    int start = skipPadding(text, from, to);
    String cell = new String(text, start, trimPadding(text, start, to) - start);
    for (int i = 0; i < cell.length(); i++) {
      if (cell.charAt(i) > 0x7f) {
        return Normalizer.normalize(cell, Normalizer.Form.NFC);
      }
    }
    return cell;
  }

  public static String clean(String cell) {
    return clean(cell.toCharArray(), 0, cell.length());
  }

  public static int skipPadding(char[] text, int from, int to) {
    int start = from;
    while (start < to && isPadding(text[start])) {
      start++;
    }
    return start;
  }

  public static int trimPadding(char[] text, int from, int to) {
    int end = to;
    while (end > from && isPadding(text[end - 1])) {
      end--;
    }
    return end;
  }

  /** The spellings of "no value" for a new fit: those given, or else the usual ones. */
  public static List<String> missingValues(@Nullable List<String> given) {
    Set<String> all = new LinkedHashSet<>(given == null ? USUAL_MISSING_VALUES : given);
    all.addAll(FAILED_FORMULAS);
    return List.copyOf(all);
  }
}
