package org.incnewton.internal.tables;

import java.util.Arrays;

/**
 * The distinct values among some keys, in rising order.
 *
 * @param codes for each key, its place among the values
 */
record Distinct(long[] values, int[] codes) {
  /** Keys in a range up to this many times their number are marked in a table, and not sorted. */
  private static final int SPARSENESS = 4;

  static Distinct of(long[] keys) {
    long least = Long.MAX_VALUE;
    long most = Long.MIN_VALUE;
    for (long key : keys) {
      least = Math.min(least, key);
      most = Math.max(most, key);
    }
    long range = most - least + 1;
    boolean compact = range > 0 && range < Math.min(1L << 30, (long) SPARSENESS * keys.length);
    return compact ? marked(keys, least, (int) range) : sorted(keys);
  }

  private static Distinct marked(long[] keys, long least, int range) {
    int[] places = new int[range];
    for (long key : keys) {
      places[(int) (key - least)] = 1;
    }
    long[] values = new long[Math.min(range, keys.length)];
    int count = 0;
    for (int offset = 0; offset < range; offset++) {
      if (places[offset] > 0) {
        places[offset] = count;
        values[count++] = least + offset;
      }
    }
    int[] codes = new int[keys.length];
    for (int i = 0; i < keys.length; i++) {
      codes[i] = places[(int) (keys[i] - least)];
    }
    return new Distinct(Arrays.copyOf(values, count), codes);
  }

  private static Distinct sorted(long[] keys) {
    long[] values = keys.clone();
    Arrays.sort(values);
    int count = 0;
    for (long value : values) {
      if (count == 0 || value != values[count - 1]) {
        values[count++] = value;
      }
    }
    int[] codes = new int[keys.length];
    for (int i = 0; i < keys.length; i++) {
      codes[i] = Arrays.binarySearch(values, 0, count, keys[i]);
    }
    return new Distinct(Arrays.copyOf(values, count), codes);
  }
}
