package org.incnewton.internal.cpu.products;

import static org.incnewton.internal.cpu.kernel.RowKernels.PANEL_LINES;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.DenseRows;

/** The products of dense rows with many vectors, in blocks that stay in cache. */
public final class DenseProducts extends PanelProducts {
  /** The lines of a panel, which must stay in the first-level cache. */
  private static final int DEPTH = 192;

  /** The rows that meet each panel of coefficients in turn. */
  private static final int BLOCK_ROWS = 16 * PANEL_LINES;

  /** The columns of one task of Xᵀ r. */
  private static final int BAND = 128;

  private final DenseRows design;

  /** For each thread, room for a piece of some rows. */
  private final double[][][] pieces;

  public DenseProducts(DenseRows design, Workers workers, Kernels kernels) {
    super(design, workers, kernels);
    this.design = design;
    pieces = new double[workers.threads()][BLOCK_ROWS][DEPTH];
  }

  @Override
  public void multiply(double[] coefficients, double[][] margins) {
    int groups = piecesOf(margins.length, lanes);
    double[][][] panels = new double[groups][piecesOf(columns, DEPTH)][];
    workers.run(
        groups,
        (group, worker) -> {
          for (int first = 0; first < columns; first += DEPTH) {
            int depth = Math.min(DEPTH, columns - first);
            panels[group][first / DEPTH] = new double[depth * lanes];
            pack(coefficients, margins.length, group, first, depth, panels[group][first / DEPTH]);
          }
        });
    double[][][] tiles = new double[workers.threads()][groups][BLOCK_ROWS * lanes];
    workers.run(
        piecesOf(rows, BLOCK_ROWS),
        (block, worker) -> {
          int first = block * BLOCK_ROWS;
          int count = Math.min(BLOCK_ROWS, rows - first);
          multiplyBlock(first, count, panels, tiles[worker], worker);
          for (int group = 0; group < groups; group++) {
            store(tiles[worker][group], group, first, count, coefficients, margins);
            Arrays.fill(tiles[worker][group], 0);
          }
        });
  }

  /** A short last block leaves old rows in its pieces, whose margins are never read. */
  private void multiplyBlock(
      int first, int count, double[][][] panels, double[][] tiles, int worker) {
    double[][] piece = pieces[worker];
    for (int from = 0; from < columns; from += DEPTH) {
      int depth = Math.min(DEPTH, columns - from);
      for (int i = 0; i < count; i++) {
        design.readColumns(first + i, from, depth, piece[i]);
      }
      for (int group = 0; group < panels.length; group++) {
        for (int i = 0; i < count; i += PANEL_LINES) {
          kernels[worker].multiplyPanel(
              piece, i, 0, panels[group][from / DEPTH], depth, tiles[group]);
        }
      }
    }
  }

  @Override
  public void multiplyTransposed(double[][] slopes, double[] product) {
    // The kernel takes whole sets of lines, so the last set repeats a vector.
    double[][] lines = new double[piecesOf(slopes.length, PANEL_LINES) * PANEL_LINES][];
    Arrays.setAll(lines, k -> slopes[Math.min(k, slopes.length - 1)]);
    int bands = piecesOf(columns, BAND);
    int chunks = Math.max(1, Math.min(TASKS / Math.max(1, bands), rows / DEPTH));
    double[][][] parts = new double[bands * chunks][][];
    workers.run(
        parts.length,
        (task, worker) ->
            parts[task] =
                sumBand(
                    lines,
                    task / chunks * BAND,
                    Workers.boundary(rows, chunks, task % chunks),
                    Workers.boundary(rows, chunks, task % chunks + 1),
                    worker));
    workers.run(
        slopes.length,
        (k, worker) -> {
          int start = k * (columns + 1);
          product[start] = sum(slopes[k], worker);
          Arrays.fill(product, start + 1, start + 1 + columns, 0);
          for (int task = 0; task < parts.length; task++) {
            for (int strip = 0; strip < parts[task].length; strip++) {
              int first = task / chunks * BAND + strip * lanes;
              for (int j = 0; j < Math.min(lanes, columns - first); j++) {
                product[start + 1 + first + j] += parts[task][strip][k * lanes + j];
              }
            }
          }
        });
  }

  /** Some rows' part of a band of Xᵀ r: for each strip of columns, a line for each vector. */
  private double[][] sumBand(double[][] slopes, int firstColumn, int from, int to, int worker) {
    int width = Math.min(BAND, columns - firstColumn);
    double[][] tiles = new double[piecesOf(width, lanes)][slopes.length * lanes];
    double[][] panels = new double[tiles.length][DEPTH * lanes];
    double[] piece = pieces[worker][0];
    for (int first = from; first < to; first += DEPTH) {
      int depth = Math.min(DEPTH, to - first);
      for (int i = 0; i < depth; i++) {
        design.readColumns(first + i, firstColumn, width, piece);
        for (int strip = 0; strip < panels.length; strip++) {
          System.arraycopy(piece, strip * lanes, panels[strip], i * lanes, lanes);
        }
      }
      for (int strip = 0; strip < panels.length; strip++) {
        for (int k = 0; k < slopes.length; k += PANEL_LINES) {
          kernels[worker].multiplyPanel(slopes, k, first, panels[strip], depth, tiles[strip]);
        }
      }
    }
    return tiles;
  }
}
