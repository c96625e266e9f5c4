package org.incnewton.io.internal;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The labels of a NumPy matrix, which are in a file of their own. */
final class NpyLabels implements AutoCloseable {
  private final InputStream stream;
  private final NpyArray array;
  private final NumberParser parser = new NumberParser('.', false);
  private long rowsRead;

  private NpyLabels(InputStream stream, NpyArray array) {
    this.stream = stream;
    this.array = array;
  }

  /** Opens the labels of a matrix that has {@code rows} rows. */
  static NpyLabels open(Path file, long rows, ReadOptions options) throws IOException {
    Origin origin = new Origin(file.toString(), options.notes);
    InputStream stream = new BufferedInputStream(Input.open(file));
    try {
      NpyArray array = new NpyArray(Bytes.open(stream, origin), origin);
      if (array.columns != 1 || array.rows != rows) {
        throw origin.error(
            "the matrix needs "
                + Wording.count(rows, "label")
                + " in one column, but this array is "
                + array.rows
                + " by "
                + array.columns);
      }
      return new NpyLabels(stream, array);
    } catch (IOException | RuntimeException failed) {
      stream.close();
      throw failed;
    }
  }

  /** Reads the whole file for its sorted distinct texts; none where the labels are numbers. */
  List<String> textLabels() throws IOException {
    Set<String> texts = new HashSet<>();
    for (long row = 0; array.holdsText() && row < array.rows; row++) {
      texts.add(array.text(array.read(1), 0));
      if (texts.size() > Limits.LEVELS) {
        throw array.origin.error("more than the limit of " + Wording.count(Limits.LEVELS, "label"));
      }
    }
    return texts.isEmpty() ? List.of() : Levels.sorted(List.copyOf(texts), parser);
  }

  /** The next labels. Unless they are {@code needed}, one that cannot be used is NaN. */
  double[] next(int count, Levels known, boolean needed) throws IOException {
    double[] labels = new double[count];
    ByteBuffer numbers = array.read(array.holdsText() ? 0 : count);
    for (int i = 0; i < count; i++, rowsRead++) {
      String problem = "the label is not a finite number";
      if (array.holdsText()) {
        int position = known.find(array.text(array.read(1), 0), parser);
        labels[i] = position == Levels.UNKNOWN ? Double.NaN : position;
        problem = "the label is not one of the model's";
      } else {
        labels[i] = array.number(numbers, i);
      }
      if (!Double.isFinite(labels[i])) {
        if (needed) {
          throw array.origin.error("row " + rowsRead + " (from 0): " + problem);
        }
        labels[i] = Double.NaN;
      }
    }
    return labels;
  }

  @Override
  public void close() throws IOException {
    stream.close();
  }
}
