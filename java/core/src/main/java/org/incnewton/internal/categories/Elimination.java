package org.incnewton.internal.categories;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.SparseAlgebra;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.Vectors;

/**
 * The matrix Σ weight × z zᵀ of a design with large categories, in memory that grows with its rows
 * and levels. It solves by eliminating the largest category, whose own block is diagonal.
 *
 * <p>Vectors hold the intercept and then the columns. In z the numbers are centred and scaled, and
 * a level's entry is 1. Any number of threads gives the same bits.
 *
 * <p>The sums by level and the conjugate gradients run where the back end's {@link SparseAlgebra}
 * lies. The host keeps the border's factor, which is small, and any {@link GraphFactor}, which is
 * solved with one level after another.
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
  private final Vector[] scratch;
  private final PlacedDesign placed;
  private final Complement complement;
  private final ComplementSolver solver;

  /** Whether the complement and its factor are those of the present weights. */
  private boolean factored;

  private double[] shift = new double[0];

  /** It takes the order and the graph from {@code like}, if that is not null. */
  private Elimination(
      CodedColumns columns,
      Scaling scaling,
      SparseAlgebra algebra,
      int threads,
      AtomicReference<Elimination> spare,
      @Nullable Elimination like) {
    this.scaling = scaling;
    this.spare = spare;
    design = like == null ? new SlotDesign(columns) : like.design;
    // No job has more tasks than this that need scratch space, and one thread drives a device.
    int most = algebra.vectors().isOnHost() ? design.numeric + design.codes.length : 1;
    workers = new Workers(Math.min(threads, most));
    graph = like == null ? new LevelGraph(columns, design, workers) : like.graph;
    placed = new PlacedDesign(algebra, columns, scaling, design, graph);
    rows = new WeightedRows(placed);
    scratch = placed.zeros(workers.threads(), design.rows);
    complement = new Complement(rows, workers.threads());
    solver = new ComplementSolver(complement);
  }

  /**
   * For a design with at least one category.
   *
   * @param algebra where the work is done; closing the elimination closes it
   * @param spare where one of this design is left when it is closed. One that is found there is
   *     taken up again: on the host with its sums and its factor, and otherwise with its graph.
   */
  public static Elimination open(
      CodedColumns columns,
      Scaling scaling,
      SparseAlgebra algebra,
      int threads,
      AtomicReference<Elimination> spare) {
    Elimination left = spare.getAndSet(null);
    if (left == null || !left.scaling.equals(scaling)) {
      return new Elimination(columns, scaling, algebra, threads, spare, null);
    } else if (!left.placed.algebra.equals(algebra)) {
      return new Elimination(columns, scaling, algebra, threads, spare, left);
    }
    left.workers = new Workers(Math.min(threads, left.scratch.length));
    return left;
  }

  /** Has {@code writer} overwrite the rows' weights. One below 0 counts as 0. */
  public void setWeights(Consumer<double[]> writer) {
    Vector given = scratch[0];
    double[] weights = given.replace();
    writer.accept(weights);
    if (Arrays.equals(weights, rows.weights.read())) {
      return;
    }
    dropNegatives(weights);
    scratch[0] = rows.weights;
    rows.weights = given;
    factored = false;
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
    if (!factored || !complement.differsInBorderAlone(bySlot)) {
      factored = false;
      complement.form(bySlot, workers, scratch);
      solver.factor(floors);
      factored = true;
    } else if (!Arrays.equals(bySlot, complement.shift)) {
      complement.shiftBorder(bySlot);
      solver.factorBorder(floors);
    }
    return Double.isFinite(Vectors.largest(complement.diagonal));
  }

  /** Replaces a vector by its solution, to about nine digits. */
  public void solve(double[] vector) {
    solve(vector, TIGHT);
  }

  /** The same, until this share of the squared residual is left, in the preconditioner's norm. */
  public void solve(double[] vector, double tolerance) {
    if (!factored) {
      throw new IllegalStateException("there is no factor");
    }
    double[] bySlot = design.toSlots(vector);
    // A power of two keeps the squares of a solve in range, and rounds nothing.
    double unit = Math.scalb(1.0, Math.max(-1000, Math.getExponent(Vectors.largest(vector))));
    Vectors.scale(bySlot, 1 / unit);
    solver.solve(bySlot, tolerance);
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
      Vectors.multiplyEach(weighted, diagonal);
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
    placed.multiply(design.toSlots(vector), scratch[0], workers);
    scratch[0].multiplyEach(rows.weights);
    return sumScratch();
  }

  /** Z × vector, where Z has the rows z, in scratch space that the next call overwrites. */
  public double[] multiplyRows(double[] vector) {
    placed.multiply(design.toSlots(vector), scratch[0], workers);
    return scratch[0].edit();
  }

  /** Zᵀ × a value for each row. */
  public double[] sumRows(double[] byRow) {
    scratch[0].writeStart(byRow);
    return sumScratch();
  }

  private double[] sumScratch() {
    double[] product = new double[dimension()];
    design.fromSlots(placed.multiplyTransposed(scratch[0], workers), product);
    return product;
  }

  /** The iterations of conjugate gradients in all solves so far. */
  public long iterations() {
    return solver.iterations();
  }

  @Override
  public void close() {
    workers.close();
    complement.close();
    placed.algebra.close();
    spare.set(this);
  }
}
