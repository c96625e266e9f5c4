package org.incnewton.io.internal.numpy;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.text.Levels;

/** The labels of a matrix, which are in a file of their own. */
final class NpyLabels implements AutoCloseable {
  private final RowValues values;
  private final long rows;

  /** For survival data, the times and the events, which are read at once. Otherwise empty. */
  private final double[][] columns;

  private long rowsRead;

  private NpyLabels(RowValues values, long rows, boolean events) throws IOException {
    columns = events ? values.allColumns() : new double[0][];
    this.values = values;
    this.rows = rows;
  }

  /** Opens the labels of a matrix that has {@code rows} rows. */
  static NpyLabels open(Path file, long rows, boolean events, ReadOptions options)
      throws IOException {
    RowValues values = RowValues.open(file, rows, events, "label", options);
    try {
      return new NpyLabels(values, rows, events);
    } catch (IOException | RuntimeException failed) {
      values.close();
      throw failed;
    }
  }

  /** Reads the whole file for its sorted distinct texts; none where the labels are numbers. */
  List<String> textLabels() throws IOException {
    Set<String> texts = new HashSet<>();
    for (long row = 0; values.holdsText() && row < rows; row++) {
      texts.add(values.nextText());
      if (texts.size() > Limits.LEVELS) {
        throw values.origin.error(
            "more than the limit of " + Wording.count(Limits.LEVELS, "label"));
      }
    }
    texts.remove("");
    // The file stores them as text, so two spellings of a number are two labels.
    List<String> all = List.copyOf(texts);
    List<String> merged = Levels.sorted(all, values.parser);
    return merged.size() < all.size() ? Levels.asSpelled(all, values.parser).list() : merged;
  }

  /**
   * The next labels: positions among the {@code known} texts if there are any, and else numbers.
   * One that is missing and may be dropped, or is of no use to a prediction, is NaN.
   */
  double[] next(int count, Levels known, boolean predicting, boolean dropMissing)
      throws IOException {
    double[] labels =
        values.holdsText() || columns.length > 0 ? new double[count] : values.nextNumbers(count);
    for (int i = 0; i < count; i++, rowsRead++) {
      labels[i] = columns.length > 0 ? time(predicting) : labels[i];
      String text = values.holdsText() ? values.nextText() : "";
      if (!text.isEmpty()) {
        labels[i] = position(known.find(text, values.parser), text, predicting);
      } else if (!values.holdsText() && Double.isFinite(labels[i])) {
        labels[i] = known.isEmpty() ? labels[i] : position(labels[i], known, predicting);
      } else if (predicting || dropMissing) {
        labels[i] = Double.NaN;
      } else {
        throw values.error(
            rowsRead,
            values.holdsText()
                ? "the label is missing"
                : (columns.length > 0 ? "the time or the event" : "the label")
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
      throw values.error(
          rowsRead, "the event is " + Wording.plain(event) + ", and must be 1, or 0 if censored");
    }
    return Double.NaN;
  }

  /** Some rows of the matrix, with their events. */
  Batch withEvents(Batch batch) {
    double[] events = new double[batch.dataset().rows()];
    Arrays.setAll(events, row -> columns[1][(int) batch.places().row(row)] == 1 ? 1 : 0);
    return batch.withDataset(batch.dataset().withEvents(events));
  }

  private double position(double number, Levels known, boolean predicting) {
    String text = Wording.plain(number);
    return position(known.findNumber(text, values.parser), text, predicting);
  }

  private double position(int position, String label, boolean predicting) {
    if (position == Levels.UNKNOWN && !predicting) {
      throw values.error(rowsRead, Wording.quote(label) + " is not one of the model's labels");
    } else if (position == Levels.UNKNOWN) {
      values.origin.noteStrayLabel(label);
    }
    return position == Levels.UNKNOWN ? Double.NaN : position;
  }

  @Override
  public void close() throws IOException {
    values.close();
  }
}
