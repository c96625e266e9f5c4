package org.incnewton.internal.stats;

import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.glm.LinearPredictor;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.spi.LossBatch;

/** What each row of one block says of a fitted model. */
public final class Residuals {
  /**
   * Sums over rows.
   *
   * @param constants see {@link org.incnewton.internal.family.ResponseFamily#likelihoodConstant}
   * @param slopes Σ w |ℓ′|
   */
  public record Sums(
      double weight,
      double observations,
      double loss,
      double deviance,
      double pearson,
      double constants,
      double slopes) {
    static final Sums ZERO = new Sums(0, 0, 0, 0, 0, 0, 0);

    Sums plus(Sums other) {
      return new Sums(
          weight + other.weight,
          observations + other.observations,
          loss + other.loss,
          deviance + other.deviance,
          pearson + other.pearson,
          constants + other.constants,
          slopes + other.slopes);
    }
  }

  /** w × the expected ℓ″, for a model with one output. */
  final double[] information;

  /** By output and row: the slopes whose outer products sum to the variance of the gradient. */
  final double[][] scores;

  private final GlmLoss loss;
  private final LabelledRows rows;
  private final boolean copies;
  private Sums sums = Sums.ZERO;

  /**
   * For coded rows.
   *
   * @param copies whether a weight counts copies of its row, and not one observation's precision
   */
  public Residuals(GlmLoss loss, LabelledRows rows, double[] point, int outputs, boolean copies) {
    this.loss = loss;
    this.rows = rows;
    this.copies = copies;
    information = new double[rows.rows()];
    scores = new double[outputs][rows.rows()];
    double[][] margins = LinearPredictor.margins(rows, point, outputs);
    LossBatch batch = new LossBatch(outputs, LossBatch.Functions.EXACT);
    for (int first = 0; first < rows.rows(); first += batch.count) {
      batch.count = Math.min(LossBatch.CAPACITY, rows.rows() - first);
      for (int i = 0; i < batch.count; i++) {
        batch.labels[i] = rows.labels()[first + i];
        for (int k = 0; k < outputs; k++) {
          batch.margins[k][i] = margins[first + i][k];
        }
      }
      loss.evaluate(batch);
      for (int i = 0; i < batch.count; i++) {
        addRow(batch, i, first + i);
      }
    }
  }

  /** The sums over a source of coded rows. It takes a pass. */
  public static Sums sum(
      GlmLoss loss, RowSource source, double[] point, int outputs, boolean copies) {
    Sums[] total = {Sums.ZERO};
    source.forEach(
        block ->
            total[0] =
                total[0].plus(new Residuals(loss, block.rows(), point, outputs, copies).sums));
    return total[0];
  }

  public Sums sums() {
    return sums;
  }

  private void addRow(LossBatch batch, int i, int row) {
    double weight = rows.weight(row);
    double label = batch.labels[i];
    double slope = batch.slopes[0][i];
    double curvature = loss.information(batch.margins[0][i], batch.curvatures[0][i]);
    information[row] = weight * curvature;
    for (int k = 0; k < scores.length; k++) {
      scores[k][row] = (copies ? Math.sqrt(weight) : weight) * batch.slopes[k][i];
    }
    sums =
        sums.plus(
            new Sums(
                weight,
                copies ? weight : 1,
                weight * batch.values[i],
                2 * weight * (batch.values[i] - loss.family().leastLoss(label)),
                slope == 0 ? 0 : weight * slope * slope / curvature,
                loss.family().likelihoodConstant(label, weight, copies),
                weight * Math.abs(slope)));
  }
}
