package org.incnewton.internal.leverage;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.RowRange;

/** Each row's margin, slope and curvature at one point. It reads no features. */
final class RowTerms {
  /** w ℓ′. */
  final double[] slopes;

  /** The expected ℓ″, as R takes it, without the weight. */
  final double[] curvatures;

  private final double[] margins;
  private final GlmLoss loss;
  private final LabelledRows rows;
  private final Workers workers;
  private final LossBatch[] batches;

  RowTerms(GlmLoss loss, LabelledRows rows, Workers workers) {
    this.loss = loss;
    this.rows = rows;
    this.workers = workers;
    slopes = new double[rows.rows()];
    curvatures = new double[rows.rows()];
    margins = new double[rows.rows()];
    batches = new LossBatch[workers.threads()];
    Arrays.setAll(batches, worker -> new LossBatch(1, Kernels.BEST.rows().get()));
  }

  /** At these margins, which lack the offsets. */
  void evaluate(double[] products) {
    Chunks chunks = Chunks.light(RowRange.all(margins.length));
    workers.run(
        chunks.count(),
        (chunk, worker) -> {
          LossBatch batch = batches[worker];
          for (int first = chunks.from(chunk); first < chunks.to(chunk); first += batch.count) {
            batch.count = Math.min(LossBatch.CAPACITY, chunks.to(chunk) - first);
            evaluate(products, first, batch);
          }
        });
  }

  private void evaluate(double[] products, int first, LossBatch batch) {
    for (int i = 0, row = first; i < batch.count; i++, row++) {
      margins[row] = products[row] + rows.offset(row);
      batch.margins[0][i] = margins[row];
      batch.labels[i] = rows.labels()[row];
    }
    loss.evaluate(batch);
    for (int i = 0, row = first; i < batch.count; i++, row++) {
      slopes[row] = rows.weight(row) * batch.slopes[0][i];
      curvatures[row] = Math.max(0, loss.information(margins[row], batch.curvatures[0][i]));
    }
  }

  /** Changes the margins a little, and the slopes as the quadratic model says. */
  void move(double[] changes) {
    for (int row = 0; row < margins.length; row++) {
      margins[row] += changes[row];
      slopes[row] += rows.weight(row) * curvatures[row] * changes[row];
    }
  }

  /** From each row's zᵀH⁻¹z. A leverage within {@code rounding} of 1 is 1. */
  LeftOutRows leftOut(double[] forms, double rounding) {
    double[] leverages = new double[forms.length];
    double[] without = new double[forms.length];
    double[] movements = new double[forms.length];
    double pearson = 0;
    for (int row = 0; row < forms.length; row++) {
      double curvature = rows.weight(row) * curvatures[row];
      double leverage = curvature * forms[row];
      boolean determined = leverage < 1 - rounding;
      double slope = determined ? slopes[row] / (1 - leverage) : Double.NaN;
      leverages[row] = determined ? leverage : 1;
      without[row] = margins[row] + forms[row] * slope;
      movements[row] = forms[row] * slope * slope;
      pearson += curvature > 0 ? slopes[row] * slopes[row] / curvature : 0;
    }
    return new LeftOutRows(leverages, without, movements, pearson);
  }
}
