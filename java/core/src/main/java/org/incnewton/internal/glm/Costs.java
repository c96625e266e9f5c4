package org.incnewton.internal.glm;

import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.Outline;
import org.incnewton.internal.spi.GlmProblem;

/**
 * Counted work and memory, from which every choice is made: a clock would make results vary. The
 * unit is the time to stream one dense entry from memory.
 */
final class Costs {
  /** Float32 flops in that time. */
  private static final double FLOPS = 80;

  private static final double ROW_OVERHEAD = 20;
  private static final double SPARSE_ENTRY = 3;
  private static final double SPARSE_UPDATE = 2.5;

  /** What a further class adds to a dense entry, which is by then in cache. */
  private static final double DENSE_CLASS = 0.15;

  /** The share of a device's memory that a fit may plan on. */
  private static final double USABLE_MEMORY = 0.8;

  /** Vectors as long as the unknowns that the default method and a back end keep, at the least. */
  private static final int VECTORS = 36;

  /** A pass over blocks that must be fetched, in passes over memory. */
  private static final double BLOCK_PASS = 8;

  private final boolean inMemory;
  private final double rows;
  private final double width;
  private final double outputs;
  private final double dimension;
  private final double perRow;
  private final boolean dense;

  Costs(Design design, int outputs) {
    rows = design.rows();
    width = design.columns() + 1.0;
    this.outputs = outputs;
    dimension = width * outputs;
    perRow = design.entries() / rows + 1;
    inMemory = !(design instanceof Outline);
    dense = design instanceof DenseRows || (design instanceof Outline outline && outline.dense());
  }

  Costs(GlmProblem problem) {
    this(problem.design(), problem.outputs());
  }

  double pass() {
    double entry = dense ? 1 + DENSE_CLASS * (outputs - 1) : SPARSE_ENTRY * outputs;
    return rows * (perRow * entry + ROW_OVERHEAD * outputs) * (inMemory ? 1 : BLOCK_PASS);
  }

  /** A pass, a solve, and the quasi-Newton vectors. */
  double step(HessianForm shape) {
    double side =
        shape == HessianForm.DIAGONAL ? 0 : shape == HessianForm.BLOCKS ? width : dimension;
    return pass()
        + dimension * (100 + side * (shape.compareTo(HessianForm.DOUBLE) < 0 ? 0.7 : 1.4));
  }

  /** The rows, or for a multinomial model the rows' classes or pairs of classes. */
  double terms(HessianForm shape) {
    return rows * (outputs > 1 && shape.isWhole() ? outputs * (outputs - 1) / 2 : outputs);
  }

  /** Adding one term to a Hessian. */
  double term(HessianForm shape) {
    double byRows = width * (width / FLOPS + 3) * (shape == HessianForm.DOUBLE ? 2 : 1);
    return dense ? byRows : Math.min(byRows, SPARSE_UPDATE * perRow * (perRow + 8) / 2);
  }

  double factor(HessianForm shape) {
    double side = shape == HessianForm.BLOCKS ? width : dimension;
    double single = dimension * side * (1.3 * side / 3 / FLOPS + 1);
    return shape == HessianForm.DIAGONAL
        ? dimension
        : shape == HessianForm.DOUBLE ? 2 * single : single;
  }

  /** Making a Hessian of at most {@code budget} terms, and its factor. */
  double refresh(HessianForm shape, double budget) {
    return switch (shape) {
      case DIAGONAL -> rows * perRow * outputs * SPARSE_ENTRY;
      case SQUARE_ROOT -> (rows * outputs + dimension) * dimension * dimension * 8 / FLOPS;
      default -> Math.min(budget, terms(shape)) * term(shape) + 3 * terms(shape) + factor(shape);
    };
  }

  /** Roughly the flops of a whole fit. */
  double flops() {
    double curvature = 3 * refresh(HessianForm.SINGLE, 30 * dimension) * FLOPS;
    double passes = 4 * rows * perRow * outputs;
    return 20 * passes + Math.min(curvature, 500 * passes);
  }

  /** The bytes that any fit needs beside its data. */
  double workingBytes() {
    return VECTORS * Double.BYTES * dimension + (inMemory ? rows * (12 * outputs + 24) : 0);
  }

  /** Whether a Hessian and its factor fit beside the data, or beside its share if it streams. */
  boolean fits(HessianForm shape, long memory) {
    double data = inMemory ? rows * perRow * (dense ? 8 : 12) : 0;
    double free = Math.max(memory / 8.0, USABLE_MEMORY * memory - data - workingBytes());
    double scratch = outputs > 1 || !dense ? 4 * width * width : 0;
    return switch (shape) {
      case DIAGONAL -> true;
      case BLOCKS -> outputs > 1 && 4 * dimension * width + scratch <= free;
      case SINGLE, SQUARE_ROOT -> 4 * dimension * dimension + scratch <= free;
      case DOUBLE -> 8 * dimension * dimension + scratch <= free;
    };
  }
}
