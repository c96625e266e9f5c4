package org.incnewton.io.internal.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.io.internal.text.Cells;

/** Numbers the distinct texts of a column as they come, making a String only for a new one. */
final class TextCodes {
  /** Beyond this many probes a text is simply numbered again, so colliding hashes stay cheap. */
  private static final int MOST_PROBES = 16;

  private final List<String> missingValues;
  private final List<String> texts = new ArrayList<>();
  private char[][] keys = new char[16][];
  private int[] codes = new int[16];
  private int used;

  TextCodes(List<String> missingValues) {
    this.missingValues = missingValues;
  }

  /** The cleaned text of each code. The same text can have several codes. */
  List<String> texts() {
    return texts;
  }

  /** The code of a trimmed, non-empty cell, or {@link TableBlock#MISSING}. */
  int code(char[] text, int from, int to) {
    int slot = slot(text, from, to);
    if (slot >= 0 && keys[slot] != null) {
      return codes[slot];
    }
    String cell = Cells.clean(text, from, to);
    int code = missingValues.contains(cell) ? TableBlock.MISSING : texts.size();
    if (code != TableBlock.MISSING) {
      texts.add(cell);
    }
    put(slot, Arrays.copyOfRange(text, from, to), code);
    if (2 * used > keys.length) {
      grow();
    }
    return code;
  }

  /** The slot that holds the text or is free for it, or -1. */
  private int slot(char[] text, int from, int to) {
    int hash = 0;
    for (int i = from; i < to; i++) {
      hash = 31 * hash + text[i];
    }
    int first = (hash * 0x9e3779b9) >>> Integer.numberOfLeadingZeros(keys.length - 1);
    for (int probe = 0; probe < MOST_PROBES; probe++) {
      int slot = (first + probe) & (keys.length - 1);
      char[] key = keys[slot];
      if (key == null || Arrays.equals(key, 0, key.length, text, from, to)) {
        return slot;
      }
    }
    return -1;
  }

  private void put(int slot, char[] key, int code) {
    if (slot >= 0) {
      keys[slot] = key;
      codes[slot] = code;
      used++;
    }
  }

  private void grow() {
    char[][] oldKeys = keys;
    int[] oldCodes = codes;
    keys = new char[2 * oldKeys.length][];
    codes = new int[keys.length];
    used = 0;
    for (int i = 0; i < oldKeys.length; i++) {
      if (oldKeys[i] != null) {
        put(slot(oldKeys[i], 0, oldKeys[i].length), oldKeys[i], oldCodes[i]);
      }
    }
  }
}
