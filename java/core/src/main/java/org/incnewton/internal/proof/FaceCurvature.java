package org.incnewton.internal.proof;

import java.util.Iterator;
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
 */
record FaceCurvature(RowModel model, double[] point, int[] face) implements Pass<double[][]> {
  @Override
  public double[][] over(Iterator<Block> blocks, Backend backend) {
    try (Curvature sum = backend.curvature(face.length, Precision.FLOAT64)) {
      while (blocks.hasNext()) {
        LabelledRows rows = blocks.next().rows();
        if (rows.rows() > 0) {
          add(SampledRows.onHost(rows, null, model), sum);
        }
      }
      return sum.readHessian();
    }
  }

  void add(SampledRows rows, Curvature matrix) {
    RowCurvature form = model.loss().curvatureForm();
    RowDuals duals = SampledRows.newDuals(model);
    rows.sample()
        .addCurvature(
            point,
            batch -> {
              rows.evaluate(batch, duals);
              for (int k = 0; k < model.outputs(); k++) {
                for (int i = 0; i < batch.count; i++) {
                  double weight = duals.batch.weights[i];
                  double own = Math.max(0, form.diagonal(duals.batch, k, i));
                  batch.factors[k][i] = Math.sqrt(weight * own);
                  batch.secondFactors[k][i] =
                      form.couplesOutputs() ? Math.sqrt(weight) * duals.batch.curvatures[k][i] : 0;
                }
              }
            },
            face,
            matrix);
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
