package org.incnewton.cli.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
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
  private final String whichRows;
  private final SplittableRandom random = new SplittableRandom(SEED);
  private final List<Row> rows = new ArrayList<>();
  private long seen;

  /** The rows are named as in "the test rows". */
  PredictionSample(GlmModel model, String whichRows) {
    this.model = model;
    this.whichRows = whichRows;
  }

  void add(Dataset block) {
    add(block, model.margins(block));
  }

  /** The margins may be those of a fold's model. A class that the model lacks is left out. */
  void add(Dataset block, double[][] margins) {
    RowView view = RowView.of(block);
    double[] classes = model.classes();
    for (int row = 0; row < block.rows(); row++) {
      double weight = view.weight(row);
      double label = view.label(row);
      int own = Arrays.binarySearch(classes, label + 0.0);
      boolean share = model.outputs() == 1 && label > 0 && label < 1;
      if (weight == 0 || (classes.length > 0 && own < 0 && !share)) {
        continue;
      }
      // Reservoir sampling, since the number of held-out rows is not known beforehand.
      long place = seen++ < MOST_ROWS ? rows.size() : random.nextLong(seen);
      if (place < MOST_ROWS) {
        Row made = rowOf(margins[row], own, label, weight);
        if (place == rows.size()) {
          rows.add(made);
        } else {
          rows.set((int) place, made);
        }
      }
    }
  }

  private Row rowOf(double[] margins, int ownClass, double label, double weight) {
    if (model.outputs() > 1) {
      double[] probabilities = model.probabilitiesAt(margins);
      double most = Arrays.stream(probabilities).max().orElseThrow();
      return new Row(most, probabilities[ownClass] == most ? 1 : 0, weight);
    }
    boolean hasMean = !model.family().classifies() || model.family().givesProbabilities();
    return new Row(
        hasMean ? model.predictAt(margins) : margins[0], ownClass < 0 ? label : ownClass, weight);
  }

  List<Row> rows() {
    return rows;
  }

  boolean isAboutTheLikeliestClass() {
    return model.outputs() > 1;
  }

  String whichRows() {
    return whichRows;
  }

  /** Such as "The test rows". */
  String describe() {
    return (seen == rows.size()
            ? "The "
            : String.format(Locale.ROOT, "A sample of %,d ", MOST_ROWS))
        + whichRows;
  }
}
