package org.incnewton.internal.columns;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;

/** A column whose entries are centred and scaled already, in float64. It may be sparse. */
final class DoubleColumn implements ScaledColumn {
  private final double[] values;

  /** Those that store it; null where all do. */
  private final @Nullable int[] rows;

  private @Nullable float[] rounded;

  DoubleColumn(double[] values, @Nullable int[] rows) {
    this.values = values;
    this.rows = rows;
  }

  double[] values() {
    return values;
  }

  boolean isDense() {
    return rows == null;
  }

  @Override
  public int entries() {
    return values.length;
  }

  @Override
  public float[] rounded() {
    float[] copy = rounded;
    if (copy == null) {
      copy = new float[values.length];
      for (int row = 0; row < copy.length; row++) {
        copy[row] = (float) values[row];
      }
      rounded = copy;
    }
    return copy;
  }

  @Override
  public void addRoundedTo(double[] vector, double multiplier) {
    if (rows != null) {
      addTo(vector, multiplier);
    } else {
      ScaledColumn.super.addRoundedTo(vector, multiplier);
    }
  }

  @Override
  public double dot(double[] vector, RowKernels kernels) {
    if (rows == null) {
      return kernels.dot(values, vector, values.length);
    }
    double sum = 0;
    for (int k = 0; k < rows.length; k++) {
      sum += values[k] * vector[rows[k]];
    }
    return sum;
  }

  @Override
  public void addTo(double[] vector, double multiplier) {
    if (rows == null) {
      ScalarRowKernels.addScaled(values, multiplier, vector, 0, values.length);
      return;
    }
    for (int k = 0; k < rows.length; k++) {
      vector[rows[k]] += multiplier * values[k];
    }
  }

  @Override
  public void addRows(int first, int count, double multiplier, double[] into) {
    if (rows == null) {
      for (int i = 0; i < count; i++) {
        into[i] += multiplier * values[first + i];
      }
      return;
    }
    int found = Arrays.binarySearch(rows, first);
    for (int k = found < 0 ? -found - 1 : found; k < rows.length && rows[k] < first + count; k++) {
      into[rows[k] - first] += multiplier * values[k];
    }
  }

  @Override
  public double absoluteDot(double[] vector) {
    double sum = 0;
    for (int k = 0; k < values.length; k++) {
      sum += Math.abs(values[k] * vector[rows == null ? k : rows[k]]);
    }
    return sum;
  }

  @Override
  public double weightedSquares(double[] weights) {
    double sum = 0;
    for (int k = 0; k < values.length; k++) {
      sum += values[k] * values[k] * weights[rows == null ? k : rows[k]];
    }
    return sum;
  }
}
