package org.incnewton.io.internal.text;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.incnewton.io.internal.Wording;

/** An ordered set of texts, such as a category's levels, and the position of each. */
public final class Levels {
  public static final int UNKNOWN = -2;

  /** Beyond this a double cannot tell all whole numbers apart, so they stay text. */
  private static final double LARGEST_EXACT = 1e15;

  private final Map<String, Integer> positions = new HashMap<>();

  public Levels(List<String> levels) {
    levels.forEach(level -> positions.put(level, positions.size()));
  }

  /**
   * Distinct texts in order. If all are numbers they sort as numbers and are written one way, so
   * that 2, 2.0 and 2,0 are one level. A code with a leading zero keeps it.
   */
  public static List<String> sorted(List<String> texts, NumberParser parser) {
    if (!texts.stream().allMatch(text -> Double.isFinite(parser.parse(text)))) {
      return texts.stream().sorted(Cells.ORDER).toList();
    }
    Map<String, Double> values = new HashMap<>();
    texts.forEach(text -> values.put(canonical(text, parser), parser.parse(text) + 0.0));
    Function<String, Double> value = level -> values.getOrDefault(level, 0.0);
    return values.keySet().stream()
        .sorted(Comparator.comparing(value).thenComparing(Cells.ORDER))
        .toList();
  }

  private static String canonical(String text, NumberParser parser) {
    double value = parser.parse(text);
    boolean isCode =
        text.length() > 1 && text.charAt(0) == '0' && Character.isDigit(text.charAt(1));
    return Math.abs(value) < LARGEST_EXACT && !isCode ? Wording.plain(value) : text;
  }

  public boolean isEmpty() {
    return positions.isEmpty();
  }

  /** The position of a cell's level, or {@link #UNKNOWN}. */
  public int find(String text, NumberParser parser) {
    Integer position = positions.get(text);
    return position != null ? position : positions.getOrDefault(canonical(text, parser), UNKNOWN);
  }
}
