package org.incnewton.internal.cpu.products;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.Design;

/**
 * The products of sparse or coded rows with many vectors. An entry's index is read once for a whole
 * group of vectors, whose coefficients for that column lie side by side.
 */
public final class SparseProducts extends PanelProducts {
  /** The rows whose tile is turned into margins, or made of slopes, at a time. */
  private static final int BLOCK_ROWS = 128;

  /**
   * A task of Xᵀ r has a panel of its own to clear and add, so it takes this many entries a line.
   */
  private static final int ENTRIES_PER_LINE = 16;

  private final Design design;

  // For each thread.
  private final int[][] indices;
  private final double[][] values;
  private final double[][] tiles;

  private double[][] panels = {};

  public SparseProducts(Design design, Workers workers, Kernels kernels) {
    super(design, workers, kernels);
    this.design = design;
    indices = new int[workers.threads()][design.longestRow()];
    values = new double[workers.threads()][design.longestRow()];
    tiles = new double[workers.threads()][BLOCK_ROWS * lanes];
  }

  private void reservePanels(int count) {
    if (panels.length < count) {
      panels = new double[count][Math.multiplyExact(columns, lanes)];
    }
  }

  @Override
  public void multiply(double[] coefficients, double[][] margins) {
    int groups = piecesOf(margins.length, lanes);
    reservePanels(groups);
    workers.run(
        groups,
        (group, worker) -> pack(coefficients, margins.length, group, 0, columns, panels[group]));
    int chunks = Math.max(1, Math.min(TASKS / groups, rows / BLOCK_ROWS));
    workers.run(
        groups * chunks,
        (task, worker) -> {
          int to = Workers.boundary(rows, chunks, task % chunks + 1);
          for (int first = Workers.boundary(rows, chunks, task % chunks);
              first < to;
              first += BLOCK_ROWS) {
            int count = Math.min(BLOCK_ROWS, to - first);
            gather(first, count, panels[task / chunks], worker);
            store(tiles[worker], task / chunks, first, count, coefficients, margins);
          }
        });
  }

  private void gather(int first, int count, double[] panel, int worker) {
    for (int i = 0; i < count; i++) {
      int stored = design.readRow(first + i, indices[worker], values[worker]);
      kernels[worker].gatherLines(indices[worker], values[worker], stored, panel, tiles[worker], i);
    }
  }

  @Override
  public void multiplyTransposed(double[][] slopes, double[] product) {
    int groups = piecesOf(slopes.length, lanes);
    int chunks =
        (int)
            Math.max(
                1, Math.min(TASKS / groups, design.entries() / ENTRIES_PER_LINE / (columns + 1)));
    reservePanels(groups * chunks);
    workers.run(
        groups * chunks,
        (task, worker) -> {
          Arrays.fill(panels[task], 0);
          int to = Workers.boundary(rows, chunks, task % chunks + 1);
          for (int first = Workers.boundary(rows, chunks, task % chunks);
              first < to;
              first += BLOCK_ROWS) {
            int count = Math.min(BLOCK_ROWS, to - first);
            load(slopes, task / chunks, first, count, tiles[worker]);
            scatter(first, count, panels[task], worker);
          }
        });
    workers.run(
        slopes.length,
        (k, worker) -> {
          int start = k * (columns + 1);
          product[start] = sum(slopes[k], worker);
          Arrays.fill(product, start + 1, start + 1 + columns, 0);
          for (int chunk = 0; chunk < chunks; chunk++) {
            double[] panel = panels[k / lanes * chunks + chunk];
            for (int j = 0, at = k % lanes; j < columns; j++, at += lanes) {
              product[start + 1 + j] += panel[at];
            }
          }
        });
  }

  private void load(double[][] slopes, int group, int first, int count, double[] tile) {
    for (int lane = 0, k = group * lanes; lane < lanes && k < slopes.length; lane++, k++) {
      double[] from = slopes[k];
      for (int i = 0; i < count; i++) {
        tile[i * lanes + lane] = from[first + i];
      }
    }
  }

  private void scatter(int first, int count, double[] panel, int worker) {
    for (int i = 0; i < count; i++) {
      int stored = design.readRow(first + i, indices[worker], values[worker]);
      kernels[worker].scatterLines(
          indices[worker], values[worker], stored, tiles[worker], i, panel);
    }
  }
}
