package org.incnewton.internal.cpu.pass;

import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.batch.RowList;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.Scaling;

/**
 * Fills in the rows' norms, by which a Hessian is sampled. Dense rows give theirs while a pass has
 * them in cache. Others wait until they are sampled, which may be never, as do rows that are fewer
 * than their columns.
 */
final class RowNorms {
  private final GlmProblem problem;
  private final Workers workers;
  private final RowBatch[] batches;
  private final float[] norms;
  private final boolean inPassing;
  private double[] scales = new double[0];
  private boolean complete;

  RowNorms(GlmProblem problem, Workers workers, RowBatch[] batches, float[] norms) {
    this.problem = problem;
    this.workers = workers;
    this.batches = batches;
    this.norms = norms;
    inPassing = problem.design() instanceof DenseRows dense && dense.rows() >= dense.columns();
    if (inPassing) {
      prepare();
    }
  }

  private void prepare() {
    Scaling scaling = problem.scaling();
    scales = new double[scaling.scales().length];
    for (int j = 0; j < scales.length; j++) {
      scales[j] = scaling.scales()[j] * Math.sqrt(scaling.normWeights()[j]);
    }
  }

  void storeInPassing(RowBatch batch) {
    if (inPassing && !complete) {
      batch.storeNorms(problem.scaling().centers(), scales, norms);
    }
  }

  void passed(RowRange rows) {
    complete |= inPassing && rows.count() == rows.total();
  }

  /** Makes sure that rows which have been evaluated have their norms. */
  void require(RowList list) {
    if (inPassing || complete) {
      return;
    }
    prepare();
    Chunks chunks = Chunks.light(list.rows());
    workers.run(
        chunks.count(),
        (chunk, worker) -> {
          RowBatch batch = batches[worker];
          for (int from = chunks.from(chunk); from < chunks.to(chunk); from += batch.count) {
            batch.moveTo(list, from, chunks.to(chunk));
            batch.storeNorms(problem.scaling().centers(), scales, norms);
          }
        });
    complete = list.rows().count() == problem.rows();
  }
}
