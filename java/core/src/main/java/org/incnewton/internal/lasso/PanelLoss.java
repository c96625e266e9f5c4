package org.incnewton.internal.lasso;

import java.util.Arrays;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.solve.Objective;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.RowRange;

/** The rows' loss as a function of a working set's coordinates, from a {@link ColumnPanel}. */
final class PanelLoss implements Objective {
  /** By output and row, at the last evaluation: w ℓ′. */
  final double[][] slopes;

  /** The same for w ℓ″, or a multinomial model's probabilities. */
  final double[][] curvatures;

  final double[] weights;

  private final ColumnPanel panel;
  private final LabelledRows rows;
  private final GlmLoss loss;
  private final LossBatch batch;
  private int[] coordinates = {};
  private double[] evaluated = {};

  PanelLoss(ColumnPanel panel, LabelledRows rows, GlmLoss loss) {
    this.panel = panel;
    this.rows = rows;
    this.loss = loss;
    slopes = new double[panel.outputs][panel.rows];
    curvatures = new double[panel.outputs][panel.rows];
    weights = new double[panel.rows];
    Arrays.setAll(weights, rows::weight);
    batch = new LossBatch(panel.outputs, panel.kernels);
  }

  void use(int[] chosen) {
    coordinates = chosen;
  }

  @Override
  public int dimension() {
    return coordinates.length;
  }

  @Override
  public int components() {
    return panel.rows;
  }

  /** It always takes all the rows. */
  @Override
  public Evaluation evaluate(RowRange all, double[] point, double[] gradient) {
    // The margins wait in the slopes' place, which each batch then takes.
    panel.multiply(coordinates, point, slopes);
    evaluated = point.clone();
    Evaluation sums = Evaluation.ZERO;
    for (int first = 0; first < panel.rows; first += batch.count) {
      batch.count = Math.min(LossBatch.CAPACITY, panel.rows - first);
      System.arraycopy(rows.labels(), first, batch.labels, 0, batch.count);
      for (int k = 0; k < panel.outputs; k++) {
        for (int i = 0; i < batch.count; i++) {
          batch.margins[k][i] = slopes[k][first + i] + rows.offset(first + i);
        }
      }
      loss.evaluate(batch);
      sums = sums.plus(store(first));
    }
    panel.project(coordinates, slopes, gradient);
    return sums;
  }

  /** Makes {@link #slopes} those of this point, if a later trial has replaced them. */
  void returnTo(double[] point) {
    if (!Arrays.equals(point, evaluated)) {
      evaluate(RowRange.all(panel.rows), point, new double[point.length]);
    }
  }

  private Evaluation store(int first) {
    double value = 0;
    double squaredSlopes = 0;
    double curvature = 0;
    for (int i = 0; i < batch.count; i++) {
      value += weights[first + i] * batch.values[i];
    }
    for (int k = 0; k < panel.outputs; k++) {
      for (int i = 0, row = first; i < batch.count; i++, row++) {
        slopes[k][row] = weights[row] * batch.slopes[k][i];
        curvatures[k][row] = (panel.outputs > 1 ? 1 : weights[row]) * batch.curvatures[k][i];
        squaredSlopes += slopes[k][row] * slopes[k][row];
        curvature += ownCurvature(curvatures[k][row], row);
      }
    }
    return new Evaluation(value, squaredSlopes, curvature);
  }

  /** An output's own h, from its entry of {@link #curvatures}. */
  double ownCurvature(double entry, int row) {
    return panel.outputs > 1 ? weights[row] * entry * (1 - entry) : entry;
  }

  @Override
  public double addPenalty(double[] point, double[] gradient) {
    return 0;
  }
}
