package org.incnewton.io.internal.columns;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.incnewton.io.internal.text.Amount;
import org.incnewton.io.internal.text.Levels;
import org.incnewton.io.internal.text.NumberParser;

/** How often each text occurs in a column, and what that says about the column. */
final class TextCensus {
  private static final String NUMBER = "[-+]?\\d[\\d.,]*";

  /** What people write in a column of numbers where they have none: a dot, a dash or a bound. */
  private static final Pattern STAND_IN =
      Pattern.compile(
          "[^\\p{L}\\p{N}]+|[<>\u2264\u2265]=?\\h?[-+.\\d].*|(?i)n\\.?[ad]\\.?|missing|Err:\\d+");

  private static final Pattern WITH_UNIT = Pattern.compile(NUMBER + "\\h?\\p{L}{1,4}");

  /** More than the classes, terms or grades that are named like "1st" or "3a". */
  private static final int MANY_LEVELS = 20;

  private static final int FEWEST_ROWS_TO_JUDGE = 8;
  private static final int NUMBERS_PER_WORD = 3;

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

  /**
   * Whether the texts that are no numbers are typos or stand for missing values, however many cells
   * they fill: the numbers are then most of the other cells, or far more varied.
   */
  boolean holdsNumbers() {
    long numbers = cellsWhere(NumberParser::looksNumeric);
    if (numbers == 0) {
      return false;
    }
    long varied = counts.keySet().stream().filter(NumberParser::looksNumeric).count();
    return TableColumns.isMostlyNumbers(numbers, cells - cellsWhere(STAND_IN.asMatchPredicate()))
        || varied >= NUMBERS_PER_WORD * (distinct() - varied);
  }

  /** Numbers with a currency, a percent sign or a unit, which would make absurd categories. */
  boolean holdsAmounts() {
    boolean measured =
        distinct() > MANY_LEVELS
            || counts.keySet().stream().anyMatch(t -> t.matches(".*\\d[.,]\\d.*"));
    return 2 * cellsWhere(text -> Amount.of(text) != null) > cells
        || (measured && 2 * cellsWhere(WITH_UNIT.asMatchPredicate()) > cells);
  }

  /** Names, IDs or free text: too few repeats to learn anything from. */
  boolean holdsIdentifiers() {
    return distinct() >= MANY_LEVELS
        ? 2L * distinct() > cells
        : cells >= FEWEST_ROWS_TO_JUDGE && 10L * distinct() >= 9 * cells;
  }

  /** The groups of texts that differ only in case or spaces, each with its commonest first. */
  List<List<String>> twins() {
    Map<String, String> firsts = new HashMap<>();
    Map<String, List<String>> groups = new LinkedHashMap<>();
    for (String text : counts.keySet()) {
      String first =
          NumberParser.looksNumeric(text) ? null : firsts.putIfAbsent(Levels.essence(text), text);
      if (first != null) {
        groups.computeIfAbsent(first, unused -> new ArrayList<>(List.of(first))).add(text);
      }
    }
    Comparator<String> commonest =
        Comparator.comparingLong(text -> -Objects.requireNonNull(counts.get(text))[0]);
    return groups.values().stream()
        .map(
            group ->
                group.stream().sorted(commonest.thenComparing(Comparator.naturalOrder())).toList())
        .toList();
  }

  /** Counts a group of twins as its first. */
  void merge(List<String> twins) {
    for (String twin : twins.subList(1, twins.size())) {
      Objects.requireNonNull(counts.get(twins.get(0)))[0] +=
          Objects.requireNonNull(counts.remove(twin))[0];
    }
  }

  /** A text and the same with a full stop, or none. */
  List<String> nearTwins() {
    return counts.keySet().stream()
        .filter(
            text -> text.endsWith(".") && counts.containsKey(text.substring(0, text.length() - 1)))
        .findFirst()
        .map(text -> List.of(text.substring(0, text.length() - 1), text))
        .orElse(List.of());
  }

  private long cellsWhere(Predicate<String> test) {
    return counts.entrySet().stream()
        .filter(entry -> test.test(entry.getKey()))
        .mapToLong(entry -> entry.getValue()[0])
        .sum();
  }
}
