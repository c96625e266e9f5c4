package org.incnewton.io.internal.parquet;

import java.util.Arrays;

/** Decoded values of one column: its dictionary, or some of its rows. */
final class ValueSlice {
  final ValueType type;
  final long[] words;
  final String[] texts;

  /** Which values are null. */
  final boolean[] absent;

  private boolean anyAbsent;

  ValueSlice(ValueType type, int capacity) {
    this.type = type;
    words = new long[type.isText() ? 0 : capacity];
    texts = new String[type.isText() ? capacity : 0];
    absent = new boolean[capacity];
  }

  /** Makes it ready for other rows. */
  void clear() {
    if (anyAbsent) {
      Arrays.fill(absent, false);
      anyAbsent = false;
    }
  }

  void markAbsent(int from, int to) {
    Arrays.fill(absent, from, to, true);
    anyAbsent = true;
  }

  void move(int from, int to) {
    if (type.isText()) {
      texts[to] = texts[from];
    } else {
      words[to] = words[from];
    }
  }

  double number(int index) {
    return absent[index] ? Double.NaN : type.number(words[index]);
  }

  /** Empty for a null. */
  String text(int index) {
    if (absent[index]) {
      return "";
    }
    return type.isText() ? texts[index] : type.text(words[index]);
  }
}
