package org.incnewton.internal.cpu.batch;

import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.spi.LossBatch;

/** Dense rows. Floats are widened as they are fetched, unless a subclass does better. */
public class DenseBatch extends RowBatch {
  /** One output is bound by memory: a long run keeps the prefetcher going, and still fits cache. */
  private static final int STREAMED_ENTRIES = 32_768;

  /** Several outputs are bound by arithmetic, and want their rows nearer the core. */
  private static final int REUSED_ENTRIES = 4096;

  /** From so many classes on, a whole tile of them is multiplied at once. */
  private static final int LEAST_TILED_CLASSES = RowKernels.PANEL_LINES;

  private final DenseRows design;
  final int columns;
  final double[][] batch;
  private double[][] squares = new double[0][];
  private final ReadingOrder order = new ReadingOrder();
  private final double[] unused = new double[LossBatch.CAPACITY];

  DenseBatch(DenseRows design, RowKernels kernels, int capacity) {
    super(design, kernels);
    this.design = design;
    columns = design.columns();
    batch = new double[capacity][design instanceof FloatRows ? columns : 0];
  }

  static DenseBatch of(DenseRows design, RowKernels kernels, int outputs) {
    if (outputs >= LEAST_TILED_CLASSES) {
      return new ClassBatch(design, kernels, outputs);
    }
    int entries = outputs == 1 ? STREAMED_ENTRIES : REUSED_ENTRIES;
    int fitting = entries / (design.columns() + 1) & -8;
    int capacity = Math.max(8, Math.min(LossBatch.CAPACITY, fitting));
    return outputs == 1 && design instanceof FloatRows floats
        ? new FloatBatch(floats, kernels, capacity)
        : new DenseBatch(design, kernels, capacity);
  }

  @Override
  public final int capacity() {
    return batch.length;
  }

  @Override
  public void moveTo(RowList block, int from, int to) {
    super.moveTo(block, from, to);
    fetchRows();
  }

  /** The batch's rows in float64. */
  double[][] doubles() {
    return batch;
  }

  void fetchRows() {
    for (int i = 0; i < count; i++) {
      batch[i] = fetch(rows[i], batch[i]);
    }
  }

  private double[] fetch(int row, double[] scratch) {
    if (design instanceof FloatRows floats) {
      kernels.widen(floats.values()[row], scratch);
      return scratch;
    }
    return design.row(row, scratch);
  }

  @Override
  public void addMargins(double[][] coefficients, double[][] margins) {
    if (coefficients.length == 1) {
      addDots(coefficients[0], margins[0]);
    } else {
      kernels.addMargins(batch, count, columns, coefficients, margins);
    }
  }

  private void addDots(double[] vector, double[] into) {
    addDots(order.start(), vector, into);
    order.finish(count);
  }

  void addDots(boolean backward, double[] vector, double[] into) {
    kernels.addDots(batch, count, backward, vector, into);
  }

  @Override
  public void addGradients(double[][] slopes, double[][] gradients) {
    kernels.addGradients(batch, count, columns, slopes, gradients);
  }

  /** Replaces each entry of the batch, not of the data, by z². */
  public void square(double[] centers, double[] scales) {
    if (squares.length == 0) {
      squares = design instanceof FloatRows ? batch : new double[batch.length][columns];
    }
    for (int i = 0; i < count; i++) {
      square(doubles()[i], centers, scales, squares[i]);
      batch[i] = squares[i];
    }
  }

  private static void square(double[] row, double[] centers, double[] scales, double[] into) {
    for (int j = 0; j < into.length; j++) {
      double z = (row[j] - centers[j]) * scales[j];
      into[j] = z * z;
    }
  }

  @Override
  public void addMoments(ColumnSums moments) {
    // The sums have a fixed order, so a product that needs none brings the rows into cache.
    addDots(moments.origin, unused);
    kernels.addMoments(doubles(), count, moments);
  }

  @Override
  public void storeNorms(double[] centers, double[] scales, float[] norms) {
    for (int i = 0; i < count; i++) {
      norms[rows[i]] = (float) (1 + kernels.squaredNorm(doubles()[i], centers, scales));
    }
  }

  @Override
  public void standardize(
      int row, double[] centers, double[] scales, double multiplier, double[] into) {
    into[0] = multiplier;
    kernels.standardize(fetch(row, values), centers, scales, multiplier, into);
  }
}
