package org.incnewton.internal.cuda.rows;

import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.DoubleBuffering;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Staging;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.data.SparseRows;
import org.incnewton.internal.spi.Precision;

/** How one kind of {@link Design} lies on the device: the host's side of rows.cuh. */
abstract class RowLayout {
  /** Each array of a block starts on a boundary of this many bytes. */
  private static final int ALIGNMENT = 256;

  final Design design;

  private RowLayout(Design design) {
    this.design = design;
  }

  /** So many threads find whether float rows fit a {@link HalfFormat}. */
  static RowLayout of(Design design, int threads) {
    return design instanceof FloatRows floats
        ? new Dense(floats, HalfFormat.of(floats, threads).orElse(null))
        : unpacked(design);
  }

  /** That of some of these rows, which may lie in a copy of them all. */
  RowLayout ofPart(Design part) {
    return unpacked(part);
  }

  private static RowLayout unpacked(Design design) {
    if (design instanceof SparseRows sparse) {
      return new Sparse(sparse);
    }
    return design instanceof CodedColumns coded
        ? new Coded(coded)
        : new Dense((DenseRows) design, null);
  }

  /** The value of ROW_LAYOUT. */
  abstract String rowType();

  /** What a row takes. */
  abstract long bytes(int row);

  LongStream bytes(Positions rows) {
    return IntStream.range(rows.from(), rows.to()).mapToLong(position -> bytes(rows.row(position)));
  }

  /**
   * Queues the copy of some rows, in order of position, to an address with room for their bytes and
   * {@link #PADDING}.
   *
   * @return the kernels' Design, all but its last field
   */
  abstract Struct send(
      Positions rows, boolean streamed, long address, DoubleBuffering.Uploads uploads);

  static final int PADDING = 3 * ALIGNMENT;

  /** The type of a dense row's entries, if cuBLAS can read them where they lie. */
  Optional<Precision> precision() {
    return Optional.empty();
  }

  boolean isDense() {
    return design instanceof DenseRows;
  }

  double meanLength() {
    return design.entries() / Math.max(1.0, design.rows());
  }

  /** The lanes that share a row: enough to read it in one batch of loads, kAhead in rows.cuh. */
  int team() {
    return PassPlan.powerOfTwoFor(meanLength() / (isDense() ? 8 : 4), 1, KernelModule.WARP);
  }

  /** A source that includes rows.cuh, to be compiled for these rows. */
  KernelSource specialise(KernelSource source) {
    return source.define("ROW_LAYOUT", rowType());
  }

  Struct describe(
      long values, long indices, long starts, boolean streamed, int numbers, int categories) {
    return Struct.of(
        values, indices, starts, design.columns(), streamed ? 1 : 0, numbers, categories);
  }

  private static long after(long address, long count, int size) {
    return (address + count * size + ALIGNMENT - 1) & -ALIGNMENT;
  }

  /** Writes {@code count} of a row's values, from the given one on, at the buffer's position. */
  private interface RowWriter {
    void write(ByteBuffer bytes, int row, int from, int count);
  }

  /**
   * Uploads some rows' values of one type, one row after another.
   *
   * @param starts how many values come before the row at a place, from 0 to the number of rows
   */
  private static void upload(
      Staging.Upload upload, Positions rows, IntToLongFunction starts, int size, RowWriter writer) {
    upload.putInParallel(
        starts.applyAsLong(rows.count()),
        size,
        (bytes, first) -> {
          long at = first;
          for (int place = placeOf(first, starts, rows.count()); bytes.hasRemaining(); place++) {
            int position = bytes.position();
            int count =
                (int) Math.min(starts.applyAsLong(place + 1) - at, bytes.remaining() / size);
            int from = (int) (at - starts.applyAsLong(place));
            writer.write(bytes, rows.row(rows.from() + place), from, count);
            bytes.position(position + count * size);
            at += count;
          }
        });
    upload.finish();
  }

