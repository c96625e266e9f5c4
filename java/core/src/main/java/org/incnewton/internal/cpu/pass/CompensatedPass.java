package org.incnewton.internal.cpu.pass;

import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.kernel.Jit;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;

/** The least-squares gradient with every sum carried as a pair of doubles, high and low. */
final class CompensatedPass {
  private final double[] high;
  private final double[] low;

  private CompensatedPass(int length) {
    high = new double[length];
    low = new double[length];
  }

  static Evaluation run(
      GlmProblem problem, Workers workers, RowBatch[] batches, double[] point, double[] gradient) {
    int width = problem.width();
    Chunks chunks = Chunks.of(RowRange.all(problem.rows()), problem.design());
    CompensatedPass[] parts = new CompensatedPass[chunks.count()];
    workers.run(
        chunks.count(),
        (chunk, worker) -> {
          // After the gradient: the three sums of an evaluation, and the row's residual.
          parts[chunk] = new CompensatedPass(width + 4);
          for (int row = chunks.from(chunk); row < chunks.to(chunk); row++) {
            parts[chunk].addRow(problem, batches[worker], row, point);
          }
        });
    CompensatedPass total = parts[0];
    for (int j = 0; j < width + 3; j++) {
      for (int chunk = 1; chunk < parts.length; chunk++) {
        total.addProduct(j, 1, parts[chunk].high[j]);
        total.low[j] += parts[chunk].low[j];
      }
      total.high[j] += total.low[j];
    }
    System.arraycopy(total.high, 0, gradient, 0, width);
    return new Evaluation(total.high[width], total.high[width + 1], total.high[width + 2]);
  }

  private void addRow(GlmProblem problem, RowBatch batch, int row, double[] point) {
    int width = problem.width();
    int residual = width + 3;
    int count = batch.read(row);
    double[] offsets = problem.offsets();
    double[] weights = problem.weights();
    high[residual] = point[0];
    low[residual] = 0;
    addProduct(residual, -1, problem.labels()[row]);
    addProduct(residual, 1, offsets == null ? 0 : offsets[row]);
    for (int k = 0; k < count; k++) {
      addProduct(residual, batch.values[k], point[1 + batch.indices[k]]);
    }
    double weight = weights == null ? 1 : weights[row];
    double slope = weight * high[residual];
    double slopeLow = Jit.productError(weight, high[residual], slope) + weight * low[residual];
    addProduct(0, 1, slope);
    addProduct(0, 1, slopeLow);
    for (int k = 0; k < count; k++) {
      addProduct(1 + batch.indices[k], batch.values[k], slope);
      addProduct(1 + batch.indices[k], batch.values[k], slopeLow);
    }
    addProduct(width, (slope + slopeLow) / 2, high[residual] + low[residual]);
    addProduct(width + 1, slope + slopeLow, slope + slopeLow);
    addProduct(width + 2, 1, weight);
  }

  /**
   * Adds a × b to one sum; the rounding of both the product and the addition goes to its low part.
   */
  private void addProduct(int at, double a, double b) {
    double product = a * b;
    double sum = high[at] + product;
    double added = sum - high[at];
    low[at] += (high[at] - (sum - added)) + (product - added) + Jit.productError(a, b, product);
    high[at] = sum;
  }
}
