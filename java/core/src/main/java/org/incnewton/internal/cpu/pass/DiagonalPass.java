package org.incnewton.internal.cpu.pass;

import java.util.Arrays;
import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;

/** The Hessian's diagonal, Σ h z² over the stored entries. */
record DiagonalPass(
    GlmProblem problem, Workers workers, CurvatureWeights weights, RowBatch[] batches) {

  void addTo(double[] diagonal, RowRange rows) {
    Chunks chunks = Chunks.of(rows, problem.design());
    double[][] parts = new double[chunks.count()][];
    int width = problem.width();
    for (int output = 0; output < problem.outputs(); output++) {
      int own = output;
      workers.run(
          chunks.count(),
          (chunk, worker) -> parts[chunk] = sum(chunks, chunk, own, batches[worker]));
      for (double[] pairs : parts) {
        for (int j = 0; j < width; j++) {
          diagonal[output * width + j] += pairs[2 * j + 1];
        }
      }
    }
  }

  /** Each coordinate's scale and then its sum, side by side so that they share a cache line. */
  private double[] sum(Chunks chunks, int chunk, int output, RowBatch batch) {
    double[] centers = problem.scaling().centers();
    double[] scales = problem.scaling().scales();
    boolean centred = Arrays.stream(centers).anyMatch(center -> center != 0);
    double[] pairs = new double[2 * problem.width()];
    for (int j = 0; j < scales.length; j++) {
      pairs[2 * j + 2] = scales[j];
    }
    for (int position = chunks.from(chunk), to = chunks.to(chunk); position < to; position++) {
      int row = chunks.rows().row(position);
      double weight = weights.weight(row, output, output);
      pairs[1] += weight;
      for (int k = 0, count = batch.read(row); k < count; k++) {
        int j = batch.indices[k];
        double z = (batch.values[k] - (centred ? centers[j] : 0)) * pairs[2 * j + 2];
        pairs[2 * j + 3] += weight * z * z;
      }
    }
    return pairs;
  }
}
