package org.incnewton.cli.report;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.Family;
import org.incnewton.cli.report.PredictionSample.Row;

/** The report's charts of predictions against their labels. */
record PredictionCharts(Family family, List<String> classes, PredictionSample sample) {
  private static final int GROUPS = 10;
  private static final int MOST_DOTS = 1500;

  Html sections() {
    // A relative risk is not on the scale of its label.
    if (sample.rows().isEmpty() || family.takesEvents()) {
      return new Html();
    } else if (classes.isEmpty()) {
      return calibration("Mean prediction", "Mean label", "").add("%s", residuals());
    } else if (sample.isAboutTheLikeliestClass()) {
      return calibration("Probability of the likeliest class", "Share right", "");
    }
    String across = family.givesProbabilities() ? "Predicted probability" : "Mean margin";
    return calibration(across, "Observed share", ", for class " + classes.get(1));
  }

  /** Weighted means in groups of rising prediction. Equal predictions share a group. */
  private Html calibration(String across, String up, String ofClass) {
    double[] sorted = sample.rows().stream().mapToDouble(Row::predicted).sorted().toArray();
    double[] edges =
        IntStream.range(0, GROUPS)
            .mapToDouble(group -> sorted[group * sorted.length / GROUPS])
            .distinct()
            .toArray();
    double[] weights = new double[edges.length];
    double[] xs = new double[edges.length];
    double[] ys = new double[edges.length];
    for (Row row : sample.rows()) {
      int found = Arrays.binarySearch(edges, row.predicted());
      int group = found >= 0 ? found : -found - 2;
      weights[group] += row.weight();
      xs[group] += row.weight() * row.predicted();
      ys[group] += row.weight() * row.observed();
    }
    Arrays.setAll(xs, group -> xs[group] / weights[group]);
    Arrays.setAll(ys, group -> ys[group] / weights[group]);
    boolean comparable = classes.isEmpty() || family.givesProbabilities();
    Chart chart = new Chart(Axis.linear(across, xs), Axis.linear(up, ys));
    if (comparable) {
      DoubleSummaryStatistics range = Arrays.stream(xs).summaryStatistics();
      chart = new Chart(Axis.linear(across, xs, ys), Axis.linear(up, xs, ys));
      chart.guide(range.getMin(), range.getMin(), range.getMax(), range.getMax());
    }
    String caption =
        sample.describe()
            + ", in groups of rising prediction"
            + ofClass
            + (comparable ? ". A calibrated model follows the dashed line." : ".");
    return chart.points(xs, ys).section("calibration", "Calibration", caption);
  }

  private Html residuals() {
    List<Row> rows = sample.rows();
    double[] xs = new double[Math.min(rows.size(), MOST_DOTS)];
    double[] ys = new double[xs.length];
    boolean plain = family.formula().isPresent() || family.name().equals(Family.gaussian().name());
    for (int k = 0; k < xs.length; k++) {
      Row row = rows.get((int) ((long) k * rows.size() / xs.length));
      xs[k] = row.predicted();
      ys[k] = row.observed() - row.predicted();
      if (!plain) {
        double deviance = family.unitDeviance(row.observed(), row.predicted());
        ys[k] = Math.copySign(Math.sqrt(Math.max(0, deviance)), ys[k]);
      }
    }
    String caption =
        (plain ? "Label less prediction" : "The signed root of each row's deviance")
            + (xs.length < rows.size() ? ", for " + xs.length + " of the " : ", for the ")
            + sample.whichRows()
            + ". A trend or a fan shows what the model misses.";
    return new Chart(
            Axis.linear("Prediction", xs),
            Axis.linear(plain ? "Residual" : "Deviance residual", ys, new double[] {0}))
        .cloud(xs, ys)
        .guideAtY(0)
        .section("residuals", "Residuals", caption);
  }
}
