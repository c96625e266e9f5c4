package org.incnewton.internal.tables;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Checks;

/** A column as a level for each row. Levels may repeat, and need not all occur. */
public record Category(int[] codes, List<String> levels) {
  /** From each row's level. */
  public static Category of(List<String> cells) {
    Map<String, Integer> known = new LinkedHashMap<>();
    int[] codes = new int[cells.size()];
    int row = 0;
    for (String cell : cells) {
      if (cell == null) {
        throw InvalidInputException.inRow(row, "the level is null");
      }
      codes[row++] = known.computeIfAbsent(cell, level -> known.size());
    }
    return new Category(codes, List.copyOf(known.keySet()));
  }

  /** Checks that each code is the place of a level. */
  public static Category of(int[] codes, List<String> levels) {
    for (int row = 0; row < codes.length; row++) {
      if (codes[row] < 0 || codes[row] >= levels.size()) {
        throw InvalidInputException.inRow(
            row, "there are " + levels.size() + " levels, and no code " + codes[row]);
      }
    }
    return new Category(codes, List.copyOf(levels));
  }

  /** A level for each distinct finite number, named as people write it. */
  static Category of(double[] numbers) {
    boolean whole = Arrays.stream(numbers).allMatch(number -> number == (int) number);
    long[] keys = new long[numbers.length];
    for (int i = 0; i < keys.length; i++) {
      keys[i] = whole ? (long) numbers[i] : Double.doubleToLongBits(numbers[i]);
    }
    Distinct distinct = Distinct.of(keys);
    return new Category(
        distinct.codes(),
        Arrays.stream(distinct.values())
            .mapToObj(
                key -> whole ? Long.toString(key) : Checks.plain(Double.longBitsToDouble(key)))
            .toList());
  }

  /** The number that a level spells, or NaN. */
  static double number(String level) {
    char last = level.isEmpty() ? ' ' : level.charAt(level.length() - 1);
    if (last < '0' || last > '9' || "+-.0123456789".indexOf(level.charAt(0)) < 0) {
      return Double.NaN;
    }
    try {
      return Double.parseDouble(level);
    } catch (NumberFormatException text) {
      return Double.NaN;
    }
  }
}
