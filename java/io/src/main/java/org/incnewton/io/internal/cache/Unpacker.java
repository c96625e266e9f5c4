package org.incnewton.io.internal.cache;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads what a {@link Packer} of this process wrote. */
public final class Unpacker {
  private final ByteBuffer bytes;

  Unpacker(ByteBuffer bytes) {
    this.bytes = bytes;
  }

  boolean hasMore() {
    return bytes.hasRemaining();
  }

  public long number() {
    return bytes.getLong();
  }

  public int[] ints() {
    int[] values = new int[bytes.getInt()];
    int width = bytes.get();
    int first = skip(width * values.length);
    if (width == 1) {
      for (int i = 0; i < values.length; i++) {
        values[i] = bytes.get(first + i);
      }
    } else if (width == 2) {
      for (int i = 0; i < values.length; i++) {
        values[i] = bytes.getShort(first + 2 * i);
      }
    } else {
      for (int i = 0; i < values.length; i++) {
        values[i] = bytes.getInt(first + 4 * i);
      }
    }
    return values;
  }

  private int skip(int count) {
    int first = bytes.position();
    bytes.position(first + count);
    return first;
  }

  public double[] doubles() {
    byte form = bytes.get();
    if (form >= 0) {
      return divided(ints(), Packer.POWERS[form]);
    }
    double[] values = new double[bytes.getInt()];
    if (form == Packer.DOUBLES) {
      bytes.asDoubleBuffer().get(values);
      skip(Double.BYTES * values.length);
    } else {
      for (int i = 0; i < values.length; i++) {
        values[i] = bytes.getFloat();
      }
    }
    return values;
  }

  private static double[] divided(int[] scaled, double power) {
    double[] values = new double[scaled.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = scaled[i] / power;
    }
    return values;
  }

  public List<double[]> rows() {
    int count = (int) number();
    double[] all = doubles();
    int length = count == 0 ? 0 : all.length / count;
    List<double[]> rows = new ArrayList<>(count);
    for (int row = 0; row < count; row++) {
      rows.add(Arrays.copyOfRange(all, row * length, (row + 1) * length));
    }
    return rows;
  }

  public List<String> texts() {
    int[] lengths = ints();
    int[] characters = ints();
    List<String> texts = new ArrayList<>(lengths.length);
    int first = 0;
    for (int length : lengths) {
      texts.add(new String(characters, first, length));
      first += length;
    }
    return texts;
  }
}
