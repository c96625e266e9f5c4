package org.incnewton.internal.cpu.pass;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.internal.cpu.batch.RowBatch;
import org.incnewton.internal.cpu.kernel.ScalarDoubleTiles;
import org.incnewton.internal.cpu.kernel.TileKernels;
import org.incnewton.internal.cpu.matrix.StripMatrix;
import org.incnewton.internal.cpu.pass.CurvatureWeights.Selection;
import org.incnewton.internal.cpu.task.Chunks;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;

/** Σ h z zᵀ over sparse or coded rows, in float64, touching only the pairs that a row stores. */
final class SparseGram {
  /** Each chunk sums into a matrix of its own; this bounds the entries in all of them. */
  private static final double MOST_PARTIAL_ENTRIES = 1 << 23;

  private static final int WIDTH = ScalarDoubleTiles.WIDTH;

  private final GlmProblem problem;
  private final Workers workers;
  private final RowBatch[] batches;
  private final TileKernels<double[]> tiles;
  private final List<StripMatrix<double[]>> partials = new ArrayList<>();

  SparseGram(GlmProblem problem, Workers workers, RowBatch[] batches, TileKernels<double[]> tiles) {
    this.problem = problem;
    this.workers = workers;
    this.batches = batches;
    this.tiles = tiles;
  }

  /** The sum, in a matrix that the next call overwrites. */
  StripMatrix<double[]> of(Selection selection) {
    double perRow = (double) problem.design().entries() / problem.rows() + 4;
    double updates = selection.count() * perRow * perRow / 2;
    double entries = Math.pow(problem.width() + WIDTH, 2) / 2;
    double limit = Math.min(updates / (16 * entries + 100_000), MOST_PARTIAL_ENTRIES / entries);
    Chunks chunks = Chunks.atMost(RowRange.all(selection.count()), Math.min(32, limit));
    while (partials.size() < chunks.count()) {
      partials.add(new StripMatrix<>(tiles, problem.width()));
    }
    workers.run(
        chunks.count(),
        (chunk, worker) ->
            sum(
                selection,
                chunks.from(chunk),
                chunks.to(chunk),
                batches[worker],
                partials.get(chunk)));
    for (int chunk = 1; chunk < chunks.count(); chunk++) {
      partials.get(0).add(partials.get(chunk));
    }
    return partials.get(0);
  }

  private void sum(
      Selection selection, int from, int to, RowBatch batch, StripMatrix<double[]> into) {
    into.clear();
    double[][] strips = new double[into.stripCount()][];
    for (int s = 0; s < strips.length; s++) {
      strips[s] = into.strip(s);
    }
    double[] centers = problem.scaling().centers();
    double[] scales = problem.scaling().scales();
    int[] lines = new int[batch.indices.length + 1];
    double[] z = new double[lines.length];
    z[0] = 1;
    for (int i = from; i < to; i++) {
      int count = batch.read(selection.rows()[i]);
      for (int k = 0; k < count; k++) {
        int j = batch.indices[k];
        lines[k + 1] = (j + 1) * WIDTH;
        z[k + 1] = (batch.values[k] - centers[j]) * scales[j];
      }
      addRow(strips, lines, z, count + 1, selection.weights()[i]);
    }
  }

  /** {@code lines} holds each entry's coordinate times the width: where its line starts. */
  private static void addRow(double[][] strips, int[] lines, double[] z, int count, double weight) {
    for (int b = 0; b < count; b++) {
      int column = lines[b] / WIDTH;
      double[] strip = strips[column / WIDTH];
      int offset = column % WIDTH;
      double weighted = weight * z[b];
      for (int a = 0; a <= b; a++) {
        strip[lines[a] + offset] += weighted * z[a];
      }
    }
  }
}
