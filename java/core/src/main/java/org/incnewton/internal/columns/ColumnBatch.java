package org.incnewton.internal.columns;

import java.util.Arrays;
import org.incnewton.internal.cpu.kernel.RowKernels;

/**
 * One thread's products with a few columns of one output and one kind. Full columns go to the
 * kernels together, which then load the vector that they share only once.
 */
final class ColumnBatch {
  private static final int CAPACITY = 4;

  final RowKernels kernels;
  private final ScaledColumn[] columns = new ScaledColumn[CAPACITY];
  private final double[][] values = new double[CAPACITY][];
  private final float[][] stored = new float[CAPACITY][];
  private final double[][] numbers = new double[1][CAPACITY];
  private final double[][] target = new double[1][];
  private boolean dense = true;
  private boolean floats;
  int count;
  int output;

  ColumnBatch(RowKernels kernels) {
    this.kernels = kernels;
  }

  /** Whether this column must wait for the next batch. */
  boolean refuses(ScaledColumn column, int itsOutput) {
    return count == CAPACITY
        || (count > 0 && (itsOutput != output || floats != column instanceof FloatColumn));
  }

  void add(ScaledColumn column, int itsOutput, double coefficient) {
    output = itsOutput;
    floats = column instanceof FloatColumn;
    if (column instanceof DoubleColumn own) {
      dense &= own.isDense();
      values[count] = own.values();
    } else {
      stored[count] = ((FloatColumn) column).stored;
    }
    columns[count] = column;
    numbers[0][count++] = coefficient;
  }

  void clear() {
    count = 0;
    dense = true;
  }

  /**
   * Adds the columns times their coefficients to their output's margins, and clears the batch. What
   * their centres add to every row goes to that output's entry of {@code constants} instead.
   */
  void addTo(double[][] margins, double[] constants) {
    if (floats && count > 0) {
      for (int i = 0; i < count; i++) {
        FloatColumn column = (FloatColumn) columns[i];
        numbers[0][i] *= column.scale;
        constants[output] -= numbers[0][i] * column.center;
      }
      kernels.addGradient(stored, count, numbers[0], margins[output]);
    } else if (dense && count == CAPACITY) {
      target[0] = margins[output];
      kernels.addGradients(values, count, target[0].length, numbers, target);
    } else {
      for (int i = 0; i < count; i++) {
        columns[i].addTo(margins[output], numbers[0][i]);
      }
    }
    clear();
  }

  /**
   * Writes the columns' products with their output's slopes, as far as {@code into} has room.
   *
   * @param totals by output, the sum of its slopes; only columns of floats need it
   */
  void project(double[][] slopes, double[] totals, double[] into, int first) {
    int wanted = Math.min(count, into.length - first);
    Arrays.fill(numbers[0], 0);
    if (floats && wanted > 0) {
      kernels.addDots(stored, wanted, false, slopes[output], numbers[0]);
      for (int i = 0; i < wanted; i++) {
        FloatColumn column = (FloatColumn) columns[i];
        into[first + i] = (numbers[0][i] - column.center * totals[output]) * column.scale;
      }
    } else if (dense && wanted == CAPACITY) {
      kernels.addDots(values, count, false, slopes[output], numbers[0]);
      System.arraycopy(numbers[0], 0, into, first, count);
    } else {
      for (int i = 0; i < wanted; i++) {
        into[first + i] = columns[i].dot(slopes[output], kernels);
      }
    }
  }
}
