package org.incnewton.internal.cpu.pairs;

import static org.incnewton.internal.cpu.kernel.FloatKernels.WIDTH;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.FloatKernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.linalg.SymmetricEigen;

/**
 * Coordinates in which the columns are uncorrelated and the ridge penalty is still diagonal. With
 * the basis B, a row z becomes z B, and a step s in these coordinates is B s in the old ones. The
 * intercept stays first, and keeps to itself.
 */
final class EigenBasis {
  /** A column counts as penalised by at least this share of its curvature, which bounds B. */
  private static final double LEAST_PENALTY = 1e-9;

  /** The basis need only be rough, since it serves to precondition. */
  private static final double TOLERANCE = 1e-3;

  /** The components of every eigenvector that one task makes; they fit the second-level cache. */
  private static final int SLAB = 96;

  /** B and Bᵀ, in the panels that the kernels multiply by. */
  final float[][] forward;

  final float[][] backward;

  /** Σ z² over all rows, for each of the new coordinates. */
  final float[] squares;

  private final int width;

  /**
   * @param gram Σ z zᵀ over all rows, roughly; only its upper triangle is read
   * @param penalty the ridge on each entry of z
   */
  EigenBasis(double[][] gram, double[] penalty, FloatWorkers workers, RowKernels kernels) {
    width = gram.length;
    double[] scales = new double[width - 1];
    for (int j = 1; j < width; j++) {
      double ridge = Math.max(penalty[j], LEAST_PENALTY * gram[j][j]);
      scales[j - 1] = ridge > 0 ? 1 / Math.sqrt(ridge) : 1;
    }
    SymmetricEigen eigen =
        new SymmetricEigen(centredAndPenalised(gram, scales), TOLERANCE, kernels);
    float[][] vectors = vectors(eigen, workers);
    forward = new float[FloatKernels.padded(width) / WIDTH][width * WIDTH];
    backward = new float[forward.length][width * WIDTH];
    squares = new float[width];
    squares[0] = (float) gram[0][0];
    set(0, 0, 1);
    for (int c = 1; c < width; c++) {
      double unit = 1 / Math.sqrt(Math.max(1, eigen.values[c - 1]));
      squares[c] = (float) (1 - unit * unit);
      for (int j = 1; j < width; j++) {
        set(j, c, vectors[c - 1][j - 1] * scales[j - 1] * unit);
      }
    }
  }

  private static double[][] centredAndPenalised(double[][] gram, double[] scales) {
    double[][] matrix = new double[scales.length][scales.length];
    for (int a = 0; a < scales.length; a++) {
      double mean = gram[0][a + 1] / gram[0][0];
      for (int b = a; b < scales.length; b++) {
        matrix[a][b] = (gram[a + 1][b + 1] - mean * gram[0][b + 1]) * scales[a] * scales[b];
        matrix[b][a] = matrix[a][b];
      }
      matrix[a][a] += 1;
    }
    return matrix;
  }

  /** Row i is the eigenvector of value i. */
  private static float[][] vectors(SymmetricEigen eigen, FloatWorkers workers) {
    int size = eigen.values.length;
    float[][] vectors = new float[size][size];
    workers.run(
        (size + SLAB - 1) / SLAB,
        (kernels, task) -> {
          int from = task * SLAB;
          int length = Math.min(SLAB, size - from);
          float[][] slab = new float[size][FloatKernels.padded(length)];
          for (int j = 0; j < length; j++) {
            slab[from + j][j] = 1;
          }
          eigen.transform(new FloatRows(slab, kernels));
          for (int i = 0; i < size; i++) {
            System.arraycopy(slab[i], 0, vectors[i], from, length);
          }
        });
    return vectors;
  }

  private record FloatRows(float[][] rows, FloatKernels kernels) implements SymmetricEigen.Rows {
    @Override
    public void reflect(double[] u, int count) {
      float[] along = new float[rows[0].length];
      for (int j = 0; j < count; j++) {
        kernels.addScaled(rows[j], (float) u[j], along);
      }
      for (int j = 0; j < count; j++) {
        kernels.addScaled(along, (float) -u[j], rows[j]);
      }
    }

    @Override
    public void rotate(int i, double cosine, double sine) {
      kernels.rotate(rows[i], rows[i + 1], (float) cosine, (float) sine);
    }
  }

  private void set(int row, int column, double value) {
    forward[column / WIDTH][row * WIDTH + column % WIDTH] = (float) value;
    backward[row / WIDTH][column * WIDTH + row % WIDTH] = (float) value;
  }

  /** The diagonal of Bᵀ diag(penalty) B, which is all of it for a multiple of the first penalty. */
  float[] transform(double[] penalty) {
    float[] diagonal = new float[forward.length * WIDTH];
    Arrays.fill(diagonal, 1);
    for (int c = 0; c < width; c++) {
      float[] panel = forward[c / WIDTH];
      double sum = 0;
      for (int j = 0; j < width; j++) {
        double entry = panel[j * WIDTH + c % WIDTH];
        sum += entry * entry * penalty[j];
      }
      diagonal[c] = (float) Math.min(sum, 1e30);
    }
    return diagonal;
  }
}
