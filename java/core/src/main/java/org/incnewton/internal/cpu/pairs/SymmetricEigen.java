package org.incnewton.internal.cpu.pairs;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.FloatKernels;
import org.incnewton.internal.cpu.kernel.RowKernels;

/**
 * Rough eigenvalues and eigenvectors of a symmetric matrix, by Householder reflections to a
 * tridiagonal matrix and the implicit QL iteration. The vectors are orthogonal to float32's
 * precision however rough they are, because they are products of reflections and rotations.
 */
final class SymmetricEigen {
  /** An entry beside the diagonal counts as zero below this share of its neighbours. */
  private static final double NEGLIGIBLE = 1e-3;

  private static final int MOST_SWEEPS = 30;

  /** The components of every vector that one task makes; they fit the second-level cache. */
  private static final int SLAB = 96;

  final double[] values;
  private final double[][] matrix;
  private final int size;

  /** Entry i lies between values i and i + 1. */
  private final double[] beside;

  /** Rotation r turns the vectors places[r] and places[r] + 1 by a cosine and a sine. */
  private int[] places = new int[1024];

  private float[] turns = new float[2 * places.length];
  private int rotations;

  /** Overwrites {@code matrix}, which has both triangles. */
  SymmetricEigen(double[][] matrix, RowKernels kernels) {
    this.matrix = matrix;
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
            > NEGLIGIBLE * NEGLIGIBLE * Math.abs(values[last] * values[last + 1])) {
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
    turns[2 * rotations] = (float) cosine;
    turns[2 * rotations + 1] = (float) sine;
    places[rotations++] = place;
  }

  /** Row i is the vector of value i. */
  float[][] vectors(FloatWorkers workers) {
    float[][] vectors = new float[size][size];
    workers.run(
        (size + SLAB - 1) / SLAB,
        (kernels, task) -> {
          int from = task * SLAB;
          int length = Math.min(SLAB, size - from);
          float[][] slab = slab(from, length, kernels);
          for (int i = 0; i < size; i++) {
            System.arraycopy(slab[i], 0, vectors[i], from, length);
          }
        });
    return vectors;
  }

  /** Some columns of the identity, after every reflection and rotation. */
  private float[][] slab(int from, int length, FloatKernels kernels) {
    float[][] slab = new float[size][FloatKernels.padded(length)];
    for (int j = 0; j < length; j++) {
      slab[from + j][j] = 1;
    }
    float[] along = new float[slab[0].length];
    for (int i = size - 1; i > 0; i--) {
      double[] u = matrix[i];
      Arrays.fill(along, 0);
      for (int j = 0; j < i; j++) {
        kernels.addScaled(slab[j], (float) u[j], along);
      }
      for (int j = 0; j < i; j++) {
        kernels.addScaled(along, (float) -u[j], slab[j]);
      }
    }
    for (int r = 0; r < rotations; r++) {
      kernels.rotate(slab[places[r]], slab[places[r] + 1], turns[2 * r], turns[2 * r + 1]);
    }
    return slab;
  }
}
