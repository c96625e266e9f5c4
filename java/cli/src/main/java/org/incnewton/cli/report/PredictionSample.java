package org.incnewton.cli.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.incnewton.Dataset;
import org.incnewton.GlmModel;
import org.incnewton.RowView;

/** Predictions beside their labels: for every row, or for a seeded sample if there are many. */
final class PredictionSample {
  private static final int MOST_ROWS = 200_000;
  private static final long SEED = 1;

  /**
   * For two classes, {@code observed} is the row's share of the second, and {@code predicted} its
   * probability, or else the margin. For more, they are about the likeliest class.
   */
  record Row(double predicted, double observed, double weight) {}

  private final GlmModel model;
  private final long rowsInAll;
  private final SplittableRandom random = new SplittableRandom(SEED);
  private final List<Row> rows = new ArrayList<>();
  private boolean whole = true;

  PredictionSample(GlmModel model, long rowsInAll) {
    this.model = model;
    this.rowsInAll = rowsInAll;
  }

  void add(Dataset block) {
    RowView view = RowView.of(block);
    double[] classes = model.classes();
    double[][] probabilities = model.outputs() > 1 ? model.probabilities(block) : new double[0][];
    double[] predicted = model.outputs() > 1 ? new double[0] : predict(block);
    for (int row = 0; row < block.rows(); row++) {
      double weight = view.weight(row);
      double label = view.label(row);
      if (weight == 0) {
        continue;
      } else if (random.nextLong(rowsInAll) >= MOST_ROWS) {
        whole = false;
      } else if (model.outputs() > 1) {
        double most = Arrays.stream(probabilities[row]).max().orElseThrow();
        int own = Arrays.binarySearch(classes, label + 0.0);
        rows.add(new Row(most, own >= 0 && probabilities[row][own] == most ? 1 : 0, weight));
      } else {
        double observed =
            classes.length == 0 ? label : (label - classes[0]) / (classes[1] - classes[0]);
        rows.add(new Row(predicted[row], observed, weight));
      }
    }
  }

  private double[] predict(Dataset block) {
    if (model.family().classifies() && !model.family().givesProbabilities()) {
      return Arrays.stream(model.margins(block)).mapToDouble(each -> each[0]).toArray();
    }
    return model.predict(block);
  }

  /** In the order of the file. */
  List<Row> rows() {
    return rows;
  }

  boolean isAboutTheLikeliestClass() {
    return model.outputs() > 1;
  }

  boolean holdsEveryRow() {
    return whole;
  }
}
