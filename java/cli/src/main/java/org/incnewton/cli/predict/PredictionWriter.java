package org.incnewton.cli.predict;

import com.fasterxml.jackson.core.io.NumberOutput;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.Prediction;
import org.incnewton.io.SavedModel;

/** Writes predictions as CSV. Nothing is written before the first row, which may yet be refused. */
final class PredictionWriter implements Consumer<Prediction> {
  /** Not an empty cell: alone on its line, most readers would skip it and lose the row. */
  private static final String NO_PREDICTION = "NA";

  private final CsvWriter csv;
  private final double[] classes;
  private final List<String> labels = new ArrayList<>();
  private final List<String> header = new ArrayList<>(List.of("prediction"));
  private final boolean intervals;
  private final boolean manyTargets;
  private final double[] times;
  private boolean started;
  private long incomplete;

  PredictionWriter(SavedModel saved, boolean intervals, double[] times, Writer out) {
    this.times = times;
    this.intervals = intervals;
    csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
    List<String> targets = saved.model().targets();
    manyTargets = !targets.isEmpty();
    if (manyTargets) {
      String prefix = saved.model().family().givesProbabilities() ? "probability_" : "prediction_";
      header.clear();
      targets.forEach(target -> header.add(prefix + Words.printableCell(target)));
    }
    classes = manyTargets ? new double[0] : saved.model().classes();
    for (double label : classes) {
      String name = Words.printableCell(saved.encoding().labelName(label));
      labels.add(Words.textCell(name));
      if (saved.model().family().givesProbabilities()) {
        header.add("probability_" + name);
      }
    }
    for (double time : times) {
      header.add("survival_" + shortest(time).replaceFirst("\\.0$", ""));
    }
    if (intervals) {
      header.addAll(List.of("lower", "upper"));
    }
  }

  @Override
  public void accept(Prediction prediction) {
    start();
    String[] cells = new String[header.size()];
    double[] values = manyTargets ? prediction.values() : new double[] {prediction.value()};
    double value = values.length == 0 ? Double.NaN : values[0];
    if (Double.isNaN(value)) {
      Arrays.fill(cells, NO_PREDICTION);
      incomplete++;
    } else if (manyTargets) {
      Arrays.setAll(cells, target -> shortest(values[target]));
    } else {
      cells[0] =
          labels.isEmpty() ? shortest(value) : labels.get(Arrays.binarySearch(classes, value));
      double[] probabilities = prediction.probabilities();
      for (int k = 0; k < probabilities.length; k++) {
        cells[1 + k] = shortest(probabilities[k]);
      }
      for (int k = 0; k < times.length; k++) {
        double chance = prediction.survival(times[k]);
        cells[1 + k] = Double.isNaN(chance) ? NO_PREDICTION : shortest(chance);
      }
      if (intervals) {
        cells[cells.length - 2] = shortest(prediction.lower());
        cells[cells.length - 1] = shortest(prediction.upper());
      }
    }
    csv.writeRecord(cells);
  }

  /** The fewest digits that read back to the same bits, on any JDK. */
  private static String shortest(double value) {
    return NumberOutput.toString(value, true);
  }

  private void start() {
    if (!started) {
      started = true;
      csv.writeRecord(header);
    }
  }

  /** Returns how many rows got no prediction. */
  long finish() throws IOException {
    start();
    csv.flush();
    return incomplete;
  }
}
