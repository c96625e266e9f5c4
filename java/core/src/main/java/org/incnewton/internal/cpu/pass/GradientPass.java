package org.incnewton.internal.cpu.pass;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.batch.RowList;
import org.incnewton.internal.cpu.batch.SparseClassBatch;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.Scaling;

/**
 * The fused pass: margins, loss, gradient and curvature weights while a batch is in cache. Its two
 * products can also run alone, for a loss that needs all the margins at once.
 */
final class GradientPass {
  private static final int COLUMNS_PER_TASK = 8192;

  /** Chunks run in waves whose gradients have so many entries in all, or one for each thread. */
  private static final int WAVE_ENTRIES = 1 << 21;

  private static final double[] ONES =
      DoubleStream.generate(() -> 1).limit(LossBatch.CAPACITY).toArray();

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
  private final double[][][] partials;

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
    partials = new double[Math.max(Chunks.MOST, workers.threads())][][];
  }

  /** What is done with one batch, while its products are added to {@code gradients}. */
  private interface BatchWork {
    void run(int chunk, RowBatch batch, LossBatch loss, double[][] gradients);
  }

  /** Reads the rows through one of the batches for each thread. */
  Evaluation run(RowList list, RowBatch[] batches, double[] point, double[] gradient) {
    unpack(point);
    double[][] sums = new double[chunksOf(list).count()][3];
    sumGradients(
        list,
        batches,
        gradient,
        (chunk, batch, loss, gradients) -> evaluate(batch, loss, gradients, sums[chunk]));
    Evaluation total = Evaluation.ZERO;
    for (double[] sum : sums) {
      total = total.plus(new Evaluation(sum[0], sum[1], sum[2]));
    }
    return total;
  }

  /** Overwrites {@code margins} with X β. */
  void multiply(RowList list, RowBatch[] batches, double[] point, double[][] margins) {
    unpack(point);
    Chunks chunks = chunksOf(list);
    workers.run(
        chunks.count(),
        (chunk, worker) -> {
          RowBatch batch = batches[worker];
          double[][] own = losses[worker].margins;
          batch.begin(coefficients, partialsAt(worker));
          for (int from = chunks.from(chunk), to = chunks.to(chunk);
              from < to;
              from += batch.count) {
            batch.moveTo(list, from, to);
            startAtIntercepts(own, batch.count);
            batch.addMargins(coefficients, own);
            for (int k = 0; k < outputs; k++) {
              batch.scatter(own[k], margins[k]);
            }
          }
        });
  }

  /** Overwrites {@code product} with Xᵀ r. */
  void multiplyTransposed(RowList list, RowBatch[] batches, double[][] slopes, double[] product) {
    coefficients = coefficients.length > 0 ? coefficients : new double[outputs][columns];
    sumGradients(
        list,
        batches,
        product,
        (chunk, batch, loss, gradients) -> {
          for (int k = 0; k < outputs; k++) {
            batch.gather(slopes[k], loss.slopes[k]);
            gradients[k][columns] += batch.kernels.dot(ONES, loss.slopes[k], batch.count);
          }
          batch.addGradients(loss.slopes, gradients);
        });
  }

  /** Overwrites {@code diagonal} with the Hessian's, through a {@link SparseClassBatch} each. */
  void findDiagonal(RowList list, RowBatch[] batches, double[] diagonal) {
    coefficients = coefficients.length > 0 ? coefficients : new double[outputs][columns];
    Scaling scaling = problem.scaling();
    sumGradients(
        list,
        batches,
        diagonal,
        (chunk, batch, loss, sums) -> {
          double[] weights = weightsOf(batch, loss);
          for (int k = 0; k < outputs; k++) {
            double[] curvatures = loss.curvatures[k];
            batch.gather(state.latest[k], curvatures);
            state.form.toDiagonal(curvatures, batch.count);
            multiply(curvatures, weights, batch.count);
            sums[k][columns] += batch.kernels.dot(ONES, curvatures, batch.count);
          }
          ((SparseClassBatch) batch)
              .addSquares(loss.curvatures, scaling.centers(), scaling.scales());
        });
  }

  private Chunks chunksOf(RowList list) {
    return Chunks.of(list.rows(), problem.design(), outputs);
  }

  private void unpack(double[] point) {
    coefficients = coefficients.length > 0 ? coefficients : new double[outputs][columns];
    for (int k = 0; k < outputs; k++) {
      intercepts[k] = point[k * (columns + 1)];
      System.arraycopy(point, k * (columns + 1) + 1, coefficients[k], 0, columns);
    }
  }

  private void sumGradients(RowList list, RowBatch[] batches, double[] gradient, BatchWork work) {
    Chunks chunks = chunksOf(list);
    int wave = Math.max(workers.threads(), WAVE_ENTRIES / gradient.length);
    for (int done = 0; done < chunks.count(); done += wave) {
      int first = done;
      int count = Math.min(wave, chunks.count() - first);
      workers.run(
          count,
          (place, worker) -> {
            RowBatch batch = batches[worker];
            double[][] gradients = partialsAt(place);
            int to = chunks.to(first + place);
            batch.begin(coefficients, gradients);
            for (int from = chunks.from(first + place); from < to; from += batch.count) {
              batch.moveTo(list, from, to);
              work.run(first + place, batch, losses[worker], gradients);
              norms.storeInPassing(batch);
            }
            batch.end(gradients);
          });
      addPartials(count, gradient, first > 0);
    }
    norms.passed(list.rows());
  }

  private double[][] partialsAt(int place) {
    if (partials[place] == null) {
      partials[place] = new double[outputs][columns + 1];
    }
    return partials[place];
  }

  void freeScratch() {
    coefficients = new double[0][];
    Arrays.fill(partials, null);
  }

  private void evaluate(RowBatch batch, LossBatch loss, double[][] gradients, double[] sums) {
    start(batch, loss);
    batch.addMargins(coefficients, loss.margins);
    problem.loss().evaluate(loss);
    double[] weights = weightsOf(batch, loss);
    sums[0] += ScalarRowKernels.dot(weights, loss.values, 0, batch.count);
    for (int k = 0; k < outputs; k++) {
      gradients[k][columns] += weigh(batch, loss, weights, k, sums);
    }
    batch.addGradients(loss.slopes, gradients);
  }

  private double[] weightsOf(RowBatch batch, LossBatch loss) {
    if (problem.weights() == null) {
      return ONES;
    }
    batch.gather(problem.weights(), loss.weights);
    return loss.weights;
  }

  private void startAtIntercepts(double[][] margins, int count) {
    for (int k = 0; k < outputs; k++) {
      Arrays.fill(margins[k], 0, count, intercepts[k]);
    }
  }

  /** Fetches the labels, and starts each margin at its intercept and offset. */
  private void start(RowBatch batch, LossBatch loss) {
    loss.count = batch.count;
    batch.gather(problem.labels(), loss.labels);
    startAtIntercepts(loss.margins, batch.count);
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
    batch.scatter(curvatures, state.latest[output]);
    state.form.toDiagonal(curvatures, count);
    sums[2] += kernels.dot(weights, curvatures, count);
    if (problem.weights() != null) {
      multiply(slopes, weights, count);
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
  private void addPartials(int chunks, double[] gradient, boolean goesOn) {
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
