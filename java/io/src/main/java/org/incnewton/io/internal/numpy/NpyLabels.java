package org.incnewton.io.internal.numpy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.Content;
import org.incnewton.io.internal.bytes.Source;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.text.Levels;
import org.incnewton.io.internal.text.NumberParser;

/** The labels of a NumPy matrix, which are in a file of their own. */
final class NpyLabels implements AutoCloseable {
  private final Content content;
  private final NpyArray array;
  private final NumberParser parser = new NumberParser('.', false);

  /** For survival data, the times and the events, which are read at once. Otherwise empty. */
  private final double[][] columns;

  private long rowsRead;

  private NpyLabels(Content content, NpyArray array) throws IOException {
    this.content = content;
    this.array = array;
    columns =
        new double[array.columns == 1 ? 0 : array.columns]
            [array.columns == 1 ? 0 : Math.toIntExact(array.rows)];
    for (long at = 0; at < columns.length * array.rows; at++) {
      long column = array.header.byColumn() ? at / array.rows : at % array.columns;
      long row = array.header.byColumn() ? at % array.rows : at / array.columns;
      columns[(int) column][(int) row] = array.number(array.read(1), 0);
    }
  }

  /** Opens the labels of a matrix that has {@code rows} rows. */
  static NpyLabels open(Path file, long rows, boolean events, ReadOptions options)
      throws IOException {
    Origin origin = new Origin(file.toString(), options.notes);
    Content content = Content.openLabels(Source.of(file), origin);
    try {
      NpyArray array = NpyArray.of(content, true, origin);
      if (array.columns != (events ? 2 : 1) || array.rows != rows) {
        throw origin.error(
            "the matrix needs "
                + Wording.count(rows, "label")
                + (events ? " in two columns, of times and events" : " in one column")
                + ", but this array is "
                + array.rows
                + " by "
                + array.columns);
      } else if (events && array.holdsText()) {
        throw origin.error("times and events must be numbers, but this array holds text");
      }
      return new NpyLabels(content, array);
    } catch (IOException | RuntimeException failed) {
      content.close();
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

  /**
   * The next labels: positions among the {@code known} texts if there are any, and else numbers.
   * One that is missing and may be dropped, or is of no use to a prediction, is NaN.
   */
  double[] next(int count, Levels known, boolean predicting, boolean dropMissing)
      throws IOException {
    double[] labels = new double[count];
    ByteBuffer numbers = array.read(array.holdsText() || columns.length > 0 ? 0 : count);
    for (int i = 0; i < count; i++, rowsRead++) {
      double number =
          columns.length > 0
              ? time(predicting)
              : array.holdsText() ? Double.NaN : array.number(numbers, i);
      if (array.holdsText()) {
        labels[i] = position(array.text(array.read(1), 0), known, predicting);
      } else if (Double.isFinite(number)) {
        labels[i] = known.isEmpty() ? number : position(Wording.plain(number), known, predicting);
      } else if (predicting || dropMissing) {
        labels[i] = Double.NaN;
      } else {
        throw error(
            (columns.length > 0 ? "the time or the event" : "the label")
                + " is not a finite number");
      }
    }
    return labels;
  }

  /** The next row's time, which counts as missing if its event does. */
  private double time(boolean predicting) {
    double event = columns[1][(int) rowsRead];
    if (event == 0 || event == 1) {
      return columns[0][(int) rowsRead];
    }
    if (Double.isFinite(event) && !predicting) {
      throw error("the event is " + Wording.plain(event) + ", and must be 1, or 0 if censored");
    }
    return Double.NaN;
  }

  /** Some rows of the matrix, with their events. */
  Batch withEvents(Batch batch) {
    double[] events = new double[batch.dataset().rows()];
    Arrays.setAll(events, row -> columns[1][(int) batch.places().row(row)] == 1 ? 1 : 0);
    return batch.withDataset(batch.dataset().withEvents(events));
  }

  private double position(String label, Levels known, boolean predicting) {
    int position = known.find(label, parser);
    if (position == Levels.UNKNOWN && !predicting) {
      throw error(Wording.quote(label) + " is not one of the model's labels");
    } else if (position == Levels.UNKNOWN) {
      array.origin.noteStrayLabel(label);
    }
    return position == Levels.UNKNOWN ? Double.NaN : position;
  }

  private InvalidInputException error(String problem) {
    return array.origin.error("row " + rowsRead + " (from 0): " + problem);
  }

  @Override
  public void close() throws IOException {
    content.close();
  }
}
