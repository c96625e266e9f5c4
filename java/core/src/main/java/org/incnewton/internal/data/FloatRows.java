package org.incnewton.internal.data;

import java.util.Arrays;

/** Dense rows of floats, an array each, so that their total is not bound by 2³¹. */
public record FloatRows(float[][] values, int columns) implements DenseRows {
  @Override
  public int rows() {
    return values.length;
  }

  @Override
  public double[] row(int row, double[] scratch) {
    float[] source = values[row];
    for (int j = 0; j < columns; j++) {
      scratch[j] = source[j];
    }
    return scratch;
  }

  @Override
  public void readColumns(int row, int first, int count, double[] into) {
    float[] source = values[row];
    for (int j = 0; j < count; j++) {
      into[j] = source[first + j];
    }
  }

  @Override
  public double entry(int row, int column) {
    return values[row][column];
  }

  @Override
  public Design select(int[] rows) {
    return new FloatRows(
        Arrays.stream(rows).mapToObj(i -> values[i]).toArray(float[][]::new), columns);
  }
}
