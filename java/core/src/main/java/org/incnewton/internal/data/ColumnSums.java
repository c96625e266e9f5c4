package org.incnewton.internal.data;

import java.io.Serializable;

/** The running sums of each column's stored entries about an origin, as the kernels add to them. */
public class ColumnSums implements Serializable {
  private static final long serialVersionUID = 1;

  /** The first row; 0 where it stores nothing. */
  public final double[] origin;

  /** Σ (x − origin). It is not finite if the column holds a NaN or an infinity. */
  public final double[] sums;

  /** Σ (x − origin)². */
  public final double[] squares;

  /** The largest |x − origin|. */
  public final double[] extents;

  /** The rows that store the column. */
  public final long[] counts;

  public ColumnSums(double[] origin) {
    this.origin = origin;
    sums = new double[origin.length];
    squares = new double[origin.length];
    extents = new double[origin.length];
    counts = new long[origin.length];
  }

  public void add(int column, double value) {
    double difference = value - origin[column];
    sums[column] += difference;
    squares[column] += difference * difference;
    if (Math.abs(difference) > extents[column]) {
      extents[column] = Math.abs(difference);
    }
  }

  /** Adds so many entries of 1. */
  public void addOnes(int column, int entries) {
    double difference = 1 - origin[column];
    sums[column] += entries * difference;
    squares[column] += entries * difference * difference;
    if (Math.abs(difference) > extents[column]) {
      extents[column] = Math.abs(difference);
    }
    counts[column] += entries;
  }

  public void addCounted(int column, double value) {
    add(column, value);
    counts[column]++;
  }
}
