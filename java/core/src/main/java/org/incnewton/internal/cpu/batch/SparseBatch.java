package org.incnewton.internal.cpu.batch;

import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.data.SparseRows;
import org.incnewton.internal.data.SparseRows.Segment;
import org.incnewton.internal.spi.LossBatch;

/** Compressed sparse rows, read where they lie. */
class SparseBatch extends RowBatch {
  private static final int BATCH_ENTRIES = 4096;

  private final SparseRows design;
  private final int capacity;
  private final Segment[] all;
  private final int[] starts = new int[LossBatch.CAPACITY];
  private final int[] ends = new int[LossBatch.CAPACITY];

  /**
   * By output, each column's coefficient and then its gradient. With many columns nearly every
   * entry misses the cache; this way the line that its margin fetches serves its gradient too.
   */
  private double[][] pairs = new double[0][];

  SparseBatch(SparseRows design, RowKernels kernels) {
    super(design, kernels);
    this.design = design;
    long fitting = BATCH_ENTRIES / (design.entries() / Math.max(1, design.rows()) + 1);
    capacity = (int) Math.max(8, Math.min(LossBatch.CAPACITY, fitting & -8));
    all = design.segments().toArray(new Segment[0]);
  }

  @Override
  public void moveTo(RowList block, int from, int to) {
    super.moveTo(block, from, to);
    for (int i = 0; i < count; i++) {
      int[] rowStarts = segment(i).starts();
      int place = design.placeOf(rows[i]);
      starts[i] = rowStarts[place];
      ends[i] = rowStarts[place + 1];
    }
  }

  private Segment segment(int i) {
    return all[rows[i] >>> design.shift()];
  }

  @Override
  public int capacity() {
    return capacity;
  }

  @Override
  public void begin(double[][] coefficients, double[][] gradients) {
    if (pairs.length == 0) {
      pairs = new double[coefficients.length][2 * (design.columns() + 1)];
    }
    for (int k = 0; k < pairs.length; k++) {
      double[] pair = pairs[k];
      double[] vector = coefficients[k];
      for (int j = 0; j < vector.length; j++) {
        pair[2 * j] = vector[j];
        pair[2 * j + 1] = 0;
      }
      gradients[k][vector.length] = 0;
    }
  }

  @Override
  public void end(double[][] gradients) {
    for (int k = 0; k < pairs.length; k++) {
      double[] pair = pairs[k];
      double[] gradient = gradients[k];
      for (int j = 0; j < design.columns(); j++) {
        gradient[j] = pair[2 * j + 1];
      }
    }
  }

  @Override
  public double[] scratch() {
    return pairs.length == 0 ? super.scratch() : pairs[0];
  }

  @Override
  public void freeScratch() {
    pairs = new double[0][];
  }

  @Override
  public void addMargins(double[][] coefficients, double[][] margins) {
    for (int k = 0; k < pairs.length; k++) {
      for (int i = 0; i < count; i++) {
        margins[k][i] += dot(segment(i), starts[i], ends[i], pairs[k]);
      }
    }
  }

  private static double dot(Segment segment, int from, int to, double[] pair) {
    int[] columns = segment.indices();
    double[] entries = segment.values();
    double sum = 0;
    for (int at = from; at < to; at++) {
      sum += entries[at] * pair[2 * columns[at]];
    }
    return sum;
  }

  @Override
  public void addGradients(double[][] slopes, double[][] gradients) {
    for (int k = 0; k < pairs.length; k++) {
      for (int i = 0; i < count; i++) {
        addScaled(segment(i), starts[i], ends[i], slopes[k][i], pairs[k]);
      }
    }
  }

  private static void addScaled(Segment segment, int from, int to, double slope, double[] pair) {
    int[] columns = segment.indices();
    double[] entries = segment.values();
    for (int at = from; at < to; at++) {
      pair[2 * columns[at] + 1] += slope * entries[at];
    }
  }

  @Override
  public void addMoments(ColumnSums moments) {
    for (int i = 0; i < count; i++) {
      Segment segment = segment(i);
      for (int at = starts[i]; at < ends[i]; at++) {
        moments.addCounted(segment.indices()[at], segment.values()[at]);
      }
    }
  }

  @Override
  public void storeNorms(double[] centers, double[] scales, float[] norms) {
    for (int i = 0; i < count; i++) {
      Segment segment = segment(i);
      double sum = 1;
      for (int at = starts[i]; at < ends[i]; at++) {
        int j = segment.indices()[at];
        double z = (segment.values()[at] - centers[j]) * scales[j];
        sum += z * z;
      }
      norms[rows[i]] = (float) sum;
    }
  }
}
