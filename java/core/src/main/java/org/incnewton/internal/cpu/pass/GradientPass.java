package org.incnewton.internal.cpu.pass;

import java.util.Arrays;
import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.batch.RowList;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.RowRange;

/** The fused pass: margins, loss, gradient and curvature weights while a batch is in cache. */
final class GradientPass {
  private static final int COLUMNS_PER_TASK = 8192;

  /** Chunks run in waves whose gradients have so many entries in all, or one for each thread. */
  private static final int WAVE_ENTRIES = 1 << 21;

  private final GlmProblem problem;
  private final Workers workers;
  private final CurvatureWeights state;
  private final LossBatch[] losses;
  private final RowNorms norms;
  private final int outputs;
  private final int columns;
  private final double[] intercepts;
  private double[][] coefficients = {};

  /** By place in the wave and output: the gradient's columns, and then its intercept. */
  private final double[][][] partials = new double[Chunks.MOST][][];

  GradientPass(
      GlmProblem problem,
      Workers workers,
      CurvatureWeights state,
      RowNorms norms,
      LossBatch[] losses) {
    this.problem = problem;
    this.workers = workers;
    this.state = state;
    this.losses = losses;
    outputs = problem.outputs();
    columns = problem.design().columns();
    intercepts = new double[outputs];
    this.norms = norms;
  }

  /** Reads the rows through one of the batches for each thread. */
  Evaluation run(RowList list, RowBatch[] batches, double[] point, double[] gradient) {
    RowRange rows = list.rows();
    coefficients = coefficients.length > 0 ? coefficients : new double[outputs][columns];
    for (int k = 0; k < outputs; k++) {
      intercepts[k] = point[k * (columns + 1)];
      System.arraycopy(point, k * (columns + 1) + 1, coefficients[k], 0, columns);
    }
    Chunks chunks = Chunks.of(rows, problem.design(), outputs);
    Evaluation[] sums = new Evaluation[chunks.count()];
    int wave = Math.max(workers.threads(), WAVE_ENTRIES / gradient.length);
    for (int done = 0; done < chunks.count(); done += wave) {
      int first = done;
      int count = Math.min(wave, chunks.count() - first);
      workers.run(
          count,
          (place, worker) ->
              sums[first + place] =
                  runChunk(list, chunks, first + place, place, batches[worker], losses[worker]));
      gather(count, gradient, first > 0);
    }
    norms.passed(rows);
    Evaluation total = Evaluation.ZERO;
    for (Evaluation sum : sums) {
      total = total.plus(sum);
    }
    return total;
  }

  void freeScratch() {
    coefficients = new double[0][];
    Arrays.fill(partials, null);
  }

  private Evaluation runChunk(
      RowList list, Chunks chunks, int chunk, int place, RowBatch batch, LossBatch loss) {
    if (partials[place] == null) {
      partials[place] = new double[outputs][columns + 1];
    }
    double[][] gradients = partials[place];
    batch.begin(coefficients, gradients);
    double[] sums = new double[3];
    double[] weights = new double[batch.capacity()];
    Arrays.fill(weights, 1);
    for (int from = chunks.from(chunk), to = chunks.to(chunk); from < to; from += batch.count) {
      batch.moveTo(list, from, to);
      start(batch, loss);
      batch.addMargins(coefficients, loss.margins);
      problem.loss().evaluate(loss);
      if (problem.weights() != null) {
        batch.gather(problem.weights(), weights);
      }
      sums[0] += ScalarRowKernels.dot(weights, loss.values, 0, batch.count);
      for (int k = 0; k < outputs; k++) {
        gradients[k][columns] += weigh(batch, loss, weights, k, sums);
      }
      batch.addGradients(loss.slopes, gradients);
      norms.storeInPassing(batch);
    }
    batch.end(gradients);
    return new Evaluation(sums[0], sums[1], sums[2]);
  }

  /** Fetches the labels, and starts each margin at its intercept and offset. */
  private void start(RowBatch batch, LossBatch loss) {
    loss.count = batch.count;
    batch.gather(problem.labels(), loss.labels);
    for (int k = 0; k < outputs; k++) {
      Arrays.fill(loss.margins[k], 0, batch.count, intercepts[k]);
    }
    double[] offsets = problem.offsets();
    if (offsets != null) {
      batch.gather(offsets, loss.values);
      ScalarRowKernels.addScaled(loss.values, 1, loss.margins[0], 0, batch.count);
    }
  }

  /**
   * Weights one output's slopes, stores its curvature, adds to the sums; returns Σ slopes. Stores
   * and sums have loops of their own: one loop for all of them crashes JDK 17's vectoriser.
   */
  private double weigh(
      RowBatch batch, LossBatch loss, double[] weights, int output, double[] sums) {
    int count = batch.count;
    double[] slopes = loss.slopes[output];
    double[] curvatures = loss.curvatures[output];
    RowKernels kernels = batch.kernels;
    double slope = kernels.dot(weights, slopes, count);
    if (outputs > 1) {
      batch.scatter(curvatures, state.latest[output]);
      for (int i = 0; i < count; i++) {
        curvatures[i] *= 1 - curvatures[i];
      }
    }
    sums[2] += kernels.dot(weights, curvatures, count);
    if (problem.weights() != null) {
      multiply(slopes, weights, count);
      multiply(curvatures, weights, count);
    }
    if (outputs == 1) {
      batch.scatter(curvatures, state.latest[output]);
    }
    sums[1] += kernels.dot(slopes, slopes, count);
    return slope;
  }

  private static void multiply(double[] values, double[] multipliers, int count) {
    for (int i = 0; i < count; i++) {
      values[i] *= multipliers[i];
    }
  }

  /** Sums in the order of the chunks, so the length of a wave changes no bit. */
  private void gather(int chunks, double[] gradient, boolean goesOn) {
    int pieces = columns / COLUMNS_PER_TASK + 1;
    workers.run(
        outputs * pieces,
        (task, worker) -> {
          int k = task / pieces;
          int from = Workers.boundary(columns + 1, pieces, task % pieces);
          int to = Workers.boundary(columns + 1, pieces, task % pieces + 1);
          double[] sum = partials[0][k];
          for (int j = from; goesOn && j < to; j++) {
            sum[j] += gradient[k * (columns + 1) + (j == columns ? 0 : 1 + j)];
          }
          for (int chunk = 1; chunk < chunks; chunk++) {
            ScalarRowKernels.addScaled(partials[chunk][k], 1, sum, from, to);
          }
          int length = Math.min(to, columns) - from;
          System.arraycopy(sum, from, gradient, k * (columns + 1) + 1 + from, length);
        });
    for (int k = 0; k < outputs; k++) {
      gradient[k * (columns + 1)] = partials[0][k][columns];
    }
  }
}
