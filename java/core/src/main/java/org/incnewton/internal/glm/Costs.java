package org.incnewton.internal.glm;

import org.incnewton.internal.Workload;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.rows.RowCounts;
import org.incnewton.internal.rows.TrainingRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.WorkRates;

/**
 * Counted work and memory, from which every choice is made: a clock would make results vary. The
 * unit is the time to stream one dense float64 entry from memory.
 *
 * @param perRow the entries that a row stores, with its intercept
 * @param resident whether the rows are in memory
 * @param entryBytes what one stored entry takes
 */
public record Costs(
    double rows,
    double width,
    double outputs,
    double perRow,
    boolean dense,
    boolean resident,
    int entryBytes,
    WorkRates rates) {
  /** About the pieces of work in a step, each of which waits for the one before. */
  private static final double PIECES_PER_STEP = 50;

  /** A factorisation waits about once for this many columns. */
  private static final double COLUMNS_PER_PIECE = 8;

  /** The share of a device's memory that a fit may plan on. */
  private static final double USABLE_MEMORY = 0.8;

  /** Vectors as long as the unknowns that the default method and a back end keep, at the least. */
  private static final int VECTORS = 36;

  /** A pass over blocks that must be fetched, in passes over memory for one output. */
  private static final double BLOCK_PASS = 8;

  private static final double USUAL_PASSES = 15;
  private static final double SCREENING_PASSES = 4;

  /** The parts of some kinds of fit that stay on the host, from profiles and counts. */
  private static final double SPARSE_HOST_SHARE = 0.05;

  private static final double WIDE_HOST_SHARE = 0.75;

  /** Where a GPU holds the working set: dense rows with one output. */
  private static final double SEARCH_HOST_SHARE = 0.05;

  /** A few per cent of the arithmetic, and an allowance for sorting the rows by level. */
  static final double ELIMINATION_HOST_SHARE = 0.2;

  /** The same rows with other columns, of which each stores so many. */
  public Costs withColumns(double columns, double stored, boolean allStored) {
    return new Costs(
        rows, columns + 1, outputs, stored + 1, allStored, resident, entryBytes, rates);
  }

  /** On the CPU. */
  public Costs(TrainingRows rows, int outputs) {
    this(
        rows.counts(),
        outputs,
        rows.resident().isPresent(),
        rows.resident().filter(held -> held.design() instanceof FloatRows).isPresent());
  }

  Costs(RowCounts counts, int outputs, boolean resident) {
    this(counts, outputs, resident, false);
  }

  private Costs(RowCounts counts, int outputs, boolean resident, boolean floats) {
    this(
        counts.rows(),
        counts.columns() + 1.0,
        outputs,
        counts.entries() / counts.total() + 1,
        counts.dense(),
        resident,
        floats ? Float.BYTES : Double.BYTES + (counts.dense() ? 0 : Integer.BYTES),
        WorkRates.CPU);
  }

  /** The same work on a back end. */
  public Costs on(Backend backend) {
    return new Costs(rows, width, outputs, perRow, dense, resident, entryBytes, backend.rates());
  }

  public double dimension() {
    return width * outputs;
  }

  public double pass() {
    double fetching = resident ? 0 : (BLOCK_PASS - 1) * passInMemory(1);
    return (passInMemory() + fetching) / rates.devices();
  }

  private double passInMemory() {
    return passInMemory(outputs);
  }

  private double passInMemory(double outputs) {
    double streamed = (double) entryBytes / Double.BYTES;
    double entry =
        dense ? streamed + rates.denseClass() * (outputs - 1) : rates.sparseEntry() * outputs;
    return rows * (perRow * entry + rates.rowOverhead() * outputs);
  }

  /** A pass, the quasi-Newton vectors, and a solve with factors of this side. */
  public double step(double side, Precision precision) {
    return pass()
        + dimension() * (100 + side * 0.7 * relative(precision))
        + PIECES_PER_STEP * rates.latency();
  }

  /** What any refresh costs a device, because the host prepares its diagonal and waits for it. */
  public double refreshOverhead() {
    return dimension() * rates.hostEntry() + 2 * PIECES_PER_STEP * rates.latency();
  }

  /** The terms of a whole Hessian: the rows, or for a multinomial model their pairs of classes. */
  public double wholeTerms() {
    return rows * Math.max(1, outputs * (outputs - 1) / 2);
  }

  /** Adding one term to a Hessian. */
  public double term(Precision precision) {
    double byRows = width * (width / flopsAsStored(precision) + 3) * relative(precision);
    double byEntries = rates.sparseUpdate() * perRow * (perRow + 8) / 2;
    return (dense ? byRows : Math.min(byRows, byEntries)) / rates.devices();
  }

  /** The products of every row with every other, in float64. */
  public double rowGram() {
    return rows * rows * Math.min(2 * width / rates.flops(), rates.sparseEntry() * perRow / 2);
  }

  /** Factoring matrices of this side that together cover the unknowns. */
  public double factor(double side, Precision precision) {
    return dimension()
            * side
            * (1.3 * side / 3 / flopsAsStored(precision) + 1)
            * relative(precision)
        + side / COLUMNS_PER_PIECE * rates.latency();
  }

  /** The rate of flops, apart from what their size costs, which is {@link #relative}. */
  private double flopsAsStored(Precision precision) {
    return precision == Precision.FLOAT32 ? rates.flops() : 2 * rates.flops() / rates.doubleCost();
  }

  private static double relative(Precision precision) {
    return (double) precision.bytes() / Float.BYTES;
  }

  /** Roughly all that a fit with a smooth penalty does. Its refreshes cost at most its passes. */
  Workload smoothFit() {
    double terms = Math.min(30 * dimension(), wholeTerms());
    double refresh =
        terms * term(Precision.FLOAT32) + 3 * wholeTerms() + factor(dimension(), Precision.FLOAT32);
    double refreshes = Math.min(3 * refresh, USUAL_PASSES * passInMemory());
    return reading(USUAL_PASSES, refreshes)
        .withHostShare(dense || outputs > 1 ? 0 : SPARSE_HOST_SHARE);
  }

  /**
   * The same for a fit on a working set, which reads all the columns only to choose that set.
   * Unless a GPU holds the set, the host copies it and pivots, which is most of the work for wide
   * rows.
   */
  Workload workingSetFit() {
    double chosen = Math.min(1, rows / 2 / width);
    Workload inner = withColumns(chosen * width, chosen * perRow, dense).smoothFit();
    double setShare = dense && outputs == 1 ? SEARCH_HOST_SHARE : WIDE_HOST_SHARE;
    return reading(SCREENING_PASSES + chosen * USUAL_PASSES, inner.flops() / rates.flops() / 2)
        .withHostShare(Math.max(inner.hostShare(), setShare * (1 - chosen)));
  }

  private Workload reading(double passes, double otherWork) {
    double bytes = rows * perRow * entryBytes;
    double arithmetic = passes * (passInMemory() - bytes / Double.BYTES) + otherWork;
    return Workload.of(arithmetic * rates.flops(), Precision.FLOAT32)
        .reading(bytes, passes, resident)
        .exchanging(0, passes * PIECES_PER_STEP);
  }

  /** The bytes that any fit needs beside its data. */
  public double workingBytes() {
    return VECTORS * Double.BYTES * dimension()
        + (resident ? rows * (12 * outputs + 24) / rates.devices() : 0);
  }

  /**
   * The bytes left for triangles of curvature, beside the data or beside its share if it streams.
   */
  public double freeBytes(long memory) {
    double data = resident ? rows * perRow * entryBytes / rates.devices() : 0;
    return Math.max(memory / 8.0, USABLE_MEMORY * memory - data - workingBytes())
        / rates.triangleSize();
  }
}
