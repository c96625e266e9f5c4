package org.incnewton.io.internal.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Looks at text eight bytes at a time. */
public final class EightBytes {
  static final long HIGH_BITS = 0x8080_8080_8080_8080L;
  private static final long LOW_BITS = 0x0101_0101_0101_0101L;
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private EightBytes() {}

  /** Eight bytes in one word, the first lowest. */
  public static long at(byte[] text, int index) {
    return (long) LONGS.get(text, index);
  }

  /** 0 if no byte of the word is {@code c}; otherwise its lowest bit lies in the first that is. */
  static long matches(long word, char c) {
    long differences = word ^ (c * LOW_BITS);
    return (differences - LOW_BITS) & ~differences & HIGH_BITS;
  }

  /** Where the ASCII that begins at {@code from} ends. */
  static int endOfAscii(byte[] text, int from, int to) {
    int i = from;
    while (i < to - Long.BYTES && (at(text, i) & HIGH_BITS) == 0) {
      i += Long.BYTES;
    }
    while (i < to && text[i] >= 0) {
      i++;
    }
    return i;
  }
}
