package org.incnewton.internal.cpu.batch;

import static org.incnewton.internal.cpu.kernel.RowKernels.PANEL_LINES;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.data.DenseRows;

/**
 * Dense rows under many classes, whose margins and gradient are matrix products. Classes that fill
 * no whole tile of a product are left to the kernels that take two at a time.
 */
final class ClassBatch extends DenseBatch {
  /** The entries of a batch, which must stay in the second-level cache between the two products. */
  private static final int ENTRIES = 32_000;

  /** The most entries in a panel of coefficients, which must stay in the first-level cache. */
  private static final int PANEL_ENTRIES = 3200;

  private final int width;
  private final int depth;

  /** By group of {@link #width} classes and block of {@link #depth} columns. */
  private final double[][][] coefficientPanels;

  /** By group of classes: a line of margins for each row. */
  private final double[][] marginTiles;

  /** By strip of {@link #width} columns: a line of the gradient for each class. */
  private final double[][] gradientTiles;

  private final int tiledGradients;

  /** One of the last columns, which fill no strip. */
  private final double[] column = new double[capacity()];

  ClassBatch(DenseRows design, RowKernels kernels, int classes) {
    super(design, kernels, PANEL_LINES * Math.max(4, Math.min(32, lines(design))));
    width = kernels.panelWidth();
    int blocks = Math.max(1, (int) Math.ceil((double) columns * width / PANEL_ENTRIES));
    depth = (columns + blocks - 1) / blocks;
    coefficientPanels = new double[classes / width][blocks][depth * width];
    marginTiles = new double[classes / width][capacity() * width];
    tiledGradients = classes - classes % PANEL_LINES;
    gradientTiles = new double[columns / width][tiledGradients * width];
  }

  private static int lines(DenseRows design) {
    return ENTRIES / PANEL_LINES / (design.columns() + 1);
  }

  @Override
  public void begin(double[][] coefficients, double[][] gradients) {
    super.begin(coefficients, gradients);
    for (int k = 0; k < coefficientPanels.length * width; k++) {
      double[] source = coefficients[k];
      for (int block = 0; block * depth < columns; block++) {
        double[] panel = coefficientPanels[k / width][block];
        int end = Math.min(columns, (block + 1) * depth);
        for (int j = block * depth, at = k % width; j < end; j++, at += width) {
          panel[at] = source[j];
        }
      }
    }
    for (double[] tile : gradientTiles) {
      Arrays.fill(tile, 0);
    }
  }

  @Override
  public void end(double[][] gradients) {
    for (int k = 0; k < tiledGradients; k++) {
      for (int strip = 0, j = 0; strip < gradientTiles.length; strip++, j += width) {
        System.arraycopy(gradientTiles[strip], k * width, gradients[k], j, width);
      }
    }
  }

  @Override
  public void addMargins(double[][] coefficients, double[][] margins) {
    // A short last tile repeats a row, whose margins are never read.
    for (int i = count; i % PANEL_LINES != 0; i++) {
      batch[i] = batch[i].length == 0 ? batch[0] : batch[i];
    }
    for (int group = 0; group < marginTiles.length; group++) {
      double[] tile = marginTiles[group];
      Arrays.fill(tile, 0);
      for (int block = 0, j = 0; j < columns; block++, j += depth) {
        double[] panel = coefficientPanels[group][block];
        for (int i = 0; i < count; i += PANEL_LINES) {
          kernels.multiplyPanel(batch, i, j, panel, Math.min(depth, columns - j), tile);
        }
      }
      for (int lane = 0; lane < width; lane++) {
        addLane(tile, lane, margins[group * width + lane]);
      }
    }
    int tiled = marginTiles.length * width;
    kernels.addMargins(batch, count, columns, from(tiled, coefficients), from(tiled, margins));
  }

  private void addLane(double[] tile, int lane, double[] margins) {
    for (int i = 0; i < count; i++) {
      margins[i] += tile[i * width + lane];
    }
  }

  @Override
  public void addGradients(double[][] slopes, double[][] gradients) {
    for (int strip = 0; strip < gradientTiles.length; strip++) {
      for (int k = 0; k < tiledGradients; k += PANEL_LINES) {
        kernels.combineRows(slopes, k, batch, count, strip * width, gradientTiles[strip]);
      }
    }
    for (int j = gradientTiles.length * width; j < columns; j++) {
      for (int i = 0; i < count; i++) {
        column[i] = batch[i][j];
      }
      for (int k = 0; k < tiledGradients; k++) {
        gradients[k][j] += kernels.dot(slopes[k], column, count);
      }
    }
    kernels.addGradients(
        batch, count, columns, from(tiledGradients, slopes), from(tiledGradients, gradients));
  }

  private static double[][] from(int first, double[][] byClass) {
    return Arrays.copyOfRange(byClass, first, byClass.length);
  }
}
