package org.incnewton.io.internal.numpy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.incnewton.Dataset;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.Packer;
import org.incnewton.io.internal.cache.Piece;
import org.incnewton.io.internal.cache.RowPlaces;
import org.incnewton.io.internal.cache.Unpacker;

/**
 * Collects rows of a NumPy matrix, in single precision where that loses nothing. As a {@link Piece}
 * they are in double precision, and the packer finds the shorter form.
 */
final class NpyRows implements Piece {
  static final int BYTES_PER_ROW = 40;

  private final boolean single;
  private final List<double[]> doubles = new ArrayList<>();
  private final List<float[]> floats = new ArrayList<>();
  private final RowPlaces places = new RowPlaces();
  private final BitSet incomplete = new BitSet();
  private double[] labels = new double[16];
  private long dropped;

  NpyRows(boolean single) {
    this.single = single;
  }

  /** Copies the file's row {@code row}, counted from 0. */
  void add(long row, double[] values, double label) {
    int index = places.size();
    if (index == labels.length) {
      labels = Arrays.copyOf(labels, (int) Math.min(Integer.MAX_VALUE - 8, 2L * index));
    }
    labels[index] = label;
    places.add(row, RowPlaces.NO_LINE + row);
    if (single) {
      float[] copy = new float[values.length];
      for (int column = 0; column < copy.length; column++) {
        copy[column] = (float) values[column];
      }
      floats.add(copy);
    } else {
      doubles.add(values.clone());
    }
  }

  void addIncomplete(long row, int columns, double label) {
    incomplete.set(places.size());
    add(row, new double[columns], label);
  }

  void drop() {
    dropped++;
  }

  @Override
  public int rows() {
    return places.size();
  }

  @Override
  public long rowsRead() {
    return rows() + dropped;
  }

  @Override
  public long fittedBytes() {
    return doubles.stream().mapToLong(row -> 8L * row.length + BYTES_PER_ROW).sum();
  }

  @Override
  public void pack(Packer out) {
    out.rows(doubles);
    out.doubles(labels, rows());
    places.pack(out);
    out.number(dropped);
  }

  static NpyRows unpack(Unpacker in) {
    NpyRows rows = new NpyRows(false);
    rows.doubles.addAll(in.rows());
    rows.labels = in.doubles();
    rows.places.unpack(in);
    rows.dropped = in.number();
    return rows;
  }

  /** Rows in double precision, one after another. */
  static NpyRows join(List<NpyRows> pieces) {
    NpyRows all = new NpyRows(false);
    all.labels = new double[pieces.stream().mapToInt(NpyRows::rows).sum()];
    for (NpyRows piece : pieces) {
      System.arraycopy(piece.labels, 0, all.labels, all.rows(), piece.rows());
      all.doubles.addAll(piece.doubles);
      all.places.addAll(piece.places, 0);
      all.dropped += piece.dropped;
    }
    return all;
  }

  Batch toBatch(Schema schema, boolean predicting, Origin origin) {
    double[] observed = Arrays.copyOf(labels, rows());
    double[] used = predicting ? new double[rows()] : observed;
    Dataset data =
        single
            ? Dataset.dense(floats.toArray(float[][]::new), used)
            : Dataset.dense(doubles.toArray(double[][]::new), used);
    return new Batch(origin.name(), schema, data, places, dropped, observed, null, incomplete);
  }
}
