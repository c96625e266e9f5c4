package org.incnewton.io.internal.parquet;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.Type;
import org.incnewton.internal.Nullable;

/** Decodes the values of one page, a few at a time. Nulls are not among them. */
abstract class PageValues {
  /** Puts the next values into the slice. {@code scratch} has room for as many. */
  abstract void read(ValueSlice out, int from, int count, int[] scratch);

  /** Null for an encoding that is not supported. */
  static @Nullable PageValues of(Encoding encoding, ValueType type, PageBytes bytes) {
    boolean isBoolean = type.physical == Type.BOOLEAN;
    return switch (encoding) {
      case PLAIN -> isBoolean ? new Bits(bytes) : new Plain(type, bytes);
      case RLE -> isBoolean ? new BooleanRuns(bytes) : null;
      case BYTE_STREAM_SPLIT -> new Plain(type, interleave(bytes, type.width));
      case DELTA_BINARY_PACKED -> new Deltas(type, bytes);
      case DELTA_LENGTH_BYTE_ARRAY -> new Suffixes(type, null, bytes);
      case DELTA_BYTE_ARRAY -> new Suffixes(type, DeltaIntegers.before(bytes), bytes);
      default -> null;
    };
  }

  static PageValues of(ValueSlice dictionary, PageBytes bytes) {
    return new Indices(dictionary, bytes);
  }

  /** Undoes the storing of all first bytes, then all second bytes, and so on. */
  private static PageBytes interleave(PageBytes split, int width) {
    int count = split.remaining() / width;
    byte[] plain = new byte[count * width + Long.BYTES];
    for (int place = 0; place < width; place++) {
      int from = split.take(count);
      for (int i = 0; i < count; i++) {
        plain[i * width + place] = split.array[from + i];
      }
    }
    return new PageBytes(plain, 0, count * width);
  }

  private static final class Plain extends PageValues {
    private final ValueType type;
    private final PageBytes bytes;

    Plain(ValueType type, PageBytes bytes) {
      this.type = type;
      this.bytes = bytes;
    }

    @Override
    void read(ValueSlice out, int from, int count, int[] scratch) {
      if (type.isBytes()) {
        for (int i = from; i < from + count; i++) {
          int length = type.physical == Type.BYTE_ARRAY ? bytes.integer(Integer.BYTES) : type.width;
          type.decode(bytes.array, bytes.take(length), length, out, i);
        }
        return;
      }
      int start = bytes.take((long) count * type.width);
      ByteBuffer words =
          ByteBuffer.wrap(bytes.array, start, count * type.width).order(ByteOrder.LITTLE_ENDIAN);
      if (type.width == Long.BYTES) {
        words.asLongBuffer().get(out.words, from, count);
      } else {
        for (int i = from; i < from + count; i++) {
          out.words[i] = words.getInt();
        }
      }
    }
  }

  private static final class Indices extends PageValues {
    private final ValueSlice dictionary;
    private final HybridRuns indices;

    Indices(ValueSlice dictionary, PageBytes bytes) {
      this.dictionary = dictionary;
      // A page of nulls alone may be empty.
      indices = new HybridRuns(bytes, bytes.remaining() == 0 ? 0 : bytes.integer(1));
    }

    @Override
    void read(ValueSlice out, int from, int count, int[] scratch) {
      indices.read(scratch, count);
      if (dictionary.type.isText()) {
        for (int i = 0; i < count; i++) {
          out.texts[from + i] = dictionary.texts[scratch[i]];
        }
      } else {
        gather(dictionary.words, scratch, count, out.words, from);
      }
    }

    private static void gather(long[] words, int[] indices, int count, long[] out, int from) {
      for (int i = 0; i < count; i++) {
        out[from + i] = words[indices[i]];
      }
    }
  }

  private static final class Bits extends PageValues {
    private final PageBytes bytes;
    private long done;
    private int eight;

    Bits(PageBytes bytes) {
      this.bytes = bytes;
    }

    @Override
    void read(ValueSlice out, int from, int count, int[] scratch) {
      for (int i = from; i < from + count; i++) {
        eight = done++ % Byte.SIZE == 0 ? bytes.integer(1) : eight >> 1;
        out.words[i] = eight & 1;
      }
    }
  }

  private static final class BooleanRuns extends PageValues {
    private final HybridRuns runs;

    BooleanRuns(PageBytes bytes) {
      runs = new HybridRuns(bytes.slice(bytes.integer(Integer.BYTES)), 1);
    }

    @Override
    void read(ValueSlice out, int from, int count, int[] scratch) {
      runs.read(scratch, count);
      for (int i = 0; i < count; i++) {
        out.words[from + i] = scratch[i];
      }
    }
  }

  private static final class Deltas extends PageValues {
    private final boolean narrow;
    private final DeltaIntegers values;

    Deltas(ValueType type, PageBytes bytes) {
      narrow = type.width == Integer.BYTES;
      values = new DeltaIntegers(bytes);
    }

    @Override
    void read(ValueSlice out, int from, int count, int[] scratch) {
      for (int i = from; i < from + count; i++) {
        long value = values.next();
        out.words[i] = narrow ? (int) value : value;
      }
    }
  }

  /** Byte arrays after all their lengths. Each may begin with a part of the one before it. */
  private static final class Suffixes extends PageValues {
    private final ValueType type;
    private final @Nullable DeltaIntegers prefixes;
    private final DeltaIntegers lengths;
    private final PageBytes bytes;
    private byte[] value = {};

    Suffixes(ValueType type, @Nullable DeltaIntegers prefixes, PageBytes bytes) {
      this.type = type;
      this.prefixes = prefixes;
      this.bytes = bytes;
      lengths = DeltaIntegers.before(bytes);
    }

    @Override
    void read(ValueSlice out, int from, int count, int[] scratch) {
      for (int i = from; i < from + count; i++) {
        int prefix = prefixes == null ? 0 : (int) prefixes.next();
        int length = (int) lengths.next();
        int start = bytes.take(length);
        ParquetPart.require(prefix >= 0 && prefix <= value.length);
        value = Arrays.copyOf(value, prefix + length);
        System.arraycopy(bytes.array, start, value, prefix, length);
        type.decode(value, 0, value.length, out, i);
      }
    }
  }
}
