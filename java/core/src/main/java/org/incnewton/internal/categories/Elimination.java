package org.incnewton.internal.categories;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Vectors;

/**
 * The matrix Σ weight × z zᵀ of a design with large categories, in memory that grows with its rows
 * and levels. It solves by eliminating the largest category, whose own block is diagonal.
 *
 * <p>Vectors hold the intercept and then the columns. In z the numbers are centred and scaled, and
 * a level's entry is 1. Any number of threads gives the same bits.
 *
 * <p>It runs on the host, because a {@link GraphFactor} is made and solved with one level after
 * another, and each needs only a few operations. It costs several of the CPU's passes, so a GPU
 * gains such a fit little.
 */
public final class Elimination implements AutoCloseable {
  /** This share of the diagonal is always added to it, to outweigh rounding in the complement. */
  static final double RIDGE = 1e-13;

  /** A shift that holds a coordinate at 0, in units of its diagonal. */
  private static final double HELD = 0x1p60;

  /** The relative error at which refinement ends. */
  private static final double CLOSE = 1e-8;

  private static final int MOST_REFINEMENTS = 30;
  private static final double TIGHT = 1e-18;

  final SlotDesign design;
  final LevelGraph graph;
  private final WeightedRows rows;
  private final Scaling scaling;
  private final AtomicReference<Elimination> spare;
  private Workers workers;
  private final double[][] scratch;
  private final LongAdder iterations = new LongAdder();
  private @Nullable Factored factored;
  private double[] shift = new double[0];

  private record Factored(Complement complement, ComplementSolver solver) {}

  private Elimination(
      CodedColumns columns, Scaling scaling, int threads, AtomicReference<Elimination> spare) {
    this.scaling = scaling;
    this.spare = spare;
    design = new SlotDesign(columns, scaling);
    // No job has more tasks than this that need scratch space.
    workers = new Workers(Math.min(threads, design.numeric + design.codes.length));
    graph = new LevelGraph(columns, design, workers);
    rows = new WeightedRows(design, graph);
    scratch = new double[workers.threads()][design.rows];
  }

  /**
   * For a design with at least one category.
   *
   * @param spare where one of this design is left when it is closed. One that is found there is
   *     taken up again, with its sums and its factor.
   */
  public static Elimination open(
      CodedColumns columns, Scaling scaling, int threads, AtomicReference<Elimination> spare) {
    Elimination left = spare.getAndSet(null);
    if (left == null || !left.scaling.equals(scaling)) {
      return new Elimination(columns, scaling, threads, spare);
    }
    left.workers = new Workers(Math.min(threads, left.scratch.length));
    return left;
  }

  /** Has {@code writer} overwrite the rows' weights. One below 0 counts as 0. */
  public void setWeights(Consumer<double[]> writer) {
    double[] weights = scratch[0];
    writer.accept(weights);
    if (Arrays.equals(weights, rows.weights)) {
      return;
    }
    dropNegatives(weights);
    scratch[0] = rows.weights;
    rows.weights = weights;
    factored = null;
    rows.sum(workers, scratch);
  }

  private static void dropNegatives(double[] weights) {
    for (int row = 0; row < weights.length; row++) {
      if (weights[row] < 0) {
        weights[row] = 0;
      }
    }
  }

  public int dimension() {
    return design.slotOf.length;
  }

  public double[] diagonal() {
    double[] diagonal = new double[dimension()];
    design.fromSlots(rows.diagonal, diagonal);
    return diagonal;
  }

