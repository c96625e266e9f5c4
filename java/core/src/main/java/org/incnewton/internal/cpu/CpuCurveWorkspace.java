package org.incnewton.internal.cpu;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurveLoss;
import org.incnewton.internal.spi.CurveProblem;
import org.incnewton.internal.spi.CurveWorkspace;
import org.incnewton.internal.spi.RowRange;

/**
 * A tall, thin QR factorisation of a Jacobian that is never stored. Each chunk of rows is reduced
 * to a triangle while it is in the cache, and the triangles go to the factor in order. The factor
 * may be on any device.
 */
final class CpuCurveWorkspace implements CurveWorkspace {
  private static final int LEAST_CHUNK_ROWS = 2048;

  /** A chunk has this many rows for each row of its triangle, so that joining them costs little. */
  private static final int REDUCTION = 512;

  private final CurveProblem problem;
  private final Workers workers;
  private final Kernels kernels;
  private final CurveBatch[] batches;

  CpuCurveWorkspace(CurveProblem problem, Workers workers, Kernels kernels) {
    this.problem = problem;
    this.workers = problem.residuals() instanceof CurveProblem.Hosted ? new Workers(1) : workers;
    this.kernels = kernels;
    batches = new CurveBatch[this.workers.threads()];
  }

  @Override
  public Sums linearize(
      RowRange rows,
      double[] parameters,
      CurveLoss.Weighting weighting,
      double[] gradient,
      double[] diagonal,
      Curvature factor) {
    int n = parameters.length;
    double chunkRows = Math.max(LEAST_CHUNK_ROWS, (double) REDUCTION * n);
    Chunks chunks = Chunks.atMost(rows, rows.count() / chunkRows);
    CurveBatch.Point point = CurveBatch.Point.of(problem, parameters, weighting);
    CurveBatch.Part[] parts = new CurveBatch.Part[chunks.count()];
    workers.run(
        parts.length,
        (chunk, worker) -> {
          if (batches[worker] == null) {
            batches[worker] = new CurveBatch(problem, kernels.rows().get());
          }
          parts[chunk] = batches[worker].reduce(rows, chunks.from(chunk), chunks.to(chunk), point);
        });
    Arrays.fill(gradient, 0);
    Arrays.fill(diagonal, 0);
    double[] sums = new double[CurveBatch.SUMS];
    for (CurveBatch.Part part : parts) {
      add(part.sums(), sums);
      add(part.gradient(), gradient);
      for (double[] row : part.rows()) {
        for (int j = 0; j < n; j++) {
          diagonal[j] += row[j] * row[j];
        }
      }
    }
    double[][] stacked =
        Arrays.stream(parts).flatMap(part -> Arrays.stream(part.rows())).toArray(double[][]::new);
    factor.updateFactor(stacked, stacked.length);
    return new Sums(
        sums[CurveLoss.VALUE], sums[CurveLoss.SQUARED_SLOPE], sums[CurveLoss.CURVATURE]);
  }

  private static void add(double[] terms, double[] sums) {
    for (int j = 0; j < sums.length; j++) {
      sums[j] += terms[j];
    }
  }

  @Override
  public void close() {}
}
