package org.incnewton.io.internal.numpy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.bytes.Content;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.PieceStore;
import org.incnewton.io.internal.cache.StoredRows;
import org.incnewton.io.internal.text.Levels;

/** Reads a dense matrix into rows. Memory is taken as bytes arrive, not as the header says. */
public final class NpyReader extends MatrixReader {
  private static final int BLOCK_ELEMENTS = 1 << 15;

  private final Content content;
  private final NpyArray matrix;
  private final int blockRows;

  public NpyReader(Content content, ReadOptions options, Origin origin) throws IOException {
    super(options, origin);
    this.content = content;
    matrix = NpyArray.of(content, false, origin);
    if (matrix.holdsText()) {
      throw origin.error("the array holds text; only the labels may");
    }
    blockRows = Math.max(1, BLOCK_ELEMENTS / matrix.columns);
  }

  @Override
  long rows() {
    return matrix.rows;
  }

  @Override
  int columns() {
    return matrix.columns;
  }

  @Override
  StoredRows readMatrix(PieceStore store, UnaryOperator<Batch> complete) throws IOException {
    Schema schema = scan();
    double rowBytes = (matrix.fitsFloats() ? 4.0 : 8.0) * matrix.columns + NpyRows.BYTES_PER_ROW;
    boolean held = store.wouldHold(matrix.rows, matrix.rows * rowBytes);
    if (held) {
      Limits.requireRoom(origin.name(), matrix.rows, matrix.rows * rowBytes);
      NpyRows all = new NpyRows(matrix.fitsFloats());
      read(schema, false, () -> all, rows -> {});
      if (all.rows() == 0) {
        throw noRowsLeft();
      }
      return StoredRows.inMemory(
          complete.apply(all.toBatch(schema, false, origin)).withColumnNames());
    }
    read(schema, false, () -> new NpyRows(false), store::add);
    if (store.rows() == 0) {
      throw noRowsLeft();
    }
    return store.finish(
        schema,
        NpyRows.class,
        NpyRows::unpack,
        pieces -> complete.apply(NpyRows.join(pieces).toBatch(schema, false, origin)));
  }

  @Override
  void readMatrixBlocks(Schema schema, boolean predicting, Consumer<Batch> sink)
      throws IOException {
    read(
        schema,
        predicting,
        () -> new NpyRows(matrix.fitsFloats()),
        rows -> sink.accept(rows.toBatch(schema, predicting, origin)));
  }

  /** Adds each block of rows to what {@code target} gives, and then hands that to {@code sink}. */
  private void read(
      Schema schema, boolean predicting, Supplier<NpyRows> target, Consumer<NpyRows> sink)
      throws IOException {
    Levels known = new Levels(schema.textLabels());
    double[] values = new double[matrix.columns];
    try (NpyLabels labelFile = openLabels(schema, predicting);
        ColumnBands bands = matrix.header.byColumn() ? new ColumnBands(content, matrix) : null) {
      for (long first = 0; first < matrix.rows; first += blockRows) {
        int count = (int) Math.min(blockRows, matrix.rows - first);
        double[] labels = nextLabels(labelFile, first, count, known, predicting);
        NpyRows rows = target.get();
        ByteBuffer elements = matrix.read(bands == null ? count * matrix.columns : 0);
        for (int row = 0; row < count; row++) {
          if (bands == null) {
            decode(elements, row * values.length, values);
          } else {
            bands.read(first + row, values);
          }
          add(values, first + row, labels[row], predicting, rows);
        }
        sink.accept(rows);
      }
      if (bands == null) {
        matrix.requireEnd();
      }
    }
  }

  private void decode(ByteBuffer elements, int first, double[] values) {
    for (int column = 0; column < values.length; column++) {
      values[column] = matrix.number(elements, first + column);
    }
  }

  private void add(double[] values, long row, double label, boolean predicting, NpyRows rows) {
    boolean complete = true;
    for (int column = 0; column < values.length; column++) {
      if (!Double.isFinite(values[column])) {
        complete = false;
        refuseUnlessDropped(values[column], row, column);
      }
    }
    if (complete && (predicting || !Double.isNaN(label))) {
      rows.add(row, values, label);
    } else if (predicting) {
      rows.addIncomplete(row, matrix.columns, label);
    } else {
      rows.drop();
    }
  }
}
