package org.incnewton.internal.cpu.pass;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.batch.RowList;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowCurvature;
import org.incnewton.internal.spi.RowRange;

/** What each row keeps between a pass and a Hessian, and the importance sampling of the rows. */
final class CurvatureWeights {
  /** Some rows, and the weight with which each enters a Hessian. */
  record Selection(int[] rows, double[] weights, int count) {}

  final RowCurvature form;

  /** By output and row, as the loss reported them: ℓ″, or a softmax's probabilities. */
  final double[][] latest;

  /** By row, as {@link RowNorms} fills them in. */
  final float[] norms;

  /** h when the row was last offered to a Hessian, at least MIN_NORMAL; 0 if it never was. */
  private final float[][] offered;

  private final @Nullable double[] rowWeights;
  private final int outputs;
  private final Workers workers;

  CurvatureWeights(GlmProblem problem, Workers workers) {
    this.workers = workers;
    outputs = problem.outputs();
    form = problem.loss().curvatureForm();
    rowWeights = problem.weights();
    latest = new double[outputs][problem.rows()];
    offered = new float[outputs][problem.rows()];
    norms = new float[problem.rows()];
  }

  double rowWeight(int row) {
    return rowWeights == null ? 1 : rowWeights[row];
  }

  /** The weight of the pair of classes (a, b), or with a = b that of one output on its own. */
  double weight(int row, int a, int b) {
    return a == b
        ? form.diagonal(rowWeight(row), latest[a][row])
        : rowWeight(row) * latest[a][row] * latest[b][row];
  }

  /** Notes that the rows' curvature is going into a Hessian, and sums its importance. */
  double offer(RowList rows, int output) {
    Chunks chunks = Chunks.light(rows.rows());
    double[] sums = new double[chunks.count()];
    workers.run(
        chunks.count(),
        (chunk, worker) -> {
          double sum = 0;
          for (int position = chunks.from(chunk), to = chunks.to(chunk);
              position < to;
              position++) {
            int row = rows.row(position);
            double weight = weight(row, output, output);
            offered[output][row] = Math.max(Float.MIN_NORMAL, (float) Math.abs(weight));
            sum += weight * norms[row];
          }
          sums[chunk] = sum;
        });
    double total = 0;
    for (double sum : sums) {
      total += sum;
    }
    return total;
  }

  /** The rows that the term (a, b) keeps, given the total importance that shares the budget. */
  Selection select(RowList rows, ImportanceSampling sampling, double importance, int a, int b) {
    double rate = sampling.budget() / importance;
    Chunks chunks = Chunks.light(rows.rows());
    Selection[] parts = new Selection[chunks.count()];
    workers.run(
        chunks.count(),
        (chunk, worker) ->
            parts[chunk] =
                select(rows, chunks.from(chunk), chunks.to(chunk), sampling, rate, a, b));
    int count = 0;
    for (Selection part : parts) {
      count += part.count;
    }
    Selection all = new Selection(new int[count], new double[count], count);
    int at = 0;
    for (Selection part : parts) {
      System.arraycopy(part.rows, 0, all.rows, at, part.count);
      System.arraycopy(part.weights, 0, all.weights, at, part.count);
      at += part.count;
    }
    return all;
  }

  private Selection select(
      RowList rows, int from, int to, ImportanceSampling sampling, double rate, int a, int b) {
    int[] kept = new int[sampling.keepsAll() ? to - from : 256];
    double[] weights = new double[kept.length];
    int count = 0;
    for (int position = from; position < to; position++) {
      int row = rows.row(position);
      double weight = weight(row, a, b);
      double probability = sampling.keepsAll() && weight > 0 ? 1 : rate * weight * norms[row];
      if (probability >= 1 || sampling.uniform(row, a * outputs + b) < probability) {
        if (count == kept.length) {
          kept = Arrays.copyOf(kept, 2 * count);
          weights = Arrays.copyOf(weights, 2 * count);
        }
        kept[count] = row;
        weights[count++] = probability >= 1 ? weight : weight / probability;
      }
    }
    return new Selection(kept, weights, count);
  }

  Drift drift() {
    Chunks chunks = Chunks.light(RowRange.all(norms.length));
    double[][] parts = new double[chunks.count()][];
    workers.run(
        chunks.count(),
        (chunk, worker) -> parts[chunk] = drift(chunks.from(chunk), chunks.to(chunk)));
    double change = 0;
    double total = 0;
    double overstatement = 1;
    for (double[] part : parts) {
      change += part[0];
      total += part[1];
      overstatement = Math.max(overstatement, part[2]);
    }
    return new Drift(change == 0 ? 0 : change / total, overstatement);
  }

  /** Σ |h − h₀|, Σ h and the largest h₀ / h. */
  private double[] drift(int from, int to) {
    double change = 0;
    double total = 0;
    double overstatement = 1;
    for (int output = 0; output < outputs; output++) {
      for (int row = from; row < to; row++) {
        double before = offered[output][row];
        if (before > 0) {
          double now = weight(row, output, output);
          change += Math.abs(now - before);
          total += now;
          if (before > overstatement * now && before > Float.MIN_NORMAL) {
            overstatement = now > 0 ? before / now : Double.POSITIVE_INFINITY;
          }
        }
      }
    }
    return new double[] {change, total, overstatement};
  }
}