  /**
   * Prepares to solve with the matrix plus diag(newShift), and says whether that is finite. An
   * infinite shift holds its coordinate at 0. Changing only the numbers' shifts reads no row.
   */
  public boolean factor(double[] newShift) {
    shift = newShift;
    double[] bySlot = design.toSlots(shift);
    for (int k = 0; k < design.codes.length; k++) {
      bySlot[design.starts[k]] = Double.POSITIVE_INFINITY;
    }
    double[] floors = new double[bySlot.length];
    for (int slot = 0; slot < bySlot.length; slot++) {
      double diagonal = rows.diagonal[slot];
      floors[slot] = Math.max(RIDGE * diagonal, Double.MIN_NORMAL);
      boolean held = bySlot[slot] == Double.POSITIVE_INFINITY || bySlot[slot] + diagonal == 0;
      bySlot[slot] = held ? HELD * Math.max(1, diagonal) : bySlot[slot] + floors[slot];
    }
    if (factored == null || !factored.complement.differsInBorderAlone(bySlot)) {
      factored = null;
      Complement complement = new Complement(rows, bySlot, workers, scratch);
      factored = new Factored(complement, new ComplementSolver(complement, floors, iterations));
    } else if (!Arrays.equals(bySlot, factored.complement.shift)) {
      Complement complement = new Complement(factored.complement, rows, bySlot);
      factored = new Factored(complement, factored.solver.with(complement, floors));
    }
    return Double.isFinite(Vectors.largest(factored.complement.diagonal));
  }

  /** Replaces a vector by its solution, to about nine digits. */
  public void solve(double[] vector) {
    solve(vector, TIGHT);
  }

  /** The same, until this share of the squared residual is left, in the preconditioner's norm. */
  public void solve(double[] vector, double tolerance) {
    if (factored == null) {
      throw new IllegalStateException("there is no factor");
    }
    double[] bySlot = design.toSlots(vector);
    // A power of two keeps the squares of a solve in range, and rounds nothing.
    double unit = Math.scalb(1.0, Math.max(-1000, Math.getExponent(Vectors.largest(vector))));
    Vectors.scale(bySlot, 1 / unit);
    Complement complement = factored.complement;
    complement.expand(factored.solver.solve(complement.reduce(bySlot), tolerance), bySlot);
    Vectors.scale(bySlot, unit);
    design.fromSlots(bySlot, vector);
  }

  /**
   * The same for several vectors, side by side. Where columns are so near dependent that the {@link
   * #RIDGE} shows in a solution, it is refined against the rows themselves.
   */
  public void solveClosely(double[][] vectors) {
    double[][] sides = Arrays.stream(vectors).map(double[]::clone).toArray(double[][]::new);
    workers.run(vectors.length, (task, worker) -> solve(vectors[task]));
    double[] diagonal = diagonal();
    for (int i = 0; i < vectors.length; i++) {
      double[] weighted = vectors[i].clone();
      multiplyEach(weighted, diagonal);
      double error = RIDGE * Vectors.dot(weighted, vectors[i]) / Vectors.dot(sides[i], vectors[i]);
      double left = error;
      for (int step = 0; step < MOST_REFINEMENTS && left > CLOSE; step++, left *= error) {
        refine(sides[i], vectors[i]);
      }
    }
  }

  private void refine(double[] side, double[] solution) {
    double[] residual = multiply(solution);
    for (int j = 0; j < residual.length; j++) {
      boolean held = shift[j] == Double.POSITIVE_INFINITY;
      residual[j] = held ? 0 : side[j] - residual[j] - shift[j] * solution[j];
    }
    solve(residual);
    Vectors.combine(solution, 1, residual, solution);
  }

  /** The matrix × a vector, from the rows themselves. */
  public double[] multiply(double[] vector) {
    double[] byRow = multiplyRows(vector);
    multiplyEach(byRow, rows.weights);
    return sumRows(byRow);
  }

  /** Z × vector, where Z has the rows z, in scratch space that the next call overwrites. */
  public double[] multiplyRows(double[] vector) {
    design.multiply(design.toSlots(vector), scratch[0], workers);
    return scratch[0];
  }

  /** Zᵀ × a value for each row. */
  public double[] sumRows(double[] byRow) {
    double[] product = new double[dimension()];
    design.fromSlots(design.multiplyTransposed(byRow, workers), product);
    return product;
  }

  /** Multiplies each entry by its own multiplier. */
  public static void multiplyEach(double[] vector, double[] multipliers) {
    for (int j = 0; j < vector.length; j++) {
      vector[j] *= multipliers[j];
    }
  }

  /** The iterations of conjugate gradients in all solves so far. */
  public long iterations() {
    return iterations.sum();
  }

  @Override
  public void close() {
    workers.close();
    spare.set(this);
  }
}
