package org.incnewton.internal.cpu.matrix;

import static org.incnewton.internal.cpu.kernel.TileKernels.PARTIALS;

import org.incnewton.internal.cpu.kernel.TileKernels;

/** Triangular solves and products of a {@link StripMatrix} with a vector. */
final class MatrixVector<A> {
  private final StripMatrix<A> matrix;
  private final TileKernels<A> kernels;
  private final int width;
  private final A work;

  MatrixVector(StripMatrix<A> matrix, double[] vector) {
    this.matrix = matrix;
    kernels = matrix.kernels;
    width = matrix.width;
    work = kernels.allocate(matrix.padded());
    kernels.addRange(vector, 0, 1, work, 0, matrix.dimension);
  }

  /** Overwrites {@code solution} with (UᵀU)⁻¹ × the vector. */
  void solve(double[] solution) {
    for (int block = 0; block < matrix.stripCount(); block++) {
      solveTransposed(block);
    }
    for (int block = matrix.stripCount() - 1; block >= 0; block--) {
      solveUpright(block, solution);
    }
  }

  private void solveTransposed(int block) {
    A strip = matrix.strip(block);
    int first = block * width;
    kernels.combineLines(strip, 0, first, work, -1, work, first);
    for (int row = first; row < first + matrix.linesIn(block); row++) {
      double value = kernels.get(work, row) / kernels.get(strip, row * width + row - first);
      kernels.addLine(strip, row * width, -value, work, first);
      kernels.set(work, row, value);
    }
  }

  private void solveUpright(int block, double[] solution) {
    A strip = matrix.strip(block);
    A partials = productsRightOf(block);
    int first = block * width;
    int lines = matrix.linesIn(block);
    for (int i = lines - 1; i >= 0; i--) {
      int at = (first + i) * width;
      double value = kernels.get(work, first + i) - sum(partials, i);
      for (int j = i + 1; j < lines; j++) {
        value -= kernels.get(strip, at + j) * solution[first + j];
      }
      solution[first + i] = value / kernels.get(strip, at + i);
      kernels.set(work, first + i, solution[first + i]);
    }
  }

  /** Overwrites {@code product}, reading the matrix as symmetric or as upper triangular. */
  void multiply(boolean symmetric, double[] product) {
    for (int block = 0; block < matrix.stripCount(); block++) {
      int first = block * width;
      int lines = matrix.linesIn(block);
      A partials = productsRightOf(block);
      A above = kernels.allocate(width);
      kernels.combineLines(matrix.strip(block), 0, symmetric ? first : 0, work, 1, above, 0);
      for (int i = 0; i < lines; i++) {
        double value = sum(partials, i) + kernels.get(above, i);
        for (int j = symmetric ? 0 : i; j < lines; j++) {
          int at = (first + Math.min(i, j)) * width + Math.max(i, j);
          value += kernels.get(matrix.strip(block), at) * kernels.get(work, first + j);
        }
        product[first + i] = value;
      }
    }
  }

  private A productsRightOf(int block) {
    A partials = kernels.allocate(width * PARTIALS);
    for (int strip = block + 1; strip < matrix.stripCount(); strip++) {
      kernels.addLineProducts(
          matrix.strip(strip), matrix.tileAt(block), work, strip * width, partials);
    }
    return partials;
  }

  private double sum(A partials, int line) {
    double sum = 0;
    for (int k = 0; k < PARTIALS; k++) {
      sum += kernels.get(partials, line * PARTIALS + k);
    }
    return sum;
  }
}
