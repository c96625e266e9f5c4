package org.incnewton.io.internal.parquet;

import java.util.Arrays;
import org.incnewton.io.internal.text.EightBytes;

/** Small whole numbers in runs, each of one repeated value or bit-packed: levels and indices. */
final class HybridRuns {
  private final PageBytes bytes;
  private final int width;
  private long left;
  private boolean packed;
  private int value;
  private long bit;

  HybridRuns(PageBytes bytes, int width) {
    ParquetPart.require(width >= 0 && width <= Integer.SIZE);
    this.bytes = bytes;
    this.width = width;
  }

  /** Levels from 0 to {@code most}. */
  static HybridRuns ofLevels(PageBytes bytes, int most) {
    return new HybridRuns(bytes, Integer.SIZE - Integer.numberOfLeadingZeros(most));
  }

  private void startRun() {
    long header = bytes.varint() & 0xffff_ffffL;
    packed = (header & 1) == 1;
    left = header >>> 1;
    if (packed) {
      // Some writers leave out the padding of the last group.
      int length = (int) Math.min(left * width, bytes.remaining());
      left = width == 0 ? left * Byte.SIZE : (long) length * Byte.SIZE / width;
      bit = (long) bytes.take(length) * Byte.SIZE;
    } else {
      value = bytes.integer((width + 7) / Byte.SIZE);
    }
  }

  /** Passes over the next values if they are one run of this value, as they are without nulls. */
  boolean skipRunOf(int expected, int count) {
    while (left == 0) {
      startRun();
    }
    boolean all = !packed && value == expected && left >= count;
    left -= all ? count : 0;
    return all;
  }

  void read(int[] out, int count) {
    for (int done = 0; done < count; ) {
      while (left == 0) {
        startRun();
      }
      int run = (int) Math.min(left, count - done);
      if (packed) {
        unpack(out, done, run);
      } else {
        Arrays.fill(out, done, done + run, value);
      }
      done += run;
      left -= run;
    }
  }

  private void unpack(int[] out, int from, int count) {
    byte[] array = bytes.array;
    long mask = ~(-1L << width);
    long at = bit;
    for (int i = from; i < from + count; i++, at += width) {
      out[i] = (int) (EightBytes.at(array, (int) (at >>> 3)) >>> (at & 7) & mask);
    }
    bit = at;
  }
}
