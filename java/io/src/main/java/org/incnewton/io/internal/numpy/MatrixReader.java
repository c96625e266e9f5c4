package org.incnewton.io.internal.numpy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.function.Consumer;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.FormatReader;
import org.incnewton.io.internal.cache.PieceStore;
import org.incnewton.io.internal.cache.StoredRows;
import org.incnewton.io.internal.text.Levels;

/** What the readers of dense and sparse matrices share: numbered columns, and a file of labels. */
abstract class MatrixReader implements FormatReader {
  final ReadOptions options;
  final Origin origin;

  MatrixReader(ReadOptions options, Origin origin) {
    this.options = options;
    this.origin = origin;
  }

  abstract long rows();

  abstract int columns();

  /** {@link #readAll}, but for the events of survival data. */
  abstract StoredRows readMatrix(PieceStore store) throws IOException;

  /** The same for {@link #readBlocks}. */
  abstract void readMatrixBlocks(Schema schema, boolean predicting, Consumer<Batch> sink)
      throws IOException;

  @Override
  public final StoredRows readAll(PieceStore store) throws IOException {
    StoredRows stored = readMatrix(store);
    Batch whole = stored.whole();
    if (!options.eventLabels) {
      return stored;
    } else if (whole == null) {
      stored.close();
      throw origin.error("times and events need all the rows in memory");
    }
    try (NpyLabels labels = NpyLabels.open(labelFile(), rows(), true, options)) {
      return StoredRows.inMemory(labels.withEvents(whole));
    }
  }

  @Override
  public final void readBlocks(Schema schema, boolean predicting, Consumer<Batch> sink)
      throws IOException {
    try (NpyLabels labels = schema.hasEvents() ? openLabels(schema, predicting) : null) {
      readMatrixBlocks(
          schema,
          predicting,
          labels == null ? sink : batch -> sink.accept(labels.withEvents(batch)));
    }
  }

  @Override
  public final Schema scan() throws IOException {
    if (rows() == 0) {
      throw origin.error("the array has no rows");
    }
    if (Files.exists(labelFile())
        && Files.readAttributes(labelFile(), BasicFileAttributes.class).isOther()) {
      throw new InvalidInputException(
          labelFile() + ": the labels are read twice, so they must be in a file, not a pipe");
    }
    try (NpyLabels labels = NpyLabels.open(labelFile(), rows(), options.eventLabels, options)) {
      return new NpySchema(columns(), labels.textLabels(), options.eventLabels);
    }
  }

  /** The labels for rows under a schema, or null where a prediction goes without. */
  final @Nullable NpyLabels openLabels(Schema schema, boolean predicting) throws IOException {
    int expected = schema.columnNames().size();
    if (columns() != expected) {
      throw origin.error(
          "the array has "
              + Wording.count(columns(), "column")
              + ", but the model has "
              + expected);
    }
    return predicting && options.labels == null
        ? null
        : NpyLabels.open(labelFile(), rows(), schema.hasEvents(), options);
  }

  /** The next labels, which are NaN without a file. */
  final double[] nextLabels(@Nullable NpyLabels file, int count, Levels known, boolean predicting)
      throws IOException {
    if (file != null) {
      return file.next(count, known, predicting, options.dropMissing);
    }
    double[] labels = new double[count];
    Arrays.fill(labels, Double.NaN);
    return labels;
  }

  private Path labelFile() {
    if (options.labels == null) {
      throw origin.error("a matrix needs its labels: give withLabels(FILE.npy)");
    }
    return options.labels;
  }

  final void refuseUnlessDropped(double value, long row, int column) {
    String place = "row " + row + ", column " + column + " (from 0): ";
    if (Double.isInfinite(value)) {
      throw origin.error(place + value + " is not a finite number");
    }
    if (!options.dropMissing) {
      throw origin.error(
          place + "NaN is a missing value; give withMissingDropped(true) to leave out such rows");
    }
  }

  final InvalidInputException noRowsLeft() {
    return origin.error("no rows are left, since each has a missing value");
  }
}
