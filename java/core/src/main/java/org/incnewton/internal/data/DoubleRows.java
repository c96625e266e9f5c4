package org.incnewton.internal.data;

import java.util.Arrays;

/** Dense rows of doubles, an array each, so that their total is not bound by 2³¹. */
public record DoubleRows(double[][] values, int columns) implements DenseRows {
  @Override
  public int rows() {
    return values.length;
  }

  @Override
  public double[] row(int row, double[] scratch) {
    return values[row];
  }

  @Override
  public void readColumns(int row, int first, int count, double[] into) {
    System.arraycopy(values[row], first, into, 0, count);
  }

  @Override
  public double entry(int row, int column) {
    return values[row][column];
  }

  @Override
  public Design select(int[] rows) {
    return new DoubleRows(
        Arrays.stream(rows).mapToObj(i -> values[i]).toArray(double[][]::new), columns);
  }
}
