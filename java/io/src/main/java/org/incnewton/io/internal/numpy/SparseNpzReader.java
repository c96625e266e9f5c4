package org.incnewton.io.internal.numpy;

import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.bytes.ZipArchive;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.PieceStore;
import org.incnewton.io.internal.cache.RowPlaces;
import org.incnewton.io.internal.cache.SparseCollector;
import org.incnewton.io.internal.cache.SparseRun;
import org.incnewton.io.internal.cache.StoredRows;
import org.incnewton.io.internal.text.Levels;

/** Reads a SciPy sparse matrix into sparse rows. */
public final class SparseNpzReader extends MatrixReader {
  private static final int LABELS_AT_A_TIME = 1 << 12;

  private final SparseEntries matrix;
  private final SparseCollector collector = new SparseCollector();

  public SparseNpzReader(ZipArchive zip, ReadOptions options, Origin origin) throws IOException {
    super(options, origin);
    matrix = new SparseEntries(zip, origin);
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
    read(schema, false, () -> collector.offerTo(store));
    store.add(collector.take());
    if (store.rows() == 0) {
      throw noRowsLeft();
    }
    return store.finish(
        schema,
        SparseRun.class,
        SparseRun::unpack,
        runs -> complete.apply(SparseRun.join(runs, schema, false, origin)));
  }

  @Override
  void readMatrixBlocks(Schema schema, boolean predicting, Consumer<Batch> sink)
      throws IOException {
    Runnable handOver =
        () -> sink.accept(SparseRun.join(List.of(collector.take()), schema, predicting, origin));
    read(
        schema,
        predicting,
        () -> {
          if (collector.isLarge()) {
            handOver.run();
          }
        });
    handOver.run();
  }

  private void read(Schema schema, boolean predicting, Runnable afterRow) throws IOException {
    Levels known = new Levels(schema.textLabels());
    try (NpyLabels labelFile = openLabels(schema, predicting)) {
      for (long first = 0; first < matrix.rows; first += LABELS_AT_A_TIME) {
        int count = (int) Math.min(LABELS_AT_A_TIME, matrix.rows - first);
        double[] labels = nextLabels(labelFile, first, count, known, predicting);
        for (int row = 0; row < count; row++) {
          collect(first + row, labels[row], predicting);
          afterRow.run();
        }
      }
    }
  }

  private void collect(long row, double label, boolean predicting) throws IOException {
    matrix.read(row);
    boolean complete = true;
    for (int k = 0; k < matrix.length; k++) {
      collector.add(matrix.indices[k], matrix.values[k]);
      if (!Double.isFinite(matrix.values[k])) {
        complete = false;
        refuseUnlessDropped(matrix.values[k], row, matrix.indices[k]);
      }
    }
    if (!predicting && (!complete || Double.isNaN(label))) {
      collector.drop();
      return;
    } else if (!complete) {
      collector.markIncomplete();
    }
    collector.endRow(row, RowPlaces.NO_LINE + row, label);
  }
}
