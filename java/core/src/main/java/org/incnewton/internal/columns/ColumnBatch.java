package org.incnewton.internal.columns;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.RowKernels;

/**
 * One thread's products with a few columns of one output. Full columns go to the kernels together,
 * which then load the vector that they share only once.
 */
final class ColumnBatch {
  private static final int CAPACITY = 4;

  final RowKernels kernels;
  private final ScaledColumn[] columns = new ScaledColumn[CAPACITY];
  private final double[][] values = new double[CAPACITY][];
  private final double[][] numbers = new double[1][CAPACITY];
  private final double[][] target = new double[1][];
  private boolean dense = true;
  int count;
  int output;

  ColumnBatch(RowKernels kernels) {
    this.kernels = kernels;
  }

  /** Whether a column of this output must wait for the next batch. */
  boolean refuses(int nextOutput) {
    return count == CAPACITY || (count > 0 && nextOutput != output);
  }

  void add(ScaledColumn column, int itsOutput, double coefficient) {
    output = itsOutput;
    dense &= column.isDense();
    columns[count] = column;
    values[count] = column.values();
    numbers[0][count++] = coefficient;
  }

  void clear() {
    count = 0;
    dense = true;
  }

  /** Adds the columns times their coefficients to their output's margins, and clears the batch. */
  void addTo(double[][] margins) {
    if (dense && count == CAPACITY) {
      target[0] = margins[output];
      kernels.addGradients(values, count, target[0].length, numbers, target);
    } else {
      for (int i = 0; i < count; i++) {
        columns[i].addTo(margins[output], numbers[0][i]);
      }
    }
    clear();
  }

  /** Writes the columns' products with their output's slopes, as far as {@code into} has room. */
  void project(double[][] slopes, double[] into, int first) {
    int wanted = Math.min(count, into.length - first);
    if (dense && wanted == CAPACITY) {
      Arrays.fill(numbers[0], 0);
      kernels.addDots(values, count, false, slopes[output], numbers[0]);
      System.arraycopy(numbers[0], 0, into, first, count);
    } else {
      for (int i = 0; i < wanted; i++) {
        into[first + i] = columns[i].dot(slopes[output], kernels);
      }
    }
  }
}
