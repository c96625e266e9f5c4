package org.incnewton.internal.cpu.pass;

import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.matrix.StripMatrix;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.Scaling;

/** zᵀA z for each sparse or coded row, reading only the pairs of columns that the row stores. */
final class SparseForms {
  /** Line j holds the entries of the symmetric A up to its diagonal. */
  private final double[][] lower;

  private final Scaling scaling;

  private SparseForms(StripMatrix<?> matrix, GlmProblem problem) {
    scaling = problem.scaling();
    lower = new double[problem.width()][];
    for (int j = 0; j < lower.length; j++) {
      lower[j] = matrix.columnToDiagonal(j);
    }
  }

  /** Overwrites {@code forms}, which has an entry for each row. */
  static void of(
      StripMatrix<?> matrix,
      GlmProblem problem,
      Workers workers,
      RowBatch[] batches,
      double[] forms) {
    SparseForms form = new SparseForms(matrix, problem);
    Chunks chunks = Chunks.atMost(RowRange.all(problem.rows()), Chunks.MOST);
    workers.run(
        chunks.count(),
        (chunk, worker) -> {
          RowBatch batch = batches[worker];
          for (int row = chunks.from(chunk), to = chunks.to(chunk); row < to; row++) {
            forms[row] = form.ofRow(batch.indices, batch.values, batch.read(row));
          }
        });
  }

  /** It scales the values in place. */
  private double ofRow(int[] columns, double[] z, int count) {
    double sum = lower[0][0];
    for (int b = 0; b < count; b++) {
      int j = columns[b];
      z[b] = (z[b] - scaling.centers()[j]) * scaling.scales()[j];
      double[] line = lower[1 + j];
      double before = line[0];
      for (int a = 0; a < b; a++) {
        before += line[1 + columns[a]] * z[a];
      }
      sum += z[b] * (2 * before + line[1 + j] * z[b]);
    }
    return Math.max(0, sum);
  }
}
