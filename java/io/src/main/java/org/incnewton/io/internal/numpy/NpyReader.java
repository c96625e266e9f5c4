package org.incnewton.io.internal.numpy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.Bytes;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.FormatReader;
import org.incnewton.io.internal.cache.PieceStore;
import org.incnewton.io.internal.cache.StoredRows;
import org.incnewton.io.internal.text.Levels;

/**
 * Reads a NumPy matrix into dense rows. Memory is taken as bytes arrive, not as the header says.
 */
public final class NpyReader implements FormatReader {
  private static final int BLOCK_ELEMENTS = 1 << 15;

  private final NpyArray matrix;
  private final ReadOptions options;
  private final Origin origin;
  private final int blockRows;

  /** A matrix stored by column, whole: for each column, a buffer for each block of rows. */
  private final List<List<ByteBuffer>> columns = new ArrayList<>();

  public NpyReader(Bytes in, ReadOptions options, Origin origin) throws IOException {
    this.options = options;
    this.origin = origin;
    matrix = new NpyArray(in, origin);
    if (matrix.holdsText()) {
      throw origin.error("the array holds text; only the labels may");
    }
    blockRows = matrix.byColumn ? 1024 : Math.max(1, BLOCK_ELEMENTS / matrix.columns);
  }

  @Override
  public StoredRows readAll(PieceStore store) throws IOException {
    Schema schema = scan();
    double rowBytes = (matrix.fitsFloats() ? 4.0 : 8.0) * matrix.columns + NpyRows.BYTES_PER_ROW;
    boolean held = store.wouldHold(matrix.rows, matrix.rows * rowBytes);
    if (held) {
      Limits.requireRoom(origin.name(), matrix.rows, matrix.rows * rowBytes);
    }
    NpyRows all = new NpyRows(matrix.fitsFloats());
    boolean anyRow = false;
    try (NpyLabels labels = NpyLabels.open(labelFile(), matrix.rows, options)) {
      Levels known = new Levels(schema.textLabels());
      for (long first = 0; first < matrix.rows; first += blockRows) {
        NpyRows rows = held ? all : new NpyRows(false);
        readBlock(first, labels, known, false, rows);
        anyRow |= rows.rows() > 0;
        if (!held) {
          store.add(rows);
        }
      }
    }
    matrix.requireEnd();
    if (!anyRow) {
      throw origin.error("no rows are left, since each has a missing value");
    } else if (held) {
      return StoredRows.inMemory(all.toBatch(schema, false, origin).withColumnNames());
    }
    return store.finish(
        schema,
        NpyRows.class,
        NpyRows::unpack,
        pieces -> NpyRows.join(pieces).toBatch(schema, false, origin));
  }

  @Override
  public Schema scan() throws IOException {
    if (matrix.rows == 0) {
      throw origin.error("the array has no rows");
    }
    if (Files.exists(labelFile())
        && Files.readAttributes(labelFile(), BasicFileAttributes.class).isOther()) {
      throw new InvalidInputException(
          labelFile() + ": the labels are read twice, so they must be in a file, not a pipe");
    }
    try (NpyLabels labels = NpyLabels.open(labelFile(), matrix.rows, options)) {
      return new NpySchema(matrix.columns, labels.textLabels());
    }
  }

  @Override
  public void readBlocks(Schema schema, boolean predicting, Consumer<Batch> sink)
      throws IOException {
    int expected = schema.columnNames().size();
    if (matrix.columns != expected) {
      throw origin.error(
          "the array has "
              + Wording.count(matrix.columns, "column")
              + ", but the model has "
              + expected);
    }
    boolean unlabelled = predicting && options.labels == null;
    try (NpyLabels labels = unlabelled ? null : NpyLabels.open(labelFile(), matrix.rows, options)) {
      Levels known = new Levels(schema.textLabels());
      for (long first = 0; first < matrix.rows; first += blockRows) {
        NpyRows rows = new NpyRows(matrix.fitsFloats());
        readBlock(first, labels, known, predicting, rows);
        sink.accept(rows.toBatch(schema, predicting, origin));
      }
    }
    matrix.requireEnd();
  }

  private Path labelFile() {
    if (options.labels == null) {
      throw origin.error("a .npy matrix needs its labels: give withLabels(FILE.npy)");
    }
    return options.labels;
  }

  private void readBlock(
      long first, @Nullable NpyLabels labelFile, Levels known, boolean predicting, NpyRows rows)
      throws IOException {
    int count = (int) Math.min(blockRows, matrix.rows - first);
    double[] labels = new double[count];
    Arrays.fill(labels, Double.NaN);
    if (labelFile != null) {
      labels = labelFile.next(count, known, predicting, options.dropMissing);
    }
    ByteBuffer[] buffers = buffers(first, count);
    double[] values = new double[matrix.columns];
    for (int row = 0; row < count; row++) {
      boolean complete = decode(buffers, row, first + row, values);
      if (complete && (predicting || !Double.isNaN(labels[row]))) {
        rows.add(first + row, values, labels[row]);
      } else if (predicting) {
        rows.addIncomplete(first + row, matrix.columns, labels[row]);
      } else {
        rows.drop();
      }
    }
  }

  /** A block's elements: one buffer of rows, or one for each column. */
  private ByteBuffer[] buffers(long first, int count) throws IOException {
    if (!matrix.byColumn) {
      return new ByteBuffer[] {matrix.read(count * matrix.columns)};
    }
    if (first == 0) {
      readColumns();
    }
    int block = (int) (first / blockRows);
    ByteBuffer used = ByteBuffer.allocate(0);
    return columns.stream().map(column -> column.set(block, used)).toArray(ByteBuffer[]::new);
  }

  private void readColumns() throws IOException {
    double bytes = (double) matrix.rows * matrix.columns * matrix.elementBytes();
    Limits.requireRoom(origin.name(), matrix.rows, bytes);
    for (int column = 0; column < matrix.columns; column++) {
      List<ByteBuffer> blocks = new ArrayList<>();
      for (long first = 0; first < matrix.rows; first += blockRows) {
        blocks.add(matrix.read((int) Math.min(blockRows, matrix.rows - first)));
      }
      columns.add(blocks);
    }
  }

  /** Fills {@code values}, and says whether none is missing. */
  private boolean decode(ByteBuffer[] buffers, int row, long rowInFile, double[] values) {
    boolean complete = true;
    for (int column = 0; column < values.length; column++) {
      double value =
          matrix.byColumn
              ? matrix.number(buffers[column], row)
              : matrix.number(buffers[0], row * values.length + column);
      values[column] = value;
      if (!Double.isFinite(value)) {
        complete = false;
        refuseUnlessDropped(value, rowInFile, column);
      }
    }
    return complete;
  }

  private void refuseUnlessDropped(double value, long row, int column) {
    String place = "row " + row + ", column " + column + " (from 0): ";
    if (Double.isInfinite(value)) {
      throw origin.error(place + value + " is not a finite number");
    }
    if (!options.dropMissing) {
      throw origin.error(
          place + "NaN is a missing value; give withMissingDropped(true) to leave out such rows");
    }
  }
}
