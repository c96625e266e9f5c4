package org.incnewton.internal.tables;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;

/**
 * The levels of one name: those that occur in any of its indexes, sorted. With several columns to
 * an index, a level is a combination of theirs.
 */
final class LevelSet {
  private static final double LARGEST_EXACT = 0x1p53;

  /** For each column of an index, its distinct values; and for each level, its place among them. */
  private final List<List<String>> values;

  private final int[][] places;

  /** For each index and row, its level. */
  private final int[][] codes;

  private @Nullable Map<String, Integer> byKey;

  private LevelSet(List<List<String>> values, int[][] places, int[][] codes) {
    this.values = values;
    this.places = places;
    this.codes = codes;
  }

  /** Levels in the order given, as the columns of a dot are. */
  static LevelSet listing(List<String> levels) {
    int[][] places = {IntStream.range(0, levels.size()).toArray()};
    return new LevelSet(List.of(levels), places, new int[0][]);
  }

  /** Each index is a list of columns, all lists of one length. */
  static LevelSet of(List<List<Category>> indexes) {
    int[] firsts = new int[indexes.size() + 1];
    for (int i = 0; i < indexes.size(); i++) {
      firsts[i + 1] = Math.addExact(firsts[i], indexes.get(i).get(0).codes().length);
    }
    List<List<String>> values = new ArrayList<>();
    int[][] places = {};
    int[] joined = new int[firsts[indexes.size()]];
    long[] keys = new long[joined.length];
    for (int column = 0; column < indexes.get(0).size(); column++) {
      Map<String, Integer> ranks = new HashMap<>();
      for (List<Category> index : indexes) {
        index.get(column).levels().forEach(level -> ranks.put(level, 0));
      }
      List<String> sorted = sort(ranks.keySet());
      IntStream.range(0, sorted.size()).forEach(rank -> ranks.put(sorted.get(rank), rank));
      values.add(sorted);
      for (int i = 0; i < indexes.size(); i++) {
        Category category = indexes.get(i).get(column);
        int[] rankOf = category.levels().stream().mapToInt(ranks::get).toArray();
        for (int at = firsts[i]; at < firsts[i + 1]; at++) {
          keys[at] = (long) joined[at] * sorted.size() + rankOf[category.codes()[at - firsts[i]]];
        }
      }
      Distinct distinct = Distinct.of(keys);
      joined = distinct.codes();
      places = extend(places, distinct.values(), sorted.size());
    }
    int[][] codes = new int[indexes.size()][];
    for (int i = 0; i < codes.length; i++) {
      codes[i] = Arrays.copyOfRange(joined, firsts[i], firsts[i + 1]);
    }
    return new LevelSet(values, places, codes);
  }

  /** A key is an earlier level × the radix, plus the place in one more column. */
  private static int[][] extend(int[][] earlier, long[] keys, int radix) {
    int[][] places = new int[earlier.length + 1][keys.length];
    for (int level = 0; level < keys.length; level++) {
      for (int column = 0; column < earlier.length; column++) {
        places[column][level] = earlier[column][(int) (keys[level] / radix)];
      }
      places[earlier.length][level] = (int) (keys[level] % radix);
    }
    return places;
  }

  /** Numbers by size, and then texts. */
  private static List<String> sort(Collection<String> levels) {
    record Level(double number, String text) {}
    return levels.stream()
        .map(level -> new Level(Category.number(level), level))
        .sorted(Comparator.comparingDouble(Level::number).thenComparing(Level::text))
        .map(Level::text)
        .toList();
  }

  /** The first two values of a column that spell one number, such as 01 and 1; or none. */
  List<String> twinNumbers() {
    for (List<String> sorted : values) {
      for (int k = 1; k < sorted.size(); k++) {
        double number = Category.number(sorted.get(k));
        // Long IDs differ although they round to one double.
        if (Math.abs(number) < LARGEST_EXACT && number == Category.number(sorted.get(k - 1))) {
          return sorted.subList(k - 1, k + 1);
        }
      }
    }
    return List.of();
  }

  int size() {
    return places[0].length;
  }

  /** The columns in each index. */
  int width() {
    return places.length;
  }

  int[] codes(int index) {
    return codes[index];
  }

  /** A level as it stands between a name's brackets. */
  String key(int level) {
    if (places.length == 1) {
      return values.get(0).get(places[0][level]);
    }
    return keyOf(
        IntStream.range(0, places.length)
            .mapToObj(column -> values.get(column).get(places[column][level]))
            .toList());
  }

  /** Joins a level's parts with commas, quoting as CSV does so that no two levels read the same. */
  static String keyOf(List<String> parts) {
    return parts.size() == 1
        ? parts.get(0)
        : parts.stream().map(LevelSet::quotedIfNeeded).collect(Collectors.joining(","));
  }

  private static String quotedIfNeeded(String part) {
    return part.contains(",") || part.contains("\"")
        ? '"' + part.replace("\"", "\"\"") + '"'
        : part;
  }

  /** The level with this key, or −1. */
  synchronized int find(String key) {
    if (byKey == null) {
      byKey = new HashMap<>(2 * size());
      for (int level = 0; level < size(); level++) {
        byKey.put(key(level), level);
      }
    }
    return byKey.getOrDefault(key, -1);
  }
}
