package org.incnewton.io.internal.cache;

import java.util.Arrays;
import java.util.BitSet;
import org.incnewton.Dataset;
import org.incnewton.InvalidInputException;
import org.incnewton.Targets;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.Wording;

/**
 * Rows that have been read and encoded: a whole file, or a block of one.
 *
 * @param labels as the file gives them; when predicting, NaN where it does not
 * @param incomplete when predicting, the rows that lack a value and hold zeros in its place
 * @param targets the labels of many targets; null where there is one, and when predicting
 */
public record Batch(
    String source,
    Schema schema,
    Dataset dataset,
    RowPlaces places,
    long droppedRows,
    double[] labels,
    @Nullable double[] weights,
    BitSet incomplete,
    int[][] clusters,
    @Nullable Targets targets) {

  /** Rows that are in no clusters. */
  public Batch(
      String source,
      Schema schema,
      Dataset dataset,
      RowPlaces places,
      long droppedRows,
      double[] labels,
      @Nullable double[] weights,
      BitSet incomplete) {
    this(
        source,
        schema,
        dataset,
        places,
        droppedRows,
        labels,
        weights,
        incomplete,
        new int[0][],
        null);
  }

  /** Lets the solver's messages name the columns. Blocks go without: there can be millions. */
  public Batch withColumnNames() {
    return withDataset(dataset.withColumnNames(schema.columnNames()));
  }

  /** The same rows, with other weights or names. */
  public Batch withDataset(Dataset changed) {
    return new Batch(
        source,
        schema,
        changed,
        places,
        droppedRows,
        labels,
        weights,
        incomplete,
        clusters,
        targets);
  }

  /** The same rows, with the labels of many targets. */
  public Batch withTargets(Targets many) {
    return new Batch(
        source, schema, dataset, places, droppedRows, labels, weights, incomplete, clusters, many);
  }

  public Batch withoutLastClusters() {
    int[][] others = Arrays.copyOf(clusters, clusters.length - 1);
    return new Batch(
        source, schema, dataset, places, droppedRows, labels, weights, incomplete, others, targets);
  }

  /** A fault that the solver found in these rows, with its place as the file has it. */
  public InvalidInputException locate(InvalidInputException fault) {
    StringBuilder place = new StringBuilder();
    fault.row().ifPresent(row -> place.append(places.describe(row)));
    if (fault.column().isPresent()) {
      String column = schema.columnNames().get(fault.column().getAsInt());
      place.append(", column ").append(Wording.quote(column));
    } else if (fault.row().isPresent()
        && schema.target().isPresent()
        && !schema.hasEvents()
        && targets == null
        && !fault.reason().contains("predictor")) {
      place.append(", column ").append(Wording.quote(schema.target().get()));
    }
    InvalidInputException located =
        new InvalidInputException(
            source + ": " + place + (place.isEmpty() ? "" : ": ") + fault.reason());
    located.initCause(fault);
    return located;
  }
}
