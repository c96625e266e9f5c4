package org.incnewton.internal.selfcheck;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.incnewton.internal.spi.RowRange;

/** The inputs of the checks, which are the same each time. */
final class SeededNumbers {
  /** Enough to need several blocks of threads. */
  static final int ROWS = 300;

  private SeededNumbers() {}

  /** Some of this many rows, spread evenly over them. */
  static int[] sampleOf(int rows) {
    RowRange spread = RowRange.spread(0, Math.min(ROWS, rows), rows);
    return IntStream.range(0, spread.count()).map(spread::row).toArray();
  }

  static double[] select(double[] values, int[] rows) {
    return Arrays.stream(rows).mapToDouble(row -> values[row]).toArray();
  }

  static double[] vector(int length, long seed) {
    return new SplittableRandom(seed).doubles(length, -1, 1).toArray();
  }

  /** Moves each value by up to a share of itself. */
  static double[] nudge(double[] values, double share, long seed) {
    double[] moved = vector(values.length, seed);
    Arrays.setAll(moved, i -> values[i] * (1 + share * moved[i]));
    return moved;
  }

  static double[][] matrix(int rows, int columns) {
    return IntStream.range(0, rows).mapToObj(row -> vector(columns, row)).toArray(double[][]::new);
  }

  static double[] filled(int length, double value) {
    double[] vector = new double[length];
    Arrays.fill(vector, value);
    return vector;
  }
}
