package org.incnewton.internal.proof;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.pass.CpuRowSample;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.RowDuals;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.spi.RowSample;

/** A back end's sample of some rows, beside the labels, weights and offsets of them all. */
record SampledRows(LabelledRows all, RowSample sample) {
  /** For rows that no back end holds. With null it takes them all. */
  static SampledRows onHost(LabelledRows all, @Nullable int[] rows, RowModel model) {
    return new SampledRows(all, new CpuRowSample(model.on(all), rows, Kernels.BEST.rows().get()));
  }

  static RowDuals newDuals(RowModel model) {
    return new RowDuals(model.loss(), model.outputs(), Kernels.BEST.rows().get());
  }

  /** Evaluates a batch's losses under its first point. */
  void evaluate(RowSample.Batch batch, RowDuals duals) {
    duals.batch.count = batch.count;
    copy(batch.margins[0], duals.batch.margins, batch.count);
    for (int i = 0; i < batch.count; i++) {
      duals.batch.labels[i] = all.labels()[batch.rows[i]];
      duals.batch.weights[i] = all.weight(batch.rows[i]);
      duals.batch.margins[0][i] += all.offset(batch.rows[i]);
    }
    duals.evaluate();
  }

  static void copy(double[][] from, double[][] to, int count) {
    for (int k = 0; k < from.length; k++) {
      System.arraycopy(from[k], 0, to[k], 0, count);
    }
  }
}
