package org.incnewton.internal.cpu.matrix;

import org.incnewton.internal.cpu.kernel.TileKernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.DenseRows;

/**
 * The Gram matrix of a few long rows. Its tiles are too few to share among threads, so each task
 * takes some of the columns, and packs them straight from the rows into strips.
 */
public final class FewRowsGram {
  /** Every task has a matrix of its own, which for more rows would not stay in cache. */
  public static final int MOST_ROWS = 256;

  private static final int MOST_TASKS = 8;
  private static final int LEAST_COLUMNS = 512;

  private final DenseRows design;
  private final double[] centers;
  private final double[] scales;
  private final StripMatrix<double[]> sum;
  private final double[][] strips;

  /** Four rows are packed together, since they lie side by side in a strip. */
  private final double[][] pieces;

  private FewRowsGram(
      DenseRows design, double[] centers, double[] scales, TileKernels<double[]> tiles) {
    this.design = design;
    this.centers = centers;
    this.scales = scales;
    sum = new StripMatrix<>(tiles, design.rows());
    strips = new double[sum.stripCount()][tiles.depth() * sum.width];
    pieces = new double[TileKernels.GROUP][tiles.depth()];
  }

  /** Both triangles of Z Zᵀ, with z[j] = (x[j] − centers[j]) × scales[j]. */
  public static double[][] of(
      DenseRows design,
      double[] centers,
      double[] scales,
      TileKernels<double[]> tiles,
      Workers workers) {
    int columns = design.columns();
    int tasks = Integer.highestOneBit(Math.max(1, Math.min(MOST_TASKS, columns / LEAST_COLUMNS)));
    FewRowsGram[] parts = new FewRowsGram[tasks];
    workers.run(
        tasks,
        (task, worker) -> {
          parts[task] = new FewRowsGram(design, centers, scales, tiles);
          int end = Workers.boundary(columns, tasks, task + 1);
          for (int at = Workers.boundary(columns, tasks, task); at < end; at += tiles.depth()) {
            parts[task].add(at, Math.min(tiles.depth(), end - at));
          }
        });
    for (int task = 1; task < tasks; task++) {
      parts[0].sum.add(parts[task].sum);
    }
    double[][] gram = new double[design.rows()][design.rows()];
    for (int row = 0; row < gram.length; row++) {
      parts[0].sum.readRow(row, 0, gram[row]);
    }
    return gram;
  }

  private void add(int first, int depth) {
    for (int row = 0; row < design.rows(); row += pieces.length) {
      for (int i = 0; i < pieces.length; i++) {
        // What stands in for a row past the last only reaches the padding.
        design.readColumns(Math.min(row + i, design.rows() - 1), first, depth, pieces[i]);
      }
      pack(first, depth, strips[row / sum.width], row % sum.width);
    }
    for (int strip = 0; strip < strips.length; strip++) {
      for (int block = 0; block <= strip; block++) {
        RankUpdate.addTile(sum, block, strip, strips[block], strips[strip], 0, depth, 1);
      }
    }
  }

  private void pack(int first, int depth, double[] strip, int place) {
    double[] r0 = pieces[0], r1 = pieces[1], r2 = pieces[2], r3 = pieces[3];
    for (int k = 0, at = place, width = sum.width; k < depth; k++, at += width) {
      double center = centers[first + k];
      double scale = scales[first + k];
      strip[at] = (r0[k] - center) * scale;
      strip[at + 1] = (r1[k] - center) * scale;
      strip[at + 2] = (r2[k] - center) * scale;
      strip[at + 3] = (r3[k] - center) * scale;
    }
  }
}
