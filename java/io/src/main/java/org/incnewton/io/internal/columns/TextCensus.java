package org.incnewton.io.internal.columns;

import java.text.Normalizer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.incnewton.io.internal.text.NumberParser;

/** How often each text occurs in a column, and what that says about the column. */
final class TextCensus {
  private static final String NUMBER = "[-+]?\\d[\\d.,]*";
  private static final Pattern AMOUNT =
      Pattern.compile("-?\\p{Sc}\\h?" + NUMBER + "|" + NUMBER + "\\h?[%\\p{Sc}]");
  private static final Pattern WITH_UNIT = Pattern.compile(NUMBER + "\\h?\\p{L}{1,4}");

  /** More than the classes, terms or grades that are named like "1st" or "3a". */
  private static final int MANY_LEVELS = 20;

  private static final int FEWEST_ROWS_TO_JUDGE = 8;

  private final Map<String, long[]> counts = new LinkedHashMap<>();
  private long cells;

  void add(String text, long count) {
    counts.computeIfAbsent(text, unused -> new long[1])[0] += count;
    cells += count;
  }

  int distinct() {
    return counts.size();
  }

  /** In the order of their first appearance. */
  List<String> texts() {
    return List.copyOf(counts.keySet());
  }

  boolean holdsNumbers() {
    return TableColumns.isMostlyNumbers(cellsWhere(NumberParser::looksNumeric), cells);
  }

  /** Numbers with a currency, a percent sign or a unit, which would make absurd categories. */
  boolean holdsAmounts() {
    boolean measured =
        distinct() > MANY_LEVELS
            || counts.keySet().stream().anyMatch(t -> t.matches(".*\\d[.,]\\d.*"));
    return 2 * cellsWhere(AMOUNT.asMatchPredicate()) > cells
        || (measured && 2 * cellsWhere(WITH_UNIT.asMatchPredicate()) > cells);
  }

  /** Names, IDs or free text: too few repeats to learn anything from. */
  boolean holdsIdentifiers() {
    return distinct() >= MANY_LEVELS
        ? 2L * distinct() > cells
        : cells >= FEWEST_ROWS_TO_JUDGE && 10L * distinct() >= 9 * cells;
  }

  /** Two texts that are probably one word typed two ways, or none. */
  List<String> nearTwins() {
    Map<String, String> byEssence = new HashMap<>();
    for (String text : counts.keySet()) {
      String essence = Normalizer.normalize(text, Normalizer.Form.NFKC).toLowerCase(Locale.ROOT);
      if (essence.endsWith(".")) {
        essence = essence.substring(0, essence.length() - 1);
      }
      String twin = byEssence.put(essence, text);
      if (twin != null) {
        return List.of(twin, text);
      }
    }
    return List.of();
  }

  private long cellsWhere(Predicate<String> test) {
    return counts.entrySet().stream()
        .filter(entry -> test.test(entry.getKey()))
        .mapToLong(entry -> entry.getValue()[0])
        .sum();
  }
}
