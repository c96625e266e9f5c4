package org.incnewton.internal.cpu.matrix;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.internal.cpu.kernel.TileKernels;

/**
 * The upper triangle of a matrix, as strips of columns. Strip s holds the columns from s × width,
 * line after line, down to the end of its diagonal tile.
 *
 * <p>This is the packed form that the register kernel reads, so a factorisation copies nothing. An
 * array per strip lets the dimension pass 46,341, where a flat index would overflow. Entries below
 * the diagonal are meaningless in a symmetric matrix and zero in a factor.
 */
public final class StripMatrix<A> {
  final TileKernels<A> kernels;
  final int dimension;
  public final int width;
  private final List<A> strips = new ArrayList<>();

  public StripMatrix(TileKernels<A> kernels, int dimension) {
    this.kernels = kernels;
    this.dimension = dimension;
    width = kernels.width();
    for (int s = 0; s * width < dimension; s++) {
      strips.add(kernels.allocate(length(s)));
    }
  }

  public int stripCount() {
    return strips.size();
  }

  /** The dimension, rounded up to whole strips. */
  int padded() {
    return strips.size() * width;
  }

  public A strip(int s) {
    return strips.get(s);
  }

  /** Where, in any strip, the tile of a block of rows starts. */
  int tileAt(int block) {
    return block * width * width;
  }

  /** The lines of a block of rows that are not padding. */
  public int linesIn(int block) {
    return Math.min(width, dimension - block * width);
  }

  private int length(int s) {
    return tileAt(s + 1);
  }

  double get(int row, int column) {
    return kernels.get(strip(column / width), row * width + column % width);
  }

  void set(int row, int column, double value) {
    kernels.set(strip(column / width), row * width + column % width, value);
  }

  /** Adds multiplier × values[from..to] to a row, the first of them at {@code column}. */
  public void addToRow(int row, int column, double[] values, int from, int to, double multiplier) {
    for (int at = from; at < to; ) {
      int target = column + at - from;
      int length = Math.min(to - at, width - target % width);
      kernels.addRange(
          values, at, multiplier, strip(target / width), row * width + target % width, length);
      at += length;
    }
  }

  /** Overwrites {@code values}, from {@code from} on, with a row of the symmetric matrix. */
  public void readRow(int row, int from, double[] values) {
    A own = strip(row / width);
    for (int j = from; j < row; j++) {
      values[j] = kernels.get(own, j * width + row % width);
    }
    for (int s = row / width; s < strips.size(); s++) {
      A strip = strip(s);
      int end = Math.min(dimension, (s + 1) * width);
      for (int j = Math.max(row, s * width); j < end; j++) {
        values[j] = kernels.get(strip, (row - s) * width + j);
      }
    }
  }

  /** A column's entries from the top down to the diagonal. */
  public double[] columnToDiagonal(int column) {
    double[] entries = new double[column + 1];
    A strip = strip(column / width);
    for (int row = 0, at = column % width; row <= column; row++, at += width) {
      entries[row] = kernels.get(strip, at);
    }
    return entries;
  }

  public void clear() {
    A zeros = kernels.allocate(tileAt(1));
    for (int s = 0; s < strips.size(); s++) {
      for (int block = 0; block <= s; block++) {
        System.arraycopy(zeros, 0, strip(s), tileAt(block), tileAt(1));
      }
    }
  }

  void scale(double multiplier) {
    for (int s = 0; s < strips.size(); s++) {
      for (int at = 0; at < length(s); at += width) {
        kernels.scaleLine(strip(s), at, multiplier);
      }
    }
  }

  void copyFrom(StripMatrix<A> source) {
    for (int s = 0; s < strips.size(); s++) {
      System.arraycopy(source.strip(s), 0, strip(s), 0, length(s));
    }
  }

  /** Becomes the rows and columns of {@code source} at these coordinates, in rising order. */
  void copyFrom(StripMatrix<A> source, int[] coordinates) {
    if (dimension == source.dimension) {
      copyFrom(source);
      return;
    }
    for (int column = 0; column < dimension; column++) {
      A from = source.strip(coordinates[column] / width);
      A to = strip(column / width);
      int fromAt = coordinates[column] % width;
      int toAt = column % width;
      for (int row = 0; row <= column; row++) {
        kernels.set(to, row * width + toAt, kernels.get(from, coordinates[row] * width + fromAt));
      }
    }
  }

  public void add(StripMatrix<A> other) {
    for (int s = 0; s < strips.size(); s++) {
      for (int at = 0; at < length(s); at += width) {
        kernels.addLine(other.strip(s), at, 1, strip(s), at);
      }
    }
  }

  void addDiagonal(double[] diagonal) {
    for (int j = 0; j < dimension; j++) {
      set(j, j, get(j, j) + diagonal[j]);
    }
  }

  void readDiagonal(double[] diagonal) {
    for (int j = 0; j < dimension; j++) {
      diagonal[j] = get(j, j);
    }
  }
}
