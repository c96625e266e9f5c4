package org.incnewton.io.internal.cache;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;

/**
 * Writes arrays in as few bytes as lose nothing, for {@link Unpacker}. Numbers that were typed with
 * a few decimals go as small whole numbers over a power of ten.
 */
public final class Packer {
  static final byte FLOATS = -1;
  static final byte DOUBLES = -2;
  static final double[] POWERS = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};

  private ByteBuffer bytes = allocate(1 << 16);

  static ByteBuffer allocate(int capacity) {
    return ByteBuffer.allocate(capacity).order(ByteOrder.nativeOrder());
  }

  int size() {
    return bytes.position();
  }

  /** What has been written, good until the next write; the packer starts afresh. */
  ByteBuffer drain() {
    ByteBuffer written = bytes.duplicate().flip();
    bytes.clear();
    return written;
  }

  private ByteBuffer room(long needed) {
    if (bytes.remaining() < needed) {
      bytes = allocate(Math.toIntExact((size() + needed) * 3 / 2)).put(bytes.flip());
    }
    return bytes;
  }

  public void number(long value) {
    room(Long.BYTES).putLong(value);
  }

  public void ints(int[] values, int count) {
    int spread = 0;
    for (int i = 0; i < count; i++) {
      spread |= values[i] ^ (values[i] >> 31);
    }
    int width = spread <= Byte.MAX_VALUE ? 1 : spread <= Short.MAX_VALUE ? 2 : 4;
    ByteBuffer out = room(5 + (long) width * count).putInt(count).put((byte) width);
    for (int i = 0; i < count; i++) {
      switch (width) {
        case 1 -> out.put((byte) values[i]);
        case 2 -> out.putShort((short) values[i]);
        default -> out.putInt(values[i]);
      }
    }
  }

  /** −0 may come back as 0. */
  public void doubles(double[] values, int count) {
    int[] scaled = new int[count];
    for (byte decimals = 0; decimals < POWERS.length; decimals++) {
      if (scale(values, POWERS[decimals], scaled)) {
        room(1).put(decimals);
        ints(scaled, count);
        return;
      }
    }
    boolean single = true;
    for (int i = 0; i < count && single; i++) {
      single = (float) values[i] == values[i];
    }
    ByteBuffer out = room(5 + 8L * count).put(single ? FLOATS : DOUBLES).putInt(count);
    for (int i = 0; i < count; i++) {
      if (single) {
        out.putFloat((float) values[i]);
      } else {
        out.putDouble(values[i]);
      }
    }
  }

  private static boolean scale(double[] values, double power, int[] scaled) {
    for (int i = 0; i < scaled.length; i++) {
      scaled[i] = (int) Math.rint(values[i] * power);
      if (scaled[i] / power != values[i]) {
        return false;
      }
    }
    return true;
  }

  /** Rows of one length. */
  public void rows(List<double[]> rows) {
    int length = rows.isEmpty() ? 0 : rows.get(0).length;
    double[] all = new double[Math.multiplyExact(rows.size(), length)];
    for (int row = 0; row < rows.size(); row++) {
      System.arraycopy(rows.get(row), 0, all, row * length, length);
    }
    number(rows.size());
    doubles(all, all.length);
  }

  public void texts(List<String> texts) {
    ints(texts.stream().mapToInt(String::length).toArray(), texts.size());
    int[] characters = String.join("", texts).chars().toArray();
    ints(characters, characters.length);
  }
}
