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
import org.incnewton.internal.spi.RowSample;
import org.incnewton.internal.vector.Vectors;

/**
 * Corrects the rows' slopes along a step. Vectors are in the user's coordinates.
 *
 * @param columns whether the step moves more than the intercepts
 */
record CorrectionPass(RowModel model, double[] point, double[] step, boolean columns)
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
    Sums sums = new Sums();
    while (blocks.hasNext()) {
      LabelledRows rows = blocks.next().rows();
      if (rows.rows() > 0) {
        sums.add(SampledRows.onHost(rows, null, model));
      }
    }
    return sums.totals();
  }

  Totals over(SampledRows rows) {
    Sums sums = new Sums();
    sums.add(rows);
    return sums.totals();
  }

  private final class Sums {
    private final double[] gradient = new double[point.length];
    private final double[] sizes = new double[columns ? model.width() : 1];
    private final RowDuals duals = SampledRows.newDuals(model);

    void add(SampledRows rows) {
      rows.sample()
          .addMultiples(
              columns ? new double[][] {point, step} : new double[][] {point},
              batch -> {
                rows.evaluate(batch, duals);
                correct(batch);
              },
              gradient,
              columns ? sizes : null);
    }

    /** A row's factors are the changes in its slopes, and its second factor is their size. */
    private void correct(RowSample.Batch batch) {
      if (columns) {
        SampledRows.copy(batch.margins[1], duals.changes, batch.count);
      }
      for (int k = 0; !columns && k < model.outputs(); k++) {
        Arrays.fill(duals.changes[k], step[k * model.width()]);
      }
      duals.weigh();
      duals.charge();
      SampledRows.copy(duals.changes, batch.factors, batch.count);
      double[] own = batch.secondFactors[0];
      Arrays.fill(own, 0);
      for (int k = 0; k < model.outputs(); k++) {
        for (int i = 0; i < batch.count; i++) {
          own[i] += duals.batch.weights[i] * Math.abs(duals.batch.slopes[k][i]);
          own[i] += Math.abs(duals.changes[k][i]);
        }
      }
      for (int i = 0; !columns && i < batch.count; i++) {
        sizes[0] += own[i];
      }
    }

    Totals totals() {
      return new Totals(gradient, sizes, duals.gap(), duals.squares());
    }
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
