package org.incnewton.internal.family;

import java.util.Arrays;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.spi.PredictorLoss;
import org.incnewton.internal.spi.RowCurvature;

/** The {@link PredictorLoss} Σ wᵢ ℓ(yᵢ, ηᵢ), which has a term for each row. */
final class IndependentRows implements PredictorLoss {
  private final GlmLoss loss;
  private final LabelledRows rows;
  private final RowDuals duals;
  private final LossBatch batch;
  private final double[] weights;

  /** What the loss reported at the last evaluation, by output and row. */
  private final double[][] reported;

  IndependentRows(GlmLoss loss, LabelledRows rows, int outputs, LossBatch.Functions functions) {
    this.loss = loss;
    this.rows = rows;
    duals = new RowDuals(loss, outputs, functions);
    batch = duals.batch;
    weights = new double[rows.rows()];
    Arrays.setAll(weights, rows::weight);
    reported = new double[outputs][rows.rows()];
  }

  @Override
  public Evaluation evaluate(double[][] margins, double[][] slopes) {
    Evaluation sums = Evaluation.ZERO;
    for (int first = 0; first < weights.length; first += batch.count) {
      load(margins, first);
      loss.evaluate(batch);
      sums = sums.plus(store(first, slopes));
    }
    return sums;
  }

  private void load(double[][] margins, int first) {
    batch.count = Math.min(LossBatch.CAPACITY, weights.length - first);
    System.arraycopy(rows.labels(), first, batch.labels, 0, batch.count);
    for (int k = 0; k < margins.length; k++) {
      for (int i = 0; i < batch.count; i++) {
        batch.margins[k][i] = margins[k][first + i] + rows.offset(first + i);
      }
    }
  }

  private Evaluation store(int first, double[][] slopes) {
    double value = 0;
    double squaredSlopes = 0;
    double curvature = 0;
    for (int i = 0; i < batch.count; i++) {
      value += weights[first + i] * batch.values[i];
    }
    for (int k = 0; k < slopes.length; k++) {
      System.arraycopy(batch.curvatures[k], 0, reported[k], first, batch.count);
      loss.curvatureForm().toDiagonal(batch.curvatures[k], batch.count);
      for (int i = 0, row = first; i < batch.count; i++, row++) {
        slopes[k][row] = weights[row] * batch.slopes[k][i];
        squaredSlopes += slopes[k][row] * slopes[k][row];
        curvature += weights[row] * batch.curvatures[k][i];
      }
    }
    return new Evaluation(value, squaredSlopes, curvature);
  }

  @Override
  public LossCurvature curvature() {
    RowCurvature form = loss.curvatureForm();
    double[][] kept = new double[reported.length][];
    double[][] diagonal = new double[reported.length][weights.length];
    for (int k = 0; k < kept.length; k++) {
      kept[k] = reported[k].clone();
      for (int row = 0; row < weights.length; row++) {
        diagonal[k][row] = form.diagonal(weights[row], kept[k][row]);
      }
    }
    return new BlockDiagonal(form, kept, weights, diagonal);
  }

  @Override
  public double correctSlopes(double[][] margins, LossCurvature curvature, double[][] step) {
    curvature.multiply(step);
    duals.clear();
    for (int first = 0; first < weights.length; first += batch.count) {
      load(margins, first);
      System.arraycopy(weights, first, duals.batch.weights, 0, batch.count);
      for (int k = 0; k < step.length; k++) {
        System.arraycopy(step[k], first, duals.changes[k], 0, batch.count);
      }
      duals.evaluate();
      duals.charge();
      for (int k = 0; k < step.length; k++) {
        System.arraycopy(duals.changes[k], 0, step[k], first, batch.count);
      }
    }
    return duals.gap();
  }

  /** A block for each row. */
  private record BlockDiagonal(
      RowCurvature form, double[][] reported, double[] weights, double[][] diagonal)
      implements LossCurvature {
    @Override
    public void multiply(double[][] vector) {
      form.multiply(reported, weights, vector, weights.length);
    }

    @Override
    public void root(int row, int line, double[] into) {
      form.root(reported, row, line, into);
      double size = Math.sqrt(weights[row] * reported[line][row]);
      for (int k = 0; k < into.length; k++) {
        into[k] *= size;
      }
    }
  }
}
