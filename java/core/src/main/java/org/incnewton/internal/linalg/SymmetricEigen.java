package org.incnewton.internal.linalg;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.RowKernels;

/**
 * The eigenvalues and eigenvectors of a symmetric matrix, by Householder reflections to a
 * tridiagonal matrix and the implicit QL iteration. It keeps the reflections and rotations, so the
 * vectors can be made a few components at a time, and are orthogonal however loose the tolerance
 * is.
 */
public final class SymmetricEigen {
  private static final int MOST_SWEEPS = 30;

  /** Arithmetic on the rows that {@link #transform} turns. */
  public interface Rows {
    /** Applies I − u uᵀ to the first {@code count} rows. */
    void reflect(double[] u, int count);

    /** Replaces rows (a, b) = (i, i + 1) by (cosine × a − sine × b, sine × a + cosine × b). */
    void rotate(int i, double cosine, double sine);
  }

  public final double[] values;
  private final double[][] matrix;
  private final int size;
  private final double tolerance;

  /** Entry i lies between values i and i + 1. */
  private final double[] beside;

  /** Rotation r turns the vectors places[r] and places[r] + 1 by a cosine and a sine. */
  private int[] places = new int[64];

  private double[] turns = new double[2 * places.length];
  private int rotations;

  /**
   * Overwrites {@code matrix}, which has both triangles.
   *
   * @param tolerance an entry beside the diagonal counts as zero below this share of its neighbours
   */
  public SymmetricEigen(double[][] matrix, double tolerance, RowKernels kernels) {
    this.matrix = matrix;
    this.tolerance = tolerance;
    size = matrix.length;
    values = new double[size];
    beside = new double[size];
    for (int i = size - 1; i >= 0; i--) {
      values[i] = matrix[i][i];
      if (i > 0) {
        beside[i - 1] = reflect(i, kernels);
      }
    }
    for (int first = 0; first < size; first++) {
      for (int sweeps = 0, last;
          sweeps < MOST_SWEEPS && (last = blockEnd(first)) > first;
          sweeps++) {
        sweep(first, last);
      }
    }
  }

  /**
   * Applies the reflection I − u uᵀ that clears row i up to its neighbour of the diagonal, and
   * returns that neighbour. The row is left holding u.
   */
  private double reflect(int i, RowKernels kernels) {
    double[] u = matrix[i];
    double norm = Math.copySign(Math.sqrt(kernels.dot(u, u, i)), u[i - 1]);
    if (Math.abs(norm) < 1e-100) {
      Arrays.fill(u, 0);
      return 0;
    }
    u[i - 1] += norm;
    double scale = 1 / Math.sqrt(norm * u[i - 1]);
    for (int j = 0; j < i; j++) {
      u[j] *= scale;
    }
    double[] w = new double[i];
    for (int j = 0; j < i; j++) {
      w[j] = kernels.dot(matrix[j], u, i);
    }
    double half = kernels.dot(u, w, i) / 2;
    for (int j = 0; j < i; j++) {
      w[j] -= half * u[j];
    }
    for (int j = 0; j < i; j++) {
      subtract(u[j], w, w[j], u, matrix[j]);
    }
    return -norm;
  }

  private static void subtract(double a, double[] w, double b, double[] u, double[] row) {
    for (int k = 0; k < w.length; k++) {
      row[k] -= a * w[k] + b * u[k];
    }
  }

  private int blockEnd(int first) {
    int last = first;
    while (last < size - 1
        && beside[last] * beside[last]
            > tolerance * tolerance * Math.abs(values[last] * values[last + 1])) {
      last++;
    }
    return last;
  }

  /** Chases the bulge of Wilkinson's shift from the end of a block to its start. */
  private void sweep(int first, int last) {
    double slope = (values[first + 1] - values[first]) / (2 * beside[first]);
    double shift =
        values[first] - beside[first] / (slope + Math.copySign(Math.hypot(slope, 1), slope));
    double lead = values[last] - shift;
    double sine = 1;
    double cosine = 1;
    double carried = 0;
    for (int i = last - 1; i >= first; i--) {
      double bulge = sine * beside[i];
      double kept = cosine * beside[i];
      double length = Math.sqrt(bulge * bulge + lead * lead);
      beside[i + 1] = i + 1 == last ? 0 : length;
      if (length == 0) {
        values[i + 1] -= carried;
        return;
      }
      sine = bulge / length;
      cosine = lead / length;
      double below = values[i + 1] - carried;
      double mixed = (values[i] - below) * sine + 2 * cosine * kept;
      carried = sine * mixed;
      values[i + 1] = below + carried;
      lead = cosine * mixed - kept;
      record(i, cosine, sine);
    }
    values[first] -= carried;
    beside[first] = lead;
  }

  private void record(int place, double cosine, double sine) {
    if (rotations == places.length) {
      places = Arrays.copyOf(places, 2 * rotations);
      turns = Arrays.copyOf(turns, 4 * rotations);
    }
    turns[2 * rotations] = cosine;
    turns[2 * rotations + 1] = sine;
    places[rotations++] = place;
  }

  /** Multiplies by the matrix whose row i is the eigenvector of value i. */
  public void transform(Rows rows) {
    for (int i = size - 1; i > 0; i--) {
      rows.reflect(matrix[i], i);
    }
    for (int r = 0; r < rotations; r++) {
      rows.rotate(places[r], turns[2 * r], turns[2 * r + 1]);
    }
  }
}
