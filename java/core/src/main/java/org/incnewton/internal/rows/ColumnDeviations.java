package org.incnewton.internal.rows;

import java.util.Iterator;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.Backend;

/**
 * Each column's weighted standard deviation, with the divisor Σ w. Welford's updates keep their
 * digits beside a large mean, and leave a constant column at exactly 0.
 */
public final class ColumnDeviations implements Pass<double[][]> {
  private static final long serialVersionUID = 1;

  /** A column that varies by less than this share of its size varies by rounding alone. */
  public static final double ROUNDING = 0x1p-50;

  private final int columns;

  private ColumnDeviations(int columns) {
    this.columns = columns;
  }

  /** Takes a pass. */
  public static double[] of(TrainingRows rows) {
    int columns = rows.counts().columns();
    double[][] sums = rows.source().runOnHost(new ColumnDeviations(columns));
    double weight = sums[0][columns];
    double[] deviations = new double[columns];
    for (int j = 0; j < columns; j++) {
      // The rows that do not store the column hold 0.
      add(sums, j, weight - sums[0][j], 0, 0);
      double deviation = Math.sqrt(sums[2][j] / weight);
      deviations[j] = deviation > ROUNDING * Math.abs(sums[1][j]) ? deviation : 0;
    }
    return deviations;
  }

  /** The weights, means and squared deviations of each column, and last of the rows themselves. */
  @Override
  public double[][] over(Iterator<Block> blocks, Backend backend) {
    double[][] sums = new double[3][columns + 1];
    while (blocks.hasNext()) {
      LabelledRows rows = blocks.next().rows();
      int[] indices = new int[rows.design().longestRow()];
      double[] values = new double[indices.length];
      for (int row = 0; row < rows.rows(); row++) {
        sums[0][columns] += rows.weight(row);
        for (int k = rows.design().readRow(row, indices, values) - 1; k >= 0; k--) {
          add(sums, indices[k], rows.weight(row), values[k], 0);
        }
      }
    }
    return sums;
  }

  private static void add(double[][] sums, int j, double weight, double mean, double squares) {
    if (weight > 0) {
      double share = weight / (sums[0][j] + weight);
      double difference = mean - sums[1][j];
      sums[2][j] += squares + difference * share * sums[0][j] * difference;
      sums[1][j] += difference * share;
      sums[0][j] += weight;
    }
  }

  @Override
  public double[][] merge(double[][] earlier, double[][] later) {
    for (int j = 0; j <= columns; j++) {
      add(earlier, j, later[0][j], later[1][j], later[2][j]);
    }
    return earlier;
  }

  @Override
  public long bytes() {
    return 3L * Double.BYTES * columns;
  }
}
