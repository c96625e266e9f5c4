package org.incnewton.internal.cpu.kernel;

import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.spi.LossBatch;

/**
 * The float64 kernels that read dense rows. An instance has scratch space, so each thread has its
 * own. Rows are the first {@code count} of an array of them, each of at least {@code length}.
 */
public interface RowKernels extends LossBatch.Functions {
  /** {@link #multiplyPanel} writes this many lines at a time. */
  int PANEL_LINES = 5;

  /** {@link #multiplyColumns} takes this many left columns at a time. */
  int LEFT_COLUMNS = 4;

  /** {@link #multiplyColumns} may read and write up to this many entries past those asked for. */
  int OVERRUN = 16;

  /** The entries in a line of a panel or of a tile, whose lines lie one after another. */
  int panelWidth();

  /**
   * Tile line i += Σ rows[i][at + k] × panel line k, for k below depth and the {@link #PANEL_LINES}
   * rows from {@code first}. Nearly all the arithmetic of a pass over many classes is here.
   */
  void multiplyPanel(double[][] rows, int first, int at, double[] panel, int depth, double[] tile);

  /**
   * Tile line k += Σ slopes[k][i] × the {@link #panelWidth} entries of rows[i] from {@code at}, for
   * the {@link #PANEL_LINES} classes from {@code first}.
   */
  void combineRows(double[][] slopes, int first, double[][] rows, int count, int at, double[] tile);

  /** Tile line {@code line} = Σ values[k] × panel line indices[k], for k below count. */
  void gatherLines(
      int[] indices, double[] values, int count, double[] panel, double[] tile, int line);

  /** Panel line indices[k] += values[k] × tile line {@code line}, for k below count. */
  void scatterLines(
      int[] indices, double[] values, int count, double[] tile, int line, double[] panel);

  /**
   * Products of the columns of a matrix whose {@code depth} rows start {@code stride} apart. Entry
   * i × (count + {@link #OVERRUN}) + j of the result is the column that starts at {@code at + i}
   * times the one that starts at {@code at + j}, for i below {@link #LEFT_COLUMNS} and j below
   * count. Nearly all the arithmetic of a sparse factorisation is here.
   */
  void multiplyColumns(double[] matrix, int at, int stride, int depth, int count, double[] into);

  /**
   * into[i] += rows[i] · vector, for rows that come from memory. It reads one at a time, because
   * several at once defeat the prefetcher.
   */
  void addDots(double[][] rows, int count, boolean backward, double[] vector, double[] into);

  /** The same for rows of floats. */
  void addDots(float[][] rows, int count, boolean backward, double[] vector, double[] into);

  /** gradient += Σ slopes[i] × rows[i], over the whole of each row. */
  void addGradient(float[][] rows, int count, double[] slopes, double[] gradient);

  /** Σ a[j] × b[j], for j below length. */
  double dot(double[] a, double[] b, int length);

  /** margins[k][i] += rows[i] · coefficients[k], for every k. */
  void addMargins(
      double[][] rows, int count, int length, double[][] coefficients, double[][] margins);

  /** gradients[k] += Σ slopes[k][i] × rows[i], for every k. */
  void addGradients(
      double[][] rows, int count, int length, double[][] slopes, double[][] gradients);

  /**
   * With d = rows[i] − origin, by column: sums += d, squares += d², extents = max(extents, |d|).
   */
  void addMoments(double[][] rows, int count, ColumnSums moments);

  /** Σ ((row[j] − centers[j]) × scales[j])². */
  double squaredNorm(double[] row, double[] centers, double[] scales);

  /** into[1 + j] = (row[j] − centers[j]) × scales[j] × multiplier. */
  void standardize(
      double[] row, double[] centers, double[] scales, double multiplier, double[] into);

  /** into[j] = (row[j] − centers[j]) × scales[j], rounded. */
  void narrow(double[] row, double[] centers, double[] scales, float[] into);

  /** Copies a whole row. */
  void widen(float[] row, double[] into);

  /**
   * Applies one Householder reflection to a strip of 24 columns. With w = top + Σ vector[k] ×
   * block[k]: top = tau × w − top, and block[k] −= tau × vector[k] × w.
   */
  void reflect(double[] top, int topAt, double[] block, int rows, double[] vector, double tau);
}
