package org.incnewton.internal.survival;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Harrell's C: of the pairs of a row with an event and a row that lives through that time, the
 * share in which the first has the higher risk. Equal risks count half, and a pair's weight is the
 * product of its rows'.
 */
final class Concordance {
  private Concordance() {}

  /** The scores rise with the risk. It is NaN if no pair can be compared. */
  static double of(EventTimes times, double[] weights, double[] scores) {
    double agreeing = 0;
    double pairs = 0;
    double[] sorted = Arrays.stream(scores).map(score -> score + 0.0).sorted().toArray();
    int[] ranks =
        Arrays.stream(scores).mapToInt(score -> Arrays.binarySearch(sorted, score + 0.0)).toArray();
    RankedWeights surviving = new RankedWeights(ranks.length);
    int[] entering = rowsBy(times, row -> times.from[row]);
    int[] leaving = rowsBy(times, times::survivesTo);
    int entered = 0;
    for (int left = 0, end; left < leaving.length; left = end) {
      int t = times.survivesTo(leaving[left]);
      for (; entered < entering.length && times.from[entering[entered]] <= t; entered++) {
        surviving.add(ranks[entering[entered]], weights[entering[entered]], 1);
      }
      for (end = left; end < leaving.length && times.survivesTo(leaving[end]) == t; end++) {
        surviving.add(ranks[leaving[end]], weights[leaving[end]], -1);
      }
      for (int at = left; at < end; at++) {
        int row = leaving[at];
        if (times.eventOf(row) >= 0) {
          agreeing +=
              weights[row] * (surviving.below(ranks[row]) + surviving.below(ranks[row] + 1)) / 2;
          pairs += weights[row] * surviving.below(ranks.length);
        }
      }
    }
    return agreeing / pairs;
  }

  private static int[] rowsBy(EventTimes times, IntUnaryOperator key) {
    return IntStream.range(0, times.rows())
        .mapToLong(row -> (long) key.applyAsInt(row) << Integer.SIZE | row)
        .sorted()
        .mapToInt(packed -> (int) packed)
        .toArray();
  }

  /** A Fenwick tree of weights by rank. */
  private static final class RankedWeights {
    private final double[] weights;

    /** An entry that is empty again is set to 0, so that it keeps no rounding. */
    private final int[] counts;

    RankedWeights(int ranks) {
      weights = new double[ranks + 1];
      counts = new int[ranks + 1];
    }

    void add(int rank, double weight, int sign) {
      for (int at = rank + 1; at < weights.length; at += at & -at) {
        counts[at] += sign;
        weights[at] = counts[at] == 0 ? 0 : weights[at] + sign * weight;
      }
    }

    double below(int rank) {
      double sum = 0;
      for (int at = rank; at > 0; at -= at & -at) {
        sum += weights[at];
      }
      return sum;
    }
  }
}
