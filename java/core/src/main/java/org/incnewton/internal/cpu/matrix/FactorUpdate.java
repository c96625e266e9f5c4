package org.incnewton.internal.cpu.matrix;

import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.task.Workers;

/**
 * The rank-k update UᵀU += ZᵀZ: Householder reflections fold Z into U, a column at a time, for 2kn²
 * operations. It is a QR factorisation of U stacked on Z, and is as accurate as one.
 */
final class FactorUpdate {
  /** Rows folded in at once: a strip of them fits the first-level cache. */
  private static final int ROWS = 96;

  /** Below this many lines for each reflection, threads cost more than they save. */
  private static final int LINES_WORTH_THREADS = 128;

  private final StripMatrix<double[]> factor;
  private final Workers workers;
  private final RowKernels kernels;
  private final Panel<double[]> panel;
  private final int width;
  private final double[][] vectors;
  private final double[] taus;

  FactorUpdate(StripMatrix<double[]> factor, Workers workers, RowKernels kernels) {
    this.factor = factor;
    this.workers = workers;
    this.kernels = kernels;
    panel = new Panel<>(factor, ROWS, workers);
    width = factor.width;
    vectors = new double[width][ROWS];
    taus = new double[width];
  }

  void add(RowSupply rows, int count) {
    for (int first = 0; first < count; first += ROWS) {
      int packed = Math.min(ROWS, count - first);
      panel.pack(rows, first, packed);
      for (int block = 0; block < factor.stripCount(); block++) {
        foldBlock(block, packed);
      }
    }
  }

  private void foldBlock(int block, int rows) {
    for (int line = 0; line < factor.linesIn(block); line++) {
      makeReflection(block, line, rows);
      reflect(block, line, block, rows);
      for (int k = 0; k < rows; k++) {
        panel.strip(block)[k * width + line] = 0;
      }
    }
    int later = factor.stripCount() - block - 1;
    int tasks = later * rows < LINES_WORTH_THREADS ? 1 : later;
    workers.run(
        tasks,
        (task, worker) -> {
          for (int strip = block + 1 + task; strip < factor.stripCount(); strip += tasks) {
            for (int line = 0; line < width; line++) {
              reflect(block, line, strip, rows);
            }
          }
        });
  }

  /** Finds the reflection that zeroes one column of Z. A tau of 0 means that it is zero already. */
  private void makeReflection(int block, int line, int rows) {
    double[] vector = vectors[line];
    double[] strip = panel.strip(block);
    double pivot = factor.get(block * width + line, block * width + line);
    double largest = 0;
    for (int k = 0; k < rows; k++) {
      vector[k] = strip[k * width + line];
      largest = Math.max(largest, Math.abs(vector[k]));
    }
    if (largest == 0) {
      taus[line] = 0;
      return;
    }
    // A power of two keeps the squares from overflowing or vanishing, and rounds nothing.
    double unit = Math.scalb(1.0, -Math.getExponent(Math.max(largest, pivot)));
    double top = pivot * unit;
    double squares = top * top;
    for (int k = 0; k < rows; k++) {
      vector[k] *= unit;
      squares += vector[k] * vector[k];
    }
    double norm = Math.sqrt(squares);
    double inverse = 1 / (top + norm);
    for (int k = 0; k < rows; k++) {
      vector[k] *= inverse;
    }
    taus[line] = (top + norm) / norm;
  }

  private void reflect(int block, int line, int strip, int rows) {
    if (taus[line] != 0) {
      int at = factor.tileAt(block) + line * width;
      kernels.reflect(factor.strip(strip), at, panel.strip(strip), rows, vectors[line], taus[line]);
    }
  }
}
