package org.incnewton.internal.proof;

import java.util.Arrays;
import java.util.Iterator;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.RowDuals;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowCurvature;
import org.incnewton.internal.vector.Vectors;

/**
 * The upper triangle of the rows' true Hessian, on some coordinates.
 *
 * @param face in rising order
 * @param most the rows to take of each block
 */
record FaceCurvature(RowModel model, double[] point, int[] face, int most)
    implements Pass<double[][]> {
  /** From this size on, dense rows repay the back end's matrix products. */
  static final int LEAST_FOR_PRODUCTS = 32;

  @Override
  public double[][] over(Iterator<Block> blocks, Backend backend) {
    double[][] matrix = new double[face.length][face.length];
    while (blocks.hasNext()) {
      LabelledRows rows = blocks.next().rows();
      if (rows.rows() == 0) {
        continue;
      }
      RowWalk walk = new RowWalk(rows, most, model, point);
      RowDuals duals = new RowDuals(model.loss(), model.outputs(), walk.batch.kernels);
      if (model.outputs() == 1
          && rows.design() instanceof DenseRows
          && face.length >= LEAST_FOR_PRODUCTS) {
        merge(matrix, byProducts(walk, duals, backend));
      } else {
        addByEntries(walk, duals, matrix);
      }
    }
    for (int a = 0; a < face.length; a++) {
      for (int b = 0; b < a; b++) {
        matrix[b][a] += matrix[a][b];
        matrix[a][b] = 0;
      }
    }
    return matrix;
  }

  private double[][] byProducts(RowWalk walk, RowDuals duals, Backend backend) {
    double[] z = new double[model.width()];
    double[][] roots = new double[walk.batch.capacity()][face.length];
    try (Curvature sum = backend.curvature(face.length, Precision.FLOAT64)) {
      while (walk.advance()) {
        walk.evaluate(duals);
        for (int i = 0; i < walk.batch.count; i++) {
          standardize(walk, i, Math.sqrt(duals.batch.weights[i] * duals.batch.curvatures[0][i]), z);
          for (int a = 0; a < face.length; a++) {
            roots[i][a] = z[face[a]];
          }
        }
        sum.addRows(roots, walk.batch.count);
      }
      return sum.readHessian();
    }
  }

  private void standardize(RowWalk walk, int place, double multiplier, double[] into) {
    walk.batch.standardize(
        walk.row(place), model.scaling().centers(), model.scaling().scales(), multiplier, into);
  }

  /** Adds each product on one side of the diagonal or the other. */
  private void addByEntries(RowWalk walk, RowDuals duals, double[][] matrix) {
    int width = model.width();
    RowCurvature form = model.loss().curvatureForm();
    boolean columns = Arrays.stream(face).anyMatch(at -> at % width > 0);
    // The places in the face that share a position in an output's run form a list.
    int[] firsts = new int[columns ? width : 1];
    int[] nexts = new int[face.length];
    int[] classes = new int[face.length];
    Arrays.fill(firsts, -1);
    for (int a = 0; a < face.length; a++) {
      nexts[a] = firsts[face[a] % width];
      firsts[face[a] % width] = a;
      classes[a] = face[a] / width;
    }
    double[] centers = model.scaling().centers();
    double[] scales = model.scaling().scales();
    int[] stored = new int[face.length];
    double[] z = new double[face.length];
    double[] scaled = new double[face.length];
    while (walk.advance()) {
      walk.evaluate(duals);
      double[][] curvatures = duals.batch.curvatures;
      for (int i = 0; i < walk.batch.count; i++) {
        int count = 0;
        for (int e = -1, entries = columns ? walk.batch.read(walk.row(i)) : 0; e < entries; e++) {
          int j = e < 0 ? -1 : walk.batch.indices[e];
          double entry = e < 0 ? 1 : (walk.batch.values[e] - centers[j]) * scales[j];
          for (int a = firsts[1 + j]; a >= 0; a = nexts[a]) {
            stored[count] = a;
            z[count] = entry;
            scaled[count] = curvatures[classes[a]][i] * entry;
            count += scaled[count] != 0 ? 1 : 0;
          }
        }
        for (int s = 0; s < count; s++) {
          double[] line = matrix[stored[s]];
          int output = classes[stored[s]];
          // Only a softmax has entries between outputs, and one output has no such pairs.
          double own = duals.batch.weights[i] * z[s] * form.diagonal(duals.batch, output, i);
          double other = -duals.batch.weights[i] * scaled[s];
          for (int t = s; t < count; t++) {
            line[stored[t]] += classes[stored[t]] == output ? own * z[t] : other * scaled[t];
          }
        }
      }
    }
  }

  @Override
  public double[][] merge(double[][] earlier, double[][] later) {
    for (int a = 0; a < earlier.length; a++) {
      Vectors.combine(earlier[a], 1, later[a], earlier[a]);
    }
    return earlier;
  }

  @Override
  public long bytes() {
    return (long) Double.BYTES * face.length * face.length;
  }
}
