package org.incnewton.internal.cpu.pass;

import java.util.Arrays;
import org.incnewton.internal.cpu.batch.DenseBatch;
import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.batch.RowList;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.spi.GlmProblem;

/** The Hessian's diagonal, Σ h z² over the stored entries. */
record DiagonalPass(
    GlmProblem problem, Workers workers, CurvatureWeights weights, RowBatch[] batches) {

  void addTo(double[] diagonal, RowList rows) {
    Chunks chunks = Chunks.of(rows.rows(), problem.design(), problem.outputs());
    if (problem.design() instanceof DenseRows) {
      addDense(diagonal, rows, chunks);
    } else {
      addSparse(diagonal, chunks);
    }
  }

  private void addDense(double[] diagonal, RowList rows, Chunks chunks) {
    double[][][] parts = new double[chunks.count()][][];
    workers.run(
        chunks.count(),
        (chunk, worker) ->
            parts[chunk] =
                sumDense(rows, chunks.from(chunk), chunks.to(chunk), (DenseBatch) batches[worker]));
    int width = problem.width();
    for (double[][] part : parts) {
      for (int k = 0; k < part.length; k++) {
        diagonal[k * width] += part[k][width - 1];
        for (int j = 1; j < width; j++) {
          diagonal[k * width + j] += part[k][j - 1];
        }
      }
    }
  }

  /** A gradient of the squared rows, with h for the slopes: the columns, and then the intercept. */
  private double[][] sumDense(RowList rows, int from, int to, DenseBatch batch) {
    double[][] sums = new double[problem.outputs()][problem.width()];
    double[][] curvatures = new double[sums.length][batch.capacity()];
    batch.begin(sums, sums);
    for (int position = from; position < to; position += batch.count) {
      batch.moveTo(rows, position, to);
      batch.square(problem.scaling().centers(), problem.scaling().scales());
      for (int k = 0; k < sums.length; k++) {
        for (int i = 0; i < batch.count; i++) {
          curvatures[k][i] = weights.weight(rows.row(position + i), k, k);
          sums[k][problem.width() - 1] += curvatures[k][i];
        }
      }
      batch.addGradients(curvatures, sums);
    }
    batch.end(sums);
    return sums;
  }

  /** Takes as many chunks at a time as there are batches, whose scratch space holds their sums. */
  private void addSparse(double[] diagonal, Chunks chunks) {
    for (int output = 0; output < problem.outputs(); output++) {
      for (int first = 0; first < chunks.count(); first += batches.length) {
        addWave(diagonal, chunks, first, output);
      }
    }
  }

  private void addWave(double[] diagonal, Chunks chunks, int first, int output) {
    double[][] parts = new double[Math.min(batches.length, chunks.count() - first)][];
    workers.run(
        parts.length,
        (place, worker) -> parts[place] = sum(chunks, first + place, output, batches[place]));
    int width = problem.width();
    for (double[] pairs : parts) {
      for (int j = 0; j < width; j++) {
        diagonal[output * width + j] += pairs[2 * j + 1];
      }
    }
  }

  /** Each coordinate's scale and then its sum, side by side so that they share a cache line. */
  private double[] sum(Chunks chunks, int chunk, int output, RowBatch batch) {
    double[] centers = problem.scaling().centers();
    double[] scales = problem.scaling().scales();
    boolean centred = Arrays.stream(centers).anyMatch(center -> center != 0);
    double[] pairs = batch.scratch();
    Arrays.fill(pairs, 0);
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
