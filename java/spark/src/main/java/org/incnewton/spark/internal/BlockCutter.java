package org.incnewton.spark.internal;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Checks;

/** Checks a partition's rows and cuts them into blocks. */
final class BlockCutter implements Iterator<CachedBlock> {
  /** About 8 MB: a back end's set-up for a block is then small beside its work on it. */
  private static final int BLOCK_ENTRIES = 1 << 20;

  /** What a row's label, weight, offset and bookkeeping take, counted in entries. */
  private static final int ROW_ENTRIES = 4;

  private static final int MOST_CLASSES = 100_000;

  private final int partition;
  private final Iterator<Row> source;
  private final InputColumns names;
  private long position;
  private int columns;

  BlockCutter(int partition, Iterator<Row> source, InputColumns names) {
    this.partition = partition;
    this.source = source;
    this.names = names;
  }

  static InvalidInputException fault(int partition, long row, String reason) {
    return new InvalidInputException("partition " + partition + ", row " + row + ": " + reason);
  }

  @Override
  public boolean hasNext() {
    return source.hasNext();
  }

  @Override
  public CachedBlock next() {
    long firstRow = position;
    List<Vector> rows = new ArrayList<>();
    DoubleStream.Builder labels = DoubleStream.builder();
    DoubleStream.Builder weights = DoubleStream.builder();
    DoubleStream.Builder offsets = DoubleStream.builder();
    long entries = 0;
    do {
      Row row = source.next();
      Vector features = features(row);
      rows.add(features);
      labels.add(label(row));
      weights.add(weight(row));
      offsets.add(number(row, InputColumns.OFFSET));
      entries += features.numActives() + ROW_ENTRIES;
      position++;
    } while (entries < BLOCK_ENTRIES && source.hasNext());
    return new CachedBlock(
        partition,
        firstRow,
        rows,
        labels.build().toArray(),
        names.weight().isEmpty() ? null : weights.build().toArray(),
        names.offset().isEmpty() ? null : offsets.build().toArray());
  }

  private Vector features(Row row) {
    Vector features = (Vector) cell(row, InputColumns.FEATURES);
    if (position == 0) {
      columns = features.size();
    } else if (features.size() != columns) {
      throw fault(
          InputColumns.FEATURES,
          "has " + features.size() + " entries, but " + columns + " in the rows before");
    }
    return features;
  }

  private double label(Row row) {
    double label = number(row, InputColumns.LABEL);
    if (names.classIndices() && (label < 0 || label != (int) label || label >= MOST_CLASSES)) {
      throw fault(
          InputColumns.LABEL,
          "is " + Checks.plain(label) + ", not a class index from 0; StringIndexer makes those");
    }
    return label;
  }

  private double weight(Row row) {
    double weight = number(row, InputColumns.WEIGHT);
    if (weight < 0) {
      throw fault(InputColumns.WEIGHT, "is negative (" + Checks.plain(weight) + ")");
    }
    return weight;
  }

  private double number(Row row, int column) {
    double value = (Double) cell(row, column);
    if (!Double.isFinite(value)) {
      throw fault(column, "is " + value);
    }
    return value;
  }

  private Object cell(Row row, int column) {
    if (row.isNullAt(column)) {
      throw fault(column, "is null");
    }
    return row.get(column);
  }

  private InvalidInputException fault(int column, String reason) {
    return fault(partition, position, "column " + names.name(column) + " " + reason);
  }
}
