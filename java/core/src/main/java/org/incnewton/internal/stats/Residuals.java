package org.incnewton.internal.stats;

import java.util.function.IntFunction;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.spi.LossBatch;

/** What each row says of a fitted model, and the sums of it. */
final class Residuals {

  final GlmSpec spec;
  final LabelledRows rows;

  /** Whether a weight counts copies of its row, and not the precision of one observation. */
  final boolean copies;

  /** w × the expected ℓ″, for a model with one output. */
  final double[] information;

  /** By output and row: the slopes whose outer products sum to the variance of the gradient. */
  final double[][] scores;

  double totalWeight;
  double observations;
  double loss;
  double deviance;
  double pearson;
  double constants;

  /** The function gives a row's linear predictors. */
  Residuals(GlmTask task, IntFunction<double[]> margins, boolean copies) {
    spec = task.spec();
    rows = task.response().rows();
    this.copies = copies;
    information = new double[rows.rows()];
    scores = new double[task.response().outputs()][rows.rows()];
    LossBatch batch = new LossBatch(scores.length, LossBatch.Functions.EXACT);
    for (int first = 0; first < rows.rows(); first += batch.count) {
      batch.count = Math.min(LossBatch.CAPACITY, rows.rows() - first);
      for (int i = 0; i < batch.count; i++) {
        batch.labels[i] = rows.labels()[first + i];
        double[] own = margins.apply(first + i);
        for (int k = 0; k < own.length; k++) {
          batch.margins[k][i] = own[k];
        }
      }
      spec.loss().evaluate(batch);
      addObserved(batch, first);
      addExpected(batch, first);
    }
  }

  private void addObserved(LossBatch batch, int first) {
    for (int i = 0, row = first; i < batch.count; i++, row++) {
      double weight = rows.weight(row);
      totalWeight += weight;
      observations += copies ? weight : 1;
      loss += weight * batch.values[i];
      deviance += 2 * weight * (batch.values[i] - spec.loss().family().leastLoss(batch.labels[i]));
      constants += spec.loss().family().likelihoodConstant(batch.labels[i], weight, copies);
      for (int k = 0; k < scores.length; k++) {
        scores[k][row] = (copies ? Math.sqrt(weight) : weight) * batch.slopes[k][i];
      }
    }
  }

  private void addExpected(LossBatch batch, int first) {
    double[] slopes = batch.slopes[0];
    for (int i = 0, row = first; i < batch.count; i++, row++) {
      double curvature = spec.loss().information(batch.margins[0][i], batch.curvatures[0][i]);
      information[row] = rows.weight(row) * curvature;
      pearson += slopes[i] == 0 ? 0 : rows.weight(row) * slopes[i] * slopes[i] / curvature;
    }
  }
}
