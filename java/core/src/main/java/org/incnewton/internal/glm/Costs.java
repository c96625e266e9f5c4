package org.incnewton.internal.glm;

import org.incnewton.internal.rows.RowCounts;
import org.incnewton.internal.rows.TrainingRows;
import org.incnewton.internal.spi.Precision;

/**
 * Counted work and memory, from which every choice is made: a clock would make results vary. The
 * unit is the time to stream one dense entry from memory.
 *
 * @param perRow the entries that a row stores, with its intercept
 * @param resident whether the rows are in memory
 */
public record Costs(
    double rows, double width, double outputs, double perRow, boolean dense, boolean resident) {
  /** Float32 flops in that time. */
  public static final double FLOPS = 80;

  public static final double SPARSE_ENTRY = 3;

  private static final double ROW_OVERHEAD = 20;
  private static final double SPARSE_UPDATE = 2.5;

  /** What a further class adds to a dense entry, which is by then in cache. */
  private static final double DENSE_CLASS = 0.15;

  /** The share of a device's memory that a fit may plan on. */
  private static final double USABLE_MEMORY = 0.8;

  /** Vectors as long as the unknowns that the default method and a back end keep, at the least. */
  private static final int VECTORS = 36;

  /** A pass over blocks that must be fetched, in passes over memory. */
  private static final double BLOCK_PASS = 8;

  public Costs(TrainingRows rows, int outputs) {
    this(rows.counts(), outputs, rows.resident().isPresent());
  }

  Costs(RowCounts counts, int outputs, boolean resident) {
    this(
        counts.rows(),
        counts.columns() + 1.0,
        outputs,
        counts.entries() / counts.total() + 1,
        counts.dense(),
        resident);
  }

  public double dimension() {
    return width * outputs;
  }

  public double pass() {
    double entry = dense ? 1 + DENSE_CLASS * (outputs - 1) : SPARSE_ENTRY * outputs;
    return rows * (perRow * entry + ROW_OVERHEAD * outputs) * (resident ? 1 : BLOCK_PASS);
  }

  /** A pass, the quasi-Newton vectors, and a solve with factors of this side. */
  public double step(double side, Precision precision) {
    return pass() + dimension() * (100 + side * 0.7 * relative(precision));
  }

  /** The terms of a whole Hessian: the rows, or for a multinomial model their pairs of classes. */
  public double wholeTerms() {
    return rows * Math.max(1, outputs * (outputs - 1) / 2);
  }

  /** Adding one term to a Hessian. */
  public double term(Precision precision) {
    double byRows = width * (width / FLOPS + 3) * relative(precision);
    return dense ? byRows : Math.min(byRows, SPARSE_UPDATE * perRow * (perRow + 8) / 2);
  }

  /** Factoring matrices of this side that together cover the unknowns. */
  public double factor(double side, Precision precision) {
    return dimension() * side * (1.3 * side / 3 / FLOPS + 1) * relative(precision);
  }

  private static double relative(Precision precision) {
    return (double) precision.bytes() / Float.BYTES;
  }

  /** Roughly the flops of a whole fit. */
  public double flops() {
    double terms = Math.min(30 * dimension(), wholeTerms());
    double refresh =
        terms * term(Precision.FLOAT32) + 3 * wholeTerms() + factor(dimension(), Precision.FLOAT32);
    double passes = 4 * rows * perRow * outputs;
    return 20 * passes + Math.min(3 * refresh * FLOPS, 500 * passes);
  }

  /** The bytes that any fit needs beside its data. */
  public double workingBytes() {
    return VECTORS * Double.BYTES * dimension() + (resident ? rows * (12 * outputs + 24) : 0);
  }

  /** The bytes left for curvature, beside the data or beside its share if it streams. */
  public double freeBytes(long memory) {
    double data = resident ? rows * perRow * (dense ? 8 : 12) : 0;
    return Math.max(memory / 8.0, USABLE_MEMORY * memory - data - workingBytes());
  }
}
