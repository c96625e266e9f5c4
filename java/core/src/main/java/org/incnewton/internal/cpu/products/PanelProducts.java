package org.incnewton.internal.cpu.products;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.spi.ManyProducts;

/**
 * What the products of dense and of sparse rows share. Vectors go through the kernels in groups, as
 * panels with a line for each column and a lane for each vector. Work is cut by its size alone, so
 * any number of threads gives the same bits.
 */
abstract class PanelProducts implements ManyProducts {
  /** The tasks that a product is cut into, where its size allows. */
  static final int TASKS = 32;

  final Workers workers;
  final RowKernels[] kernels;
  final int rows;
  final int columns;

  /** The entries in a line of a panel or a tile. */
  final int lanes;

  private final double[] ones;

  PanelProducts(Design design, Workers workers, Kernels set) {
    this.workers = workers;
    rows = design.rows();
    columns = design.columns();
    kernels = new RowKernels[workers.threads()];
    Arrays.setAll(kernels, worker -> set.rows().get());
    lanes = kernels[0].panelWidth();
    ones = new double[rows];
    Arrays.fill(ones, 1);
  }

  static int piecesOf(int total, int size) {
    return (int) ((total + (size - 1L)) / size);
  }

  /** Fills a panel with a group's coefficients, of so many columns from {@code first}. */
  final void pack(
      double[] coefficients, int vectors, int group, int first, int count, double[] panel) {
    for (int lane = 0, k = group * lanes; lane < lanes && k < vectors; lane++, k++) {
      int from = k * (columns + 1) + 1 + first;
      for (int j = 0; j < count; j++) {
        panel[j * lanes + lane] = coefficients[from + j];
      }
    }
  }

  /** Adds the intercepts to a tile with a line for each row, and stores it as a group's margins. */
  final void store(
      double[] tile, int group, int first, int count, double[] coefficients, double[][] margins) {
    for (int lane = 0, k = group * lanes; lane < lanes && k < margins.length; lane++, k++) {
      double[] into = margins[k];
      double intercept = coefficients[k * (columns + 1)];
      for (int i = 0; i < count; i++) {
        into[first + i] = intercept + tile[i * lanes + lane];
      }
    }
  }

  /** The intercept's entry of Xᵀ r. */
  final double sum(double[] slopes, int worker) {
    return kernels[worker].dot(ones, slopes, rows);
  }

  @Override
  public final void close() {}
}
