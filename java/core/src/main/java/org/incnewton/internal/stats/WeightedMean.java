package org.incnewton.internal.stats;

/** The running mean of weighted values, and their spread by Welford's updates. */
public final class WeightedMean {
  private double weight;
  private double sum;
  private double center;
  private double squares;

  /** The weight is above 0. */
  public void add(double value, double itsWeight) {
    weight += itsWeight;
    sum += itsWeight * value;
    double before = value - center;
    center += before * itsWeight / weight;
    squares += itsWeight * before * (value - center);
  }

  /** NaN without values, as the other figures are. */
  public double mean() {
    return sum / weight;
  }

  /** With the total weight as its divisor. */
  public double variance() {
    return squares / weight;
  }

  /** Of the mean, where the values came from so many independent rows. */
  public double standardError(long rows) {
    return Math.sqrt(variance() / (rows - 1));
  }
}
