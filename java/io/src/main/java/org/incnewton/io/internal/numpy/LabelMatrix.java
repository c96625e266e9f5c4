package org.incnewton.io.internal.numpy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.incnewton.Targets;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.Content;
import org.incnewton.io.internal.bytes.Signature;
import org.incnewton.io.internal.bytes.Source;
import org.incnewton.io.internal.cache.Batch;

/** The labels of many targets: a dense or sparse matrix with a column for each, held in memory. */
final class LabelMatrix {
  private final ReadOptions options;
  private final Origin origin;

  /** The rows that lack a label, and are to be dropped. */
  private final BitSet incomplete = new BitSet();

  private @Nullable Targets all;

  private LabelMatrix(Path file, ReadOptions options) {
    this.options = options;
    origin = new Origin(file.toString(), options.notes);
  }

  /** The labels of a matrix that has so many rows; null if the file holds those of one target. */
  static @Nullable LabelMatrix read(Path file, long rows, ReadOptions options) throws IOException {
    LabelMatrix matrix = new LabelMatrix(file, options);
    try (Content content = Content.openLabels(Source.of(file), matrix.origin)) {
      if (content.signature() == Signature.ZIP && content.zip().isSparseMatrix()) {
        matrix.all = matrix.sparse(new SparseEntries(content.zip(), matrix.origin), rows);
      } else if (content.signature() != Signature.TEXT) {
        NpyArray array = NpyArray.of(content, true, matrix.origin);
        matrix.all = array.columns > 1 && !array.holdsText() ? matrix.dense(array, rows) : null;
      }
    }
    return matrix.all == null ? null : matrix;
  }

  private void requireRows(long found, int columns, long needed) {
    if (found != needed) {
      throw origin.error(
          "the matrix has "
              + Wording.count(needed, "row")
              + ", but these labels of "
              + Wording.count(columns, "target")
              + " have "
              + Wording.count(found, "row")
              + (columns == needed ? "; transpose them" : ""));
    } else if (columns > Limits.COLUMNS) {
      throw origin.error("more than the limit of " + Wording.count(Limits.COLUMNS, "target"));
    }
  }

  private Targets dense(NpyArray array, long rows) throws IOException {
    requireRows(array.rows, array.columns, rows);
    boolean byColumn = array.header.byColumn();
    boolean floats = array.fitsFloats() && !byColumn;
    Limits.requireRoom(origin.name(), rows, (floats ? 4.0 : 8.0) * rows * array.columns);
    List<double[]> wide = new ArrayList<>();
    List<float[]> narrow = new ArrayList<>();
    double[] line = new double[byColumn ? (int) rows : array.columns];
    for (int at = 0; at < (byColumn ? array.columns : rows); at++) {
      ByteBuffer elements = array.read(line.length);
      for (int k = 0; k < line.length; k++) {
        line[k] = checked(array.number(elements, k), byColumn ? k : at, byColumn ? at : k);
      }
      if (floats) {
        narrow.add(narrowed(line));
      } else {
        wide.add(line.clone());
      }
    }
    array.requireEnd();
    double[][] lines = wide.toArray(double[][]::new);
    return floats
        ? Targets.byRow(narrow.toArray(float[][]::new))
        : byColumn ? Targets.byTarget(lines) : Targets.byRow(lines);
  }

  private static float[] narrowed(double[] line) {
    float[] floats = new float[line.length];
    for (int k = 0; k < floats.length; k++) {
      floats[k] = (float) line[k];
    }
    return floats;
  }

  private Targets sparse(SparseEntries matrix, long rows) throws IOException {
    requireRows(matrix.rows, matrix.columns, rows);
    Limits.requireRoom(origin.name(), rows, 4.0 * rows);
    IntStream.Builder starts = IntStream.builder().add(0);
    IntStream.Builder indices = IntStream.builder();
    DoubleStream.Builder values = DoubleStream.builder();
    int entries = 0;
    for (int row = 0; row < rows; row++) {
      matrix.read(row);
      for (int k = 0; k < matrix.length; k++) {
        indices.add(matrix.indices[k]);
        values.add(checked(matrix.values[k], row, matrix.indices[k]));
      }
      entries = Math.addExact(entries, matrix.length);
      Limits.requireRoom(origin.name(), rows, 36.0 * entries);
      starts.add(entries);
    }
    return Targets.sparse(
        matrix.columns,
        starts.build().toArray(),
        indices.build().toArray(),
        values.build().toArray());
  }

  private double checked(double label, int row, int target) {
    if (Double.isFinite(label)) {
      return label;
    } else if (!options.dropMissing) {
      throw origin.error(
          "row " + row + ", column " + target + " (from 0): the label is not a finite number");
    }
    incomplete.set(row);
    return 0;
  }

  List<String> names() {
    return Objects.requireNonNull(all).names();
  }

  /** What stands for the one label of each of some rows: 0, or NaN if the row is to be dropped. */
  double[] placeholders(long first, int count) {
    return IntStream.range(0, count)
        .mapToDouble(i -> incomplete.get((int) first + i) ? Double.NaN : 0)
        .toArray();
  }

  /** Some rows of the matrix, with their labels. */
  Batch addTo(Batch batch) {
    int[] rows =
        IntStream.range(0, batch.dataset().rows())
            .map(row -> (int) batch.places().row(row))
            .toArray();
    return batch.withTargets(Objects.requireNonNull(all).select(rows));
  }
}
