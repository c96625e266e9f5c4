package org.incnewton.internal.cpu.pairs;

import static org.incnewton.internal.cpu.pairs.FloatWorkers.ROWS_PER_TASK;

import java.util.Arrays;
import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.kernel.FloatKernels;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.matrix.CpuCurvature;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;

/** A float32 copy of the rows in their {@link EigenBasis}, with weights whose mean is 1. */
final class RotatedRows {
  /** The rows for each column from which the basis is estimated. */
  private static final int SAMPLE = 20;

  final EigenBasis basis;
  final float[][] values;
  final double[] weights;
  final double meanWeight;

  /** The weighted mean of each z², before the rotation. */
  final double[] meanSquares;

  /** The rows by label, so that neighbours want the same few classes from the cache. */
  final int[] order;

  private final GlmProblem problem;
  private final RowBatch[] readers;

  RotatedRows(GlmProblem problem, double[] penalty, Workers workers, Kernels kernels) {
    this.problem = problem;
    double[] given = problem.weights();
    meanWeight = problem.meanWeight();
    weights = new double[problem.rows()];
    Arrays.setAll(weights, row -> given == null ? 1 : given[row] / meanWeight);
    order = byLabel(problem);
    readers = new RowBatch[workers.threads()];
    Arrays.setAll(readers, worker -> RowBatch.of(problem.design(), kernels.rows().get(), 1));
    FloatWorkers floats = new FloatWorkers(workers, kernels);
    double[][] gram = gram(workers, kernels);
    meanSquares = new double[gram.length];
    Arrays.setAll(meanSquares, j -> gram[j][j] / gram[0][0]);
    basis = new EigenBasis(gram, perUnitWeight(penalty), floats, readers[0].kernels);
    values = new float[problem.rows()][];
    float[][][] plain = new float[workers.threads()][ROWS_PER_TASK][problem.width()];
    workers.run(
        (order.length + ROWS_PER_TASK - 1) / ROWS_PER_TASK,
        (task, worker) -> {
          int from = task * ROWS_PER_TASK;
          int count = Math.min(ROWS_PER_TASK, order.length - from);
          narrow(from, count, plain[worker], worker);
          float[][] rotated = FloatKernels.allocate(count, problem.width());
          floats
              .of(worker)
              .addProduct(plain[worker], count, 0, basis.forward, problem.width(), rotated);
          for (int i = 0; i < count; i++) {
            values[order[from + i]] = rotated[i];
          }
        });
  }

  double[] perUnitWeight(double[] penalty) {
    return Arrays.stream(penalty).map(ridge -> ridge / meanWeight).toArray();
  }

  private static int[] byLabel(GlmProblem problem) {
    int[] starts = new int[problem.outputs() + 1];
    for (double label : problem.labels()) {
      starts[(int) label + 1]++;
    }
    for (int k = 0; k < problem.outputs(); k++) {
      starts[k + 1] += starts[k];
    }
    int[] order = new int[problem.rows()];
    for (int row = 0; row < order.length; row++) {
      order[starts[(int) problem.labels()[row]]++] = row;
    }
    return order;
  }

  private double[][] gram(Workers workers, Kernels kernels) {
    int count = (int) Math.min(order.length, (long) SAMPLE * problem.width());
    RowRange sample = RowRange.spread(0, count, order.length);
    double share = (double) count / order.length;
    try (CpuCurvature<float[]> gram =
        new CpuCurvature<>(kernels.floats(), readers[0].kernels, workers, problem.width())) {
      gram.addRows(
          (index, into, worker) -> {
            int row = sample.row(index);
            read(row, Math.sqrt(weights[row] / share), into, worker);
          },
          count);
      return gram.readHessian();
    }
  }

  private void narrow(int from, int count, float[][] into, int worker) {
    double[] z = new double[problem.width()];
    for (int i = 0; i < count; i++) {
      read(order[from + i], 1, z, worker);
      float[] row = into[i];
      for (int j = 0; j < z.length; j++) {
        row[j] = (float) z[j];
      }
    }
  }

  private void read(int row, double multiplier, double[] into, int worker) {
    readers[worker].standardize(
        row, problem.scaling().centers(), problem.scaling().scales(), multiplier, into);
  }
}