  /** The last place whose row starts at or before a value, by bisection. */
  private static int placeOf(long value, IntToLongFunction starts, int places) {
    int low = 0;
    for (int high = places; high - low > 1; ) {
      int middle = (low + high) >>> 1;
      if (starts.applyAsLong(middle) <= value) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private static final class Dense extends RowLayout {
    private final @Nullable HalfFormat half;
    private final Precision precision;
    private final int entryBytes;

    Dense(DenseRows design, @Nullable HalfFormat half) {
      super(design);
      this.half = half;
      precision = design instanceof FloatRows ? Precision.FLOAT32 : Precision.FLOAT64;
      entryBytes = half != null ? Short.BYTES : precision.bytes();
    }

    @Override
    RowLayout ofPart(Design part) {
      return new Dense((DenseRows) part, half);
    }

    @Override
    Optional<Precision> precision() {
      return half == null ? Optional.of(precision) : Optional.empty();
    }

    @Override
    String rowType() {
      if (half != null) {
        return half.rowType;
      }
      return design instanceof FloatRows ? "DenseRow<float>" : "DenseRow<double>";
    }

    @Override
    long bytes(int row) {
      return (long) design.columns() * entryBytes;
    }

    @Override
    Struct send(Positions rows, boolean streamed, long address, DoubleBuffering.Uploads uploads) {
      long columns = design.columns();
      upload(uploads.to(address), rows, place -> place * columns, entryBytes, this::write);
      return describe(address, Struct.NULL, Struct.NULL, streamed, 0, 0);
    }

    private void write(ByteBuffer bytes, int row, int from, int count) {
      if (half != null) {
        half.write(bytes, ((FloatRows) design).values()[row], from, count);
      } else if (design instanceof FloatRows floats) {
        bytes.asFloatBuffer().put(floats.values()[row], from, count);
      } else {
        bytes.asDoubleBuffer().put(((DoubleRows) design).values()[row], from, count);
      }
    }
  }

  private static final class Sparse extends RowLayout {
    private final SparseRows sparse;

    Sparse(SparseRows design) {
      super(design);
      sparse = design;
    }

    @Override
    String rowType() {
      return "SparseRow";
    }

    private int bound(int row, int end) {
      return sparse.segmentOf(row).starts()[sparse.placeOf(row) + end];
    }

    private int length(int row) {
      return bound(row, 1) - bound(row, 0);
    }

    @Override
    long bytes(int row) {
      return Long.BYTES + (long) length(row) * (Integer.BYTES + Double.BYTES);
    }

    @Override
    Struct send(Positions rows, boolean streamed, long address, DoubleBuffering.Uploads uploads) {
      long[] starts = new long[rows.count() + 1];
      for (int place = 0; place < rows.count(); place++) {
        starts[place + 1] = starts[place] + length(rows.row(rows.from() + place));
      }
      Staging.Upload bounds = uploads.to(address);
      for (long start : starts) {
        bounds.room().putLong(start);
      }
      bounds.finish();

      long indicesAt = after(address, starts.length, Long.BYTES);
      upload(
          uploads.to(indicesAt),
          rows,
          place -> starts[place],
          Integer.BYTES,
          (bytes, row, from, count) ->
              bytes
                  .asIntBuffer()
                  .put(sparse.segmentOf(row).indices(), bound(row, 0) + from, count));

      long valuesAt = after(indicesAt, starts[rows.count()], Integer.BYTES);
      upload(
          uploads.to(valuesAt),
          rows,
          place -> starts[place],
          Double.BYTES,
          (bytes, row, from, count) ->
              bytes
                  .asDoubleBuffer()
                  .put(sparse.segmentOf(row).values(), bound(row, 0) + from, count));
      return describe(valuesAt, indicesAt, address, streamed, 0, 0);
    }
  }

  private static final class Coded extends RowLayout {
    private final CodedColumns coded;

    /** Those that have a column. */
    private final int[] categories;

    Coded(CodedColumns design) {
      super(design);
      coded = design;
      int[] first = design.firstColumns();
      categories =
          IntStream.range(0, design.codes().length).filter(k -> first[k + 1] > first[k]).toArray();
    }

    @Override
    String rowType() {
      return "CodedRow";
    }

    @Override
    long bytes(int row) {
      return (long) coded.numbers().length * Double.BYTES
          + (long) categories.length * Integer.BYTES;
    }

    @Override
    Struct send(Positions rows, boolean streamed, long address, DoubleBuffering.Uploads uploads) {
      int numbers = coded.numbers().length;
      upload(
          uploads.to(address),
          rows,
          place -> (long) place * numbers,
          Double.BYTES,
          (bytes, row, from, count) -> {
            for (int j = from; j < from + count; j++) {
              bytes.putDouble(coded.numbers()[j][row]);
            }
          });

      long codesAt = after(address, (long) rows.count() * numbers, Double.BYTES);
      upload(
          uploads.to(codesAt),
          rows,
          place -> (long) place * categories.length,
          Integer.BYTES,
          (bytes, row, from, count) -> {
            for (int at = from; at < from + count; at++) {
              int code = coded.codes()[categories[at]][row];
              int first = coded.firstColumns()[categories[at]];
              bytes.putInt(code < 0 ? ~first : first + code);
            }
          });
      return describe(address, codesAt, Struct.NULL, streamed, numbers, categories.length);
    }
  }
}
