package org.incnewton;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.path.HeldOut;
import org.incnewton.internal.path.Tally;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.stats.WeightedMean;

/**
 * The deviance and one other score of held-out rows, from their margins. The standard errors come
 * from the spread over the rows.
 */
final class HeldOutTally implements Tally {
  private final Metric metric;
  private final GlmLoss loss;
  private final double[] classes;
  private final int outputs;
  private final Scores.Builder scores;
  private final WeightedMean deviance = new WeightedMean();
  private long count;

  /** Only the model's family and classes are used. */
  HeldOutTally(GlmModel model, Metric metric) {
    this.metric = metric;
    loss = model.family().loss();
    classes = model.classes();
    outputs = model.outputs();
    scores = Scores.builder(model);
  }

  @Override
  public void add(LabelledRows rows, double[][] margins) {
    if (metric != Metric.DEVIANCE || !loss.rowsAreIndependent()) {
      scores.add(rows, margins, 0);
    }
    if (loss.rowsAreIndependent()) {
      addDeviance(rows, margins);
    }
  }

  /** From the loss itself, which stays finite where a probability has rounded to 0. */
  private void addDeviance(LabelledRows rows, double[][] margins) {
    int[] scored =
        IntStream.range(0, rows.rows())
            .filter(row -> rows.weight(row) > 0 && scores.isPossible(rows.labels()[row]))
            .toArray();
    LossBatch batch = new LossBatch(outputs, LossBatch.Functions.EXACT);
    for (int first = 0; first < scored.length; first += batch.count) {
      batch.count = Math.min(LossBatch.CAPACITY, scored.length - first);
      for (int i = 0; i < batch.count; i++) {
        int row = scored[first + i];
        int known = Arrays.binarySearch(classes, rows.labels()[row] + 0.0);
        batch.labels[i] = known >= 0 ? known : rows.labels()[row];
        for (int output = 0; output < outputs; output++) {
          batch.margins[output][i] = margins[row][output];
        }
      }
      loss.evaluate(batch);
      for (int i = 0; i < batch.count; i++) {
        double label = batch.labels[i];
        boolean whole = classes.length > 0 && label == (int) label;
        double above = batch.values[i] - (whole ? 0 : loss.family().leastLoss(label));
        deviance.add(
            Double.isNaN(above) ? Double.POSITIVE_INFINITY : 2 * above,
            rows.weight(scored[first + i]));
      }
    }
    count += scored.length;
  }

  private HeldOut.Estimate deviance() {
    return loss.rowsAreIndependent()
        ? new HeldOut.Estimate(deviance.mean(), deviance.standardError(count))
        : scores.estimate(Metric.DEVIANCE);
  }

  @Override
  public HeldOut.Estimate score() {
    return metric == Metric.DEVIANCE ? deviance() : scores.estimate(metric);
  }

  /** The scores of the rows so far, with these facts of the fit that predicted them. */
  HeldOut heldOut(double nonZeros, boolean converged) {
    return new HeldOut(deviance(), score(), nonZeros, converged);
  }
}
