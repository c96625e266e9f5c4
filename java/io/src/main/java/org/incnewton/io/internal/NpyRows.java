package org.incnewton.io.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.incnewton.Dataset;

/** Collects rows of a NumPy matrix, in single precision where that loses nothing. */
final class NpyRows {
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

  int size() {
    return places.size();
  }

  Batch toBatch(Schema schema, boolean predicting, Origin origin) {
    double[] observed = Arrays.copyOf(labels, size());
    double[] used = predicting ? new double[size()] : observed;
    Dataset data =
        single
            ? Dataset.dense(floats.toArray(float[][]::new), used)
            : Dataset.dense(doubles.toArray(double[][]::new), used);
    return new Batch(origin.name(), schema, data, places, dropped, observed, null, incomplete);
  }
}
