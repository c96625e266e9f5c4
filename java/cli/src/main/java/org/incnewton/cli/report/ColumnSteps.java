package org.incnewton.cli.report;

import org.incnewton.Dataset;
import org.incnewton.RowView;
import org.incnewton.cli.results.TextTable;

/**
 * A typical change in each column: from 0 to 1 where it holds nothing else, and otherwise one
 * standard deviation. A coefficient times its step is an effect, which is free of the column's
 * unit.
 */
final class ColumnSteps {
  /** Over the entries that rows store, by Welford's update. */
  private final double[] weights;

  private final double[] means;
  private final double[] squares;
  private final boolean[] measured;
  private double total;

  ColumnSteps(int columns) {
    weights = new double[columns];
    means = new double[columns];
    squares = new double[columns];
    measured = new boolean[columns];
  }

  void add(Dataset block) {
    RowView rows = RowView.of(block);
    for (int row = 0; row < block.rows(); row++) {
      double weight = rows.weight(row);
      if (weight > 0) {
        total += weight;
        rows.forEachEntry(row, (column, value) -> add(column, value, weight));
      }
    }
  }

  private void add(int column, double value, double weight) {
    double before = value - means[column];
    weights[column] += weight;
    means[column] += before * (weight / weights[column]);
    squares[column] += weight * before * (value - means[column]);
    measured[column] |= value != 0 && value != 1;
  }

  double of(int column) {
    if (!measured[column]) {
      return 1;
    }
    double stored = weights[column] / total;
    double mean = means[column];
    return Math.sqrt(squares[column] / total + mean * mean * stored * Math.max(0, 1 - stored));
  }

  /** Over all rows, with those that store no entry as 0. */
  double mean(int column) {
    return means[column] * weights[column] / total;
  }

  String describe(int column) {
    return measured[column] ? TextTable.number(of(column), 3) : "0 to 1";
  }
}
