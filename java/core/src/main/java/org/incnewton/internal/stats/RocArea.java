package org.incnewton.internal.stats;

import java.util.Arrays;

/** The area under the ROC curve: the chance that a positive row outscores a negative one. */
public final class RocArea {
  /** It needs every score, so beyond this it is given up, and memory stays bounded. */
  private static final int MOST_ROWS = 1 << 22;

  private double[] scores = new double[64];

  /** Negative for a negative row. */
  private double[] weights = new double[64];

  private long rows;

  public void add(double score, boolean positive, double weight) {
    if (rows < MOST_ROWS) {
      int row = (int) rows;
      if (row == scores.length) {
        scores = Arrays.copyOf(scores, 2 * row);
        weights = Arrays.copyOf(weights, 2 * row);
      }
      scores[row] = score;
      weights[row] = positive ? weight : -weight;
    }
    rows++;
  }

  /** A tie counts half. NaN without rows of both kinds, or with too many rows. */
  public double area() {
    if (rows > MOST_ROWS) {
      return Double.NaN;
    }
    double[] sorted = Arrays.copyOf(scores, (int) rows);
    Arrays.sort(sorted);
    // Equal scores find the same place, so each place gathers the negative rows of one score.
    double[] negativeBelow = new double[sorted.length + 1];
    for (int row = 0; row < sorted.length; row++) {
      if (weights[row] < 0) {
        negativeBelow[Arrays.binarySearch(sorted, scores[row]) + 1] -= weights[row];
      }
    }
    for (int place = 0; place < sorted.length; place++) {
      negativeBelow[place + 1] += negativeBelow[place];
    }
    double positive = 0;
    double wins = 0;
    for (int row = 0; row < sorted.length; row++) {
      if (weights[row] > 0) {
        int place = Arrays.binarySearch(sorted, scores[row]);
        positive += weights[row];
        wins += weights[row] * (negativeBelow[place] + negativeBelow[place + 1]) / 2;
      }
    }
    return wins / (positive * negativeBelow[sorted.length]);
  }
}
