package org.incnewton.internal.cuda.rows;

import java.util.stream.IntStream;
import java.util.stream.LongStream;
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

  static RowLayout of(Design design) {
    if (design instanceof SparseRows sparse) {
      return new Sparse(sparse);
    }
    return design instanceof CodedColumns coded ? new Coded(coded) : new Dense((DenseRows) design);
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

  /** The type of a dense row's entries. */
  Precision precision() {
    return design instanceof FloatRows ? Precision.FLOAT32 : Precision.FLOAT64;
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

  private static final class Dense extends RowLayout {
    Dense(DenseRows design) {
      super(design);
    }

    @Override
    String rowType() {
      return design instanceof FloatRows ? "DenseRow<float>" : "DenseRow<double>";
    }

    @Override
    long bytes(int row) {
      return (long) design.columns() * precision().bytes();
    }

    @Override
    Struct send(Positions rows, boolean streamed, long address, DoubleBuffering.Uploads uploads) {
      Staging.Upload values = uploads.to(address);
      for (int position = rows.from(); position < rows.to(); position++) {
        int row = rows.row(position);
        if (design instanceof FloatRows floats) {
          values.put(floats.values()[row], 0, design.columns());
        } else {
          values.put(((DoubleRows) design).values()[row], 0, design.columns(), Precision.FLOAT64);
        }
      }
      values.finish();
      return describe(address, Struct.NULL, Struct.NULL, streamed, 0, 0);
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
      Staging.Upload starts = uploads.to(address);
      long entries = 0;
      starts.room().putLong(0);
      for (int position = rows.from(); position < rows.to(); position++) {
        entries += length(rows.row(position));
        starts.room().putLong(entries);
      }
      starts.finish();

      long indicesAt = after(address, rows.count() + 1L, Long.BYTES);
      Staging.Upload indices = uploads.to(indicesAt);
      for (int position = rows.from(); position < rows.to(); position++) {
        int row = rows.row(position);
        indices.put(sparse.segmentOf(row).indices(), bound(row, 0), bound(row, 1));
      }
      indices.finish();

      long valuesAt = after(indicesAt, entries, Integer.BYTES);
      Staging.Upload values = uploads.to(valuesAt);
      for (int position = rows.from(); position < rows.to(); position++) {
        int row = rows.row(position);
        values.put(sparse.segmentOf(row).values(), bound(row, 0), bound(row, 1), Precision.FLOAT64);
      }
      values.finish();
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
      Staging.Upload values = uploads.to(address);
      for (int position = rows.from(); position < rows.to(); position++) {
        int row = rows.row(position);
        for (double[] column : coded.numbers()) {
          values.room().putDouble(column[row]);
        }
      }
      values.finish();

      int numbers = coded.numbers().length;
      long codesAt = after(address, (long) rows.count() * numbers, Double.BYTES);
      Staging.Upload codes = uploads.to(codesAt);
      for (int position = rows.from(); position < rows.to(); position++) {
        int row = rows.row(position);
        for (int k : categories) {
          int code = coded.codes()[k][row];
          int first = coded.firstColumns()[k];
          codes.room().putInt(code < 0 ? ~first : first + code);
        }
      }
      codes.finish();
      return describe(address, codesAt, Struct.NULL, streamed, numbers, categories.length);
    }
  }
}
