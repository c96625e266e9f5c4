package org.incnewton.internal.proof;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.RowDuals;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.vector.Vectors;

/**
 * Corrects the rows' slopes along a step. Vectors are in the user's coordinates.
 *
 * @param columns whether the step moves more than the intercepts
 * @param most the rows to take of each block
 */
record CorrectionPass(RowModel model, double[] point, double[] step, boolean columns, int most)
    implements Pass<CorrectionPass.Totals> {
  /**
   * Sums over the rows.
   *
   * @param gradient the change in it
   * @param sizes Σ |slope × x| by position in an output's run, with the outputs together; only the
   *     intercept's where the step moves no column
   */
  record Totals(double[] gradient, double[] sizes, double gap, double squares)
      implements Serializable {}

  @Override
  public Totals over(Iterator<Block> blocks, Backend backend) {
    double[] gradient = new double[point.length];
    double[] sizes = new double[columns ? model.width() : 1];
    RowDuals duals = new RowDuals(model.loss(), model.outputs(), RowWalk.kernels());
    while (blocks.hasNext()) {
      LabelledRows rows = blocks.next().rows();
      if (rows.rows() > 0) {
        add(rows, duals, gradient, sizes);
      }
    }
    return new Totals(gradient, sizes, duals.gap(), duals.squares());
  }

  private void add(LabelledRows rows, RowDuals duals, double[] gradient, double[] sizes) {
    RowWalk walk = new RowWalk(rows, most, model, point);
    RowWalk along = columns ? new RowWalk(rows, most, model, step) : null;
    while (walk.advance()) {
      walk.evaluate(duals);
      if (along != null && along.advance()) {
        along.margins(duals.changes);
      }
      for (int k = 0; along == null && k < model.outputs(); k++) {
        Arrays.fill(duals.changes[k], step[k * model.width()]);
      }
      duals.weigh();
      duals.charge();
      for (int i = 0; i < walk.batch.count; i++) {
        double size = 0;
        for (int k = 0; k < model.outputs(); k++) {
          gradient[k * model.width()] += duals.changes[k][i];
          size += duals.batch.weights[i] * Math.abs(duals.batch.slopes[k][i]);
          size += Math.abs(duals.changes[k][i]);
        }
        sizes[0] += size;
        for (int e = columns ? walk.batch.read(walk.row(i)) - 1 : -1; e >= 0; e--) {
          sizes[1 + walk.batch.indices[e]] += size * Math.abs(walk.batch.values[e]);
        }
      }
      walk.project(duals.changes, gradient);
    }
    walk.addProjections(gradient);
  }

  @Override
  public Totals merge(Totals earlier, Totals later) {
    Vectors.combine(earlier.gradient, 1, later.gradient, earlier.gradient);
    Vectors.combine(earlier.sizes, 1, later.sizes, earlier.sizes);
    return new Totals(
        earlier.gradient, earlier.sizes, earlier.gap + later.gap, earlier.squares + later.squares);
  }

  @Override
  public long bytes() {
    return 2L * Double.BYTES * point.length;
  }
}
