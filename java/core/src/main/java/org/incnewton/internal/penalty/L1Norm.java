package org.incnewton.internal.penalty;

import org.incnewton.internal.Nullable;

/**
 * The lasso's Σ fⱼ |βⱼ|.
 *
 * @param factors null where all are 1, so that a million columns cost nothing
 */
public record L1Norm(int columns, @Nullable double[] factors) implements Norm {
  @Override
  public double factor(int column) {
    return factors == null ? 1 : factors[column];
  }

  @Override
  public double value(double[] point) {
    double sum = 0;
    for (int first = 1; first < point.length; first += columns + 1) {
      for (int j = 0; j < columns; j++) {
        sum += factor(j) * Math.abs(point[first + j]);
      }
    }
    return sum;
  }

  @Override
  public double dualNorm(double[] slopes) {
    double largest = 0;
    for (int first = 1; first < slopes.length; first += columns + 1) {
      for (int j = 0; j < columns; j++) {
        if (factor(j) > 0) {
          largest = Math.max(largest, Math.abs(slopes[first + j]) / factor(j));
        }
      }
    }
    return largest;
  }

  @Override
  public boolean isSeparable() {
    return true;
  }

  @Override
  public L1Norm select(int[] chosen) {
    return new L1Norm(chosen.length, Penalty.select(factors, chosen));
  }
}
