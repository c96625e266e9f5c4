package org.incnewton.internal.separation;

import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.rows.ScaledRows;
import org.incnewton.internal.spi.CoupledLoss;
import org.incnewton.internal.vector.Vectors;

/**
 * What a loss that compares rows demands of a direction of recession: that the first of each of its
 * pairs gains at least as much as the second. The pairs are too many to list, so the loss names
 * those that a direction fails by most. Directions are in scaled coordinates.
 */
final class PairDemands {
  private final CoupledLoss loss;
  private final ScaledRows scaled;
  private final int rows;
  private final double[] row;
  private final double[] sum;

  private record Pair(int higher, int lower, double shortfall) {}

  PairDemands(RowModel model, LabelledRows data) {
    // Weights and offsets change no demand, and could hide one in the sum.
    double[] ones = DoubleStream.generate(() -> 1).limit(data.rows()).toArray();
    loss = model.loss().coupled(data.withWeights(ones).withOffsets(new double[ones.length]));
    scaled =
        new ScaledRows(data.design(), model.scaling(), IntStream.range(0, model.width()).toArray());
    rows = data.rows();
    row = new double[model.width()];
    // Minus the gradient is a sum of all the demands, each with a positive weight.
    sum = new double[row.length];
    double[][] slopes = new double[1][rows];
    loss.evaluate(slopes, slopes);
    for (int i = 0; i < rows; i++) {
      scaled.read(i, row);
      Vectors.combine(sum, -slopes[0][i], row, sum);
    }
  }

  RowDemands.Findings of(double[] direction) {
    RowDemands.Findings findings = new RowDemands.Findings(sum.length);
    Vectors.copy(sum, findings.sum);
    double[] change = new double[rows];
    for (int i = 0; i < rows; i++) {
      scaled.read(i, row);
      change[i] = Vectors.dot(row, direction);
    }
    for (double[] demand : leastFavoured(change)) {
      double cosine = Vectors.dot(demand, direction);
      if (cosine < -ConeProjection.TIE) {
        findings.failed.add(new RowDemands.Failed(demand, cosine));
      }
    }
    if (findings.failed.isEmpty()) {
      Vectors.scale(change, -1);
      for (double[] demand : leastFavoured(change)) {
        findings.gain = Math.max(findings.gain, Vectors.dot(demand, direction));
      }
    }
    return findings;
  }

  /** The demands that a change in the margins fails by most, as unit vectors. */
  private List<double[]> leastFavoured(double[] change) {
    PriorityQueue<Pair> worst = new PriorityQueue<>(Comparator.comparingDouble(Pair::shortfall));
    loss.forEachRival(
        change,
        (higher, lower) -> {
          if (change[lower] > change[higher]) {
            worst.add(new Pair(higher, lower, change[lower] - change[higher]));
          }
          if (worst.size() > RowDemands.KEPT_PER_UNKNOWN * row.length) {
            worst.remove();
          }
        });
    return worst.stream().map(this::demandOf).toList();
  }

  private double[] demandOf(Pair pair) {
    double[] demand = new double[row.length];
    scaled.read(pair.higher, demand);
    scaled.read(pair.lower, row);
    Vectors.combine(demand, -1, row, demand);
    Vectors.scale(demand, 1 / Math.sqrt(Vectors.dot(demand, demand)));
    return demand;
  }
}
