package org.incnewton.internal.cpu;

import org.incnewton.internal.data.SparseRows;
import org.incnewton.internal.data.SparseRows.Segment;
import org.incnewton.internal.spi.LossBatch;

/** Compressed sparse rows, read where they lie. */
final class SparseBatch extends RowBatch {
  private final SparseRows design;
  private final Segment[] all;
  private final int[] starts = new int[LossBatch.CAPACITY];
  private final int[] ends = new int[LossBatch.CAPACITY];

  SparseBatch(SparseRows design) {
    super(design);
    this.design = design;
    all = design.segments().toArray(new Segment[0]);
  }

  @Override
  void moveTo(RowList block, int from, int to) {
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
  void addMargins(double[][] coefficients, double[][] margins) {
    for (int k = 0; k < coefficients.length; k++) {
      for (int i = 0; i < count; i++) {
        margins[k][i] += dot(segment(i), starts[i], ends[i], coefficients[k]);
      }
    }
  }

  private static double dot(Segment segment, int from, int to, double[] vector) {
    int[] columns = segment.indices();
    double[] entries = segment.values();
    double sum = 0;
    for (int at = from; at < to; at++) {
      sum += entries[at] * vector[columns[at]];
    }
    return sum;
  }

  @Override
  void addGradients(double[][] slopes, double[][] gradients) {
    for (int k = 0; k < gradients.length; k++) {
      for (int i = 0; i < count; i++) {
        addScaled(segment(i), starts[i], ends[i], slopes[k][i], gradients[k]);
      }
    }
  }

  private static void addScaled(Segment segment, int from, int to, double slope, double[] vector) {
    int[] columns = segment.indices();
    double[] entries = segment.values();
    for (int at = from; at < to; at++) {
      vector[columns[at]] += slope * entries[at];
    }
  }

  @Override
  void addMoments(ColumnMoments moments) {
    for (int i = 0; i < count; i++) {
      Segment segment = segment(i);
      for (int at = starts[i]; at < ends[i]; at++) {
        moments.addCounted(segment.indices()[at], segment.values()[at]);
      }
    }
  }

  @Override
  void storeNorms(double[] centers, double[] scales, float[] norms) {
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
