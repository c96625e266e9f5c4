package org.incnewton.cli.report;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.GlmModel;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.RowRange;

/** The report's charts of predictions against the labels that they were fitted to. */
final class PredictionCharts {
  private static final int GROUPS = 10;
  private static final int MOST_DOTS = 1500;

  private final GlmModel model;
  private final LabelledRows rows;
  private final List<String> classes;
  private final String family;

  /** The rows that have weight. */
  private final int[] used;

  PredictionCharts(GlmModel model, LabelledRows rows, List<String> classes) {
    this.model = model;
    this.rows = rows;
    this.classes = classes;
    family = model.family().name();
    used = IntStream.range(0, rows.rows()).filter(row -> rows.weight(row) > 0).toArray();
  }

  Html sections() {
    if (classes.isEmpty()) {
      double[] means = model.predict(rows);
      Html calibration = calibration(means, rows.labels(), "Mean prediction", "Mean label", true);
      return calibration.add("%s", residuals(means));
    } else if (family.equals("multinomial")) {
      double[] confidence =
          Arrays.stream(model.probabilities(rows))
              .mapToDouble(each -> Arrays.stream(each).max().orElseThrow())
              .toArray();
      double[] right = model.classify(rows);
      Arrays.setAll(right, row -> right[row] == rows.labels()[row] ? 1 : 0);
      return calibration(
          confidence, right, "Probability of the likeliest class", "Share right", true);
    }
    double[] labels = model.classes();
    double[] shares =
        Arrays.stream(rows.labels()).map(y -> (y - labels[0]) / (labels[1] - labels[0])).toArray();
    if (family.equals("binomial")) {
      return calibration(
          model.predict(rows), shares, "Predicted probability", "Observed share", true);
    }
    double[] margins = Arrays.stream(model.margins(rows)).mapToDouble(each -> each[0]).toArray();
    return calibration(margins, shares, "Mean margin", "Observed share", false);
  }

  /** Weighted means in groups of rising prediction. Equal predictions share a group. */
  private Html calibration(
      double[] predicted, double[] observed, String across, String up, boolean comparable) {
    double[] sorted = Arrays.stream(used).mapToDouble(row -> predicted[row]).sorted().toArray();
    double[] edges =
        IntStream.range(0, GROUPS)
            .mapToDouble(group -> sorted[(int) ((long) group * sorted.length / GROUPS)])
            .distinct()
            .toArray();
    double[] weights = new double[edges.length];
    double[] xs = new double[edges.length];
    double[] ys = new double[edges.length];
    for (int row : used) {
      int found = Arrays.binarySearch(edges, predicted[row]);
      int group = found >= 0 ? found : -found - 2;
      weights[group] += rows.weight(row);
      xs[group] += rows.weight(row) * predicted[row];
      ys[group] += rows.weight(row) * observed[row];
    }
    Arrays.setAll(xs, group -> xs[group] / weights[group]);
    Arrays.setAll(ys, group -> ys[group] / weights[group]);
    Chart chart = new Chart(Axis.linear(across, xs), Axis.linear(up, ys));
    if (comparable) {
      DoubleSummaryStatistics range = Arrays.stream(xs).summaryStatistics();
      chart = new Chart(Axis.linear(across, xs, ys), Axis.linear(up, xs, ys));
      chart.guide(range.getMin(), range.getMin(), range.getMax(), range.getMax());
    }
    String caption =
        "The rows of the fit in groups of rising prediction"
            + (model.outputs() == 1 && !classes.isEmpty() ? ", for class " + classes.get(1) : "")
            + (comparable ? ". A calibrated model follows the dashed line." : ".");
    return chart.points(xs, ys).section("calibration", "Calibration", caption);
  }

  private Html residuals(double[] means) {
    RowRange sample = RowRange.spread(0, Math.min(used.length, MOST_DOTS), used.length);
    double[] xs = new double[sample.count()];
    double[] ys = new double[sample.count()];
    for (int k = 0; k < xs.length; k++) {
      int row = used[sample.row(k)];
      xs[k] = means[row];
      ys[k] = (rows.labels()[row] - means[row]) / Math.sqrt(variance(means[row]));
    }
    boolean plain = variance(2) == 1;
    String caption =
        (plain
                ? "Label less prediction"
                : "Label less prediction, over the family's standard deviation")
            + (xs.length < used.length ? ", for " + xs.length + " rows spread over the file" : "")
            + ". A trend or a fan shows what the model misses.";
    return new Chart(
            Axis.linear("Prediction", xs),
            Axis.linear(plain ? "Residual" : "Pearson residual", ys, new double[] {0}))
        .cloud(xs, ys)
        .guideAtY(0)
        .section("residuals", "Residuals", caption);
  }

  private double variance(double mean) {
    double parameter = model.family().parameter();
    return switch (family) {
      case "poisson" -> mean;
      case "gamma" -> mean * mean;
      case "tweedie" -> Math.pow(mean, parameter);
      case "negative-binomial" -> mean + mean * mean / parameter;
      default -> 1;
    };
  }
}
