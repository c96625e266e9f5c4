package org.incnewton.io.internal.numpy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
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
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.text.Levels;

/** What the readers of dense and sparse matrices share: numbered columns, and a file of labels. */
abstract class MatrixReader implements FormatReader {
  final ReadOptions options;
  final Origin origin;

  /** Null unless the labels are those of many targets. */
  private @Nullable LabelMatrix many;

  MatrixReader(ReadOptions options, Origin origin) {
    this.options = options;
    this.origin = origin;
  }

  abstract long rows();

  abstract int columns();

  /**
   * {@link #readAll}, but for the events of survival data. Each batch goes through {@code
   * complete}.
   */
  abstract StoredRows readMatrix(PieceStore store, UnaryOperator<Batch> complete)
      throws IOException;

  /** The same for {@link #readBlocks}. */
  abstract void readMatrixBlocks(Schema schema, boolean predicting, Consumer<Batch> sink)
      throws IOException;

  @Override
  public final StoredRows readAll(PieceStore store) throws IOException {
    RowVectors vectors = new RowVectors(rows(), options);
    StoredRows stored = readMatrix(store, batch -> withTargets(vectors.addTo(batch, false)));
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
    RowVectors vectors = new RowVectors(rows(), options);
    if (vectors.hasOffsets() != (schema instanceof NpySchema fitted && fitted.hasOffsets())) {
      throw origin.error(
          vectors.hasOffsets()
              ? "the model was fitted without offsets, so these rows can have none"
              : "the model was fitted with offsets, so these rows need theirs: give withOffset(FILE)");
    }
    if (!predicting && !schema.targets().isEmpty()) {
      many = LabelMatrix.read(labelFile(), rows(), options);
      int found = many == null ? 1 : many.names().size();
      if (many == null || found != schema.targets().size()) {
        throw new InvalidInputException(
            labelFile()
                + ": there are labels of "
                + Wording.count(found, "target")
                + ", but the model has "
                + schema.targets().size());
      }
    }
    try (NpyLabels labels = schema.hasEvents() ? openLabels(schema, predicting) : null) {
      readMatrixBlocks(
          schema,
          predicting,
          batch ->
              sink.accept(
                  withTargets(
                      vectors.addTo(
                          labels == null ? batch : labels.withEvents(batch), predicting))));
    }
  }

  private Batch withTargets(Batch batch) {
    return many == null ? batch : many.addTo(batch);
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
    boolean plain = !options.eventLabels && options.numberColumns == null;
    many = plain ? LabelMatrix.read(labelFile(), rows(), options) : null;
    List<String> targets = many == null ? List.of() : many.names();
    try (NpyLabels labels =
        many != null ? null : NpyLabels.open(labelFile(), rows(), options.eventLabels, options)) {
      return new NpySchema(
          columns(),
          labels == null ? List.of() : labels.textLabels(),
          options.eventLabels,
          options.offset != null && options.numberColumns == null,
          names(),
          targets);
    }
  }

  private List<String> names() throws IOException {
    if (options.names == null) {
      return List.of();
    }
    try (RowValues file = RowValues.open(options.names, columns(), false, "name", options)) {
      return TableSchema.distinctBesideIntercept(file.allAsWritten(columns()));
    }
  }

  /**
   * The labels for rows under a schema, or null where they are of many targets or a prediction goes
   * without.
   */
  final @Nullable NpyLabels openLabels(Schema schema, boolean predicting) throws IOException {
    int expected = schema.columnNames().size();
    if (columns() != expected) {
      throw origin.error(
          "the array has "
              + Wording.count(columns(), "column")
              + ", but the model has "
              + expected);
    }
    return !schema.targets().isEmpty() || (predicting && options.labels == null)
        ? null
        : NpyLabels.open(labelFile(), rows(), schema.hasEvents(), options);
  }

  /** The next labels, which are NaN without a file. */
  final double[] nextLabels(
      @Nullable NpyLabels file, long first, int count, Levels known, boolean predicting)
      throws IOException {
    if (file != null) {
      return file.next(count, known, predicting, options.dropMissing);
    } else if (many != null) {
      return many.placeholders(first, count);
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
