package org.incnewton.internal.cuda.rows;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.FloatRows;

/**
 * A format of 16 bits in which some float rows lose nothing. The host holds rows that were given in
 * one as floats, so they are told by their values, whatever file or array they came from.
 */
enum HalfFormat {
  /** It comes first, because any part of such rows is then found to be of the same format. */
  BFLOAT16("Bfloat16Row") {
    @Override
    boolean holds(float value) {
      return (short) Float.floatToRawIntBits(value) == 0;
    }

    @Override
    short encode(float value) {
      return (short) (Float.floatToRawIntBits(value) >>> 16);
    }
  },

  FLOAT16("Float16Row") {
    @Override
    boolean holds(float value) {
      float size = Math.abs(value);
      return size >= LEAST_NORMAL
          ? size <= LARGEST && (Float.floatToRawIntBits(size) & 0x1fff) == 0
          : size / LEAST == (int) (size / LEAST);
    }

    /** Beside the 13 bits that it drops, a normal number's exponent has a bias smaller by 112. */
    @Override
    short encode(float value) {
      float size = Math.abs(value);
      int bits =
          size >= LEAST_NORMAL
              ? (Float.floatToRawIntBits(size) >> 13) - (112 << 10)
              : (int) (size / LEAST);
      return (short) (bits | (Float.floatToRawIntBits(value) >>> 31 << 15));
    }
  };

  /** The sizes of a float16. */
  private static final float LEAST = 0x1p-24f;

  private static final float LEAST_NORMAL = 0x1p-14f;
  private static final float LARGEST = 65_504;

  /** The value of ROW_LAYOUT. */
  final String rowType;

  HalfFormat(String rowType) {
    this.rowType = rowType;
  }

  abstract boolean holds(float value);

  abstract short encode(float value);

  /** It stops at the first entry that does not fit, so other rows cost it next to nothing. */
  static Optional<HalfFormat> of(FloatRows rows, int threads) {
    return Arrays.stream(values()).filter(format -> format.holdsAll(rows, threads)).findFirst();
  }

  private boolean holdsAll(FloatRows rows, int threads) {
    if (rows.entries() == 0 || !holdsAll(rows.values()[0])) {
      return false;
    }
    AtomicBoolean all = new AtomicBoolean(true);
    try (Workers workers = new Workers(threads)) {
      workers.run(
          threads,
          (task, worker) -> {
            int end = Workers.boundary(rows.rows(), threads, task + 1);
            for (int i = Workers.boundary(rows.rows(), threads, task); i < end && all.get(); i++) {
              if (!holdsAll(rows.values()[i])) {
                all.set(false);
              }
            }
          });
    }
    return all.get();
  }

  private boolean holdsAll(float[] row) {
    for (float value : row) {
      if (!holds(value)) {
        return false;
      }
    }
    return true;
  }

  /** Puts {@code count} of a row's entries, from the given one on. */
  void write(ByteBuffer bytes, float[] row, int from, int count) {
    for (int j = from; j < from + count; j++) {
      bytes.putShort(encode(row[j]));
    }
  }
}
