package org.incnewton.io.internal.parquet;

import java.util.BitSet;

/** Decoded values of one column: its dictionary, or some of its rows. */
final class ValueSlice {
  final ValueType type;
  final long[] words;
  final String[] texts;

  /** Which values are null. */
  private final BitSet absent = new BitSet();

  ValueSlice(ValueType type, int capacity) {
    this.type = type;
    words = new long[type.isText() ? 0 : capacity];
    texts = new String[type.isText() ? capacity : 0];
  }

  /** Makes it ready for other rows. */
  void clear() {
    absent.clear();
  }

  void markAbsent(int from, int to) {
    absent.set(from, to);
  }

  boolean anyAbsent() {
    return !absent.isEmpty();
  }

  void move(int from, int to) {
    if (type.isText()) {
      texts[to] = texts[from];
    } else {
      words[to] = words[from];
    }
  }

  double number(int index) {
    return absent.get(index) ? Double.NaN : type.number(words[index]);
  }

  /** Every {@code step}th value from {@code first} on, none of which is null. */
  void numbers(int first, int step, double[] out) {
    boolean doubles = type.holdsDoubles();
    for (int i = 0; i < out.length; i++) {
      long word = words[first + i * step];
      out[i] = doubles ? Double.longBitsToDouble(word) : type.number(word);
    }
  }

  /** Empty for a null. */
  String text(int index) {
    if (absent.get(index)) {
      return "";
    }
    return type.isText() ? texts[index] : type.text(words[index]);
  }
}
