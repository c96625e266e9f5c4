package org.incnewton.io.internal.text;

import java.util.Currency;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.incnewton.internal.Nullable;

/**
 * A number with the trimmings of a spreadsheet or a ledger, such as $1,200.50, 8.9%, (968.75) or
 * 968.75-.
 *
 * @param unit a currency, a percent sign or nothing
 * @param number what is left, with a minus in front if it is negative
 */
public record Amount(String unit, String number) {
  private static final String UNIT = "(?:[A-Z]{0,2}\\p{Sc}|[A-Z]{3}|%)";
  private static final Pattern PARTS =
      Pattern.compile(
          "(?<outer>\\()?(?<sign>[-+\u2212])?\\h*(?<before>"
              + UNIT
              + ")?\\h*(?<inner>\\()?"
              + "(?<number>[-+\u2212]?[\\d.,](?:[\\d.,'\\h]{0,40}\\d)?|-)"
              + "(?<close>\\))?\\h*(?<after>"
              + UNIT
              + ")?(?<last>\\))?(?<minus>-)?");

  /** Currency codes that, before a number, are far more often words. */
  private static final Set<String> WORDS = Set.of("ALL", "CUP", "PEN", "TOP", "TRY");

  private static final int LONGEST = 80;

  /** Null unless the cell is a number with a unit, a ledger's way of being negative, or both. */
  public static @Nullable Amount of(String cell) {
    Matcher parts = PARTS.matcher(cell);
    if (cell.length() > LONGEST || !parts.matches()) {
      return null;
    }
    int opened = count(parts, "outer", "inner");
    int minus = parts.group("minus") == null ? 0 : 1;
    int units = count(parts, "before", "after");
    String unit =
        Objects.requireNonNullElse(
            parts.group(parts.group("before") == null ? "after" : "before"), "");
    if (opened != count(parts, "close", "last")
        || opened > 1
        || units > 1
        || opened + units + minus == 0) {
      return null;
    }
    String sign = "-".repeat(opened + minus);
    // Excel's accounting format writes zero as a dash.
    String digits = parts.group("number").equals("-") && units > 0 ? "0" : parts.group("number");
    String number = sign + Objects.requireNonNullElse(parts.group("sign"), "") + digits;
    return isUnit(unit) && NumberParser.looksNumeric(number) ? new Amount(unit, number) : null;
  }

  private static int count(Matcher parts, String first, String second) {
    return (parts.group(first) == null ? 0 : 1) + (parts.group(second) == null ? 0 : 1);
  }

  private static boolean isUnit(String unit) {
    if (unit.length() != 3 || !Character.isLetter(unit.charAt(2))) {
      return true;
    }
    try {
      return !WORDS.contains(unit) && Currency.getInstance(unit).getDefaultFractionDigits() >= 0;
    } catch (IllegalArgumentException noCurrency) {
      return false;
    }
  }
}
