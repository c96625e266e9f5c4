package org.incnewton.internal.minimize;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.incnewton.internal.solve.AccumulatedHessian;
import org.incnewton.internal.solve.RowPartition;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/**
 * The paper's H for a sum, whose components are here blocks of consecutive ones. For squares it
 * adds JᵀJ, which makes the iteration the extended Kalman filter.
 */
final class AccumulatedSum implements AccumulatedHessian {
  private static final int BLOCK_SIZE = 128;
  private static final int POWER_ITERATIONS = 12;

  /** H starts as an average block's Hessian, but as no more than this share of the whole sum's. */
  private static final double MOST_PRIOR = 0.1;

  private final SumFunction function;
  private final SumTask task;
  private final FormedHessian hessian;
  private final RowPartition blocks;
  private final double[] scale;

  /** H is the formed matrix plus this diagonal: the penalties, and any damping. */
  private final double[] shift;

  private double[] savedShift = {};
  private double bound;
  private double savedBound;
  private boolean definite;

  /** The blocks of the first cycle whose steps are still to be checked. */
  private int unchecked;

  /** A block is by default so large that it costs as much as the factorisation that follows it. */
  AccumulatedSum(
      SumFunction function, HessianPlan plan, HessianPlan.Factoring factoring, Point start) {
    this.function = function;
    task = function.task;
    hessian = plan.open(factoring);
    int count = function.components();
    double balanced = count * Math.min(1.0 / 8, factoring.factorWork() / plan.passWork());
    blocks =
        RowPartition.of(count, function.monitor.settings(), (int) Math.max(BLOCK_SIZE, balanced));
    scale = diagonalAt(start.x);
    hessian.add(function.workspace);
    double share = isQuadratic(start) ? 0 : Math.min(MOST_PRIOR, 1.0 / blocks.count());
    hessian.scale(share);
    unchecked = share > 0 ? blocks.count() : 0;
    double largest = Vectors.largest(scale);
    Arrays.setAll(scale, j -> scale[j] != 0 ? Math.abs(scale[j]) : largest > 0 ? largest : 1);
    shift = new double[scale.length];
    Arrays.setAll(shift, j -> NewtonSystem.LEAST_DAMPING * scale[j] + share * task.l2());
  }

  private double[] diagonalAt(double[] x) {
    double[] diagonal = new double[x.length];
    function.evaluate(RowRange.all(function.components()), x, diagonal);
    function.workspace.diagonal(diagonal);
    return diagonal;
  }

  /** Only a sum whose Hessian changes needs a prior, to keep its first steps near the start. */
  private boolean isQuadratic(Point start) {
    double[] elsewhere = new double[scale.length];
    Arrays.setAll(elsewhere, j -> task.clamp(j, start.x[j] + start.reach(j) / (j % 7 + Math.PI)));
    double[] other = diagonalAt(elsewhere);
    return IntStream.range(0, scale.length)
        .allMatch(j -> Math.abs(other[j] - scale[j]) <= 1e-9 * Math.abs(scale[j]));
  }

  @Override
  public int components() {
    return blocks.count();
  }

  /** Each block has its share of the penalty, which on its own would throw the start away. */
  @Override
  public boolean opensWithPenalty() {
    return false;
  }

  @Override
  public boolean absorb(int block, double[] point, double[] gradient) {
    RowRange rows = blocks.get(block);
    double value = function.evaluate(rows, point, gradient).loss();
    if (!Double.isFinite(value + Vectors.largest(gradient))) {
      return false;
    }
    double penalty = task.l2() * rows.count() / rows.total();
    Vectors.combine(gradient, penalty, point, gradient);
    Arrays.setAll(shift, j -> shift[j] + penalty);
    hessian.add(function.workspace);
    if (function.monitor.settings().incremental().step().isVariable()) {
      bound = Math.max(bound, blockNorm() + penalty);
    }
    factorDamped();
    if (unchecked > 0) {
      unchecked--;
      dampOvershoot(rows, point, gradient, value + penalty * Vectors.dot(point, point) / 2);
    }
    return true;
  }

  /**
   * Damps H until its step lowers the block. One leap on to a steep slope, such as that of eˣ,
   * would leave so much curvature in H that later steps could not move.
   */
  private void dampOvershoot(RowRange rows, double[] point, double[] gradient, double value) {
    double penalty = task.l2() * rows.count() / rows.total();
    double[] trial = new double[point.length];
    double[] unused = new double[point.length];
    for (double damping = 0.01 / blocks.count();
        damping < NewtonSystem.MOST_DAMPING;
        damping *= 4) {
      Vectors.copy(gradient, trial);
      solve(trial);
      Vectors.combine(point, -1, trial, trial);
      double after =
          function.evaluate(rows, trial, unused).loss() + penalty * Vectors.dot(trial, trial) / 2;
      if (after <= value + 1e-12 * Math.abs(value) || !definite) {
        return;
      }
      Vectors.combine(shift, damping, scale, shift);
      factor(0);
    }
  }

  /**
   * Where a block that is not convex has made H indefinite, adds twice the damping that mends it.
   */
  private void factorDamped() {
    double damping = 0;
    while (!factor(damping) && damping < NewtonSystem.MOST_DAMPING) {
      damping = NewtonSystem.increased(Math.max(damping, NewtonSystem.LEAST_DAMPING));
    }
    if (damping > 0) {
      Vectors.combine(shift, 2 * damping, scale, shift);
      factor(0);
    }
  }

  private boolean factor(double damping) {
    double[] total = new double[shift.length];
    Arrays.setAll(
        total, j -> task.isFixed(j) ? Double.POSITIVE_INFINITY : shift[j] + damping * scale[j]);
    function.monitor.countFactorization();
    definite = hessian.factor(total);
    return definite;
  }

  /** The norm of the last block's Hessian, by the power method. */
  private double blockNorm() {
    double[] vector = new Random(1).doubles(shift.length, -1, 1).toArray();
    double[] product = new double[vector.length];
    double norm = Math.sqrt(Vectors.dot(vector, vector));
    for (int k = 0; k < POWER_ITERATIONS && norm > 0; k++) {
      Vectors.scale(vector, 1 / norm);
      function.workspace.multiply(vector, product);
      Vectors.copy(product, vector);
      norm = Math.sqrt(Vectors.dot(vector, vector));
    }
    return norm;
  }

  @Override
  public void solve(double[] vector) {
    Arrays.setAll(vector, j -> task.isFixed(j) ? 0 : vector[j]);
    if (definite) {
      hessian.solve(vector);
    }
    Arrays.setAll(vector, j -> !definite ? Double.NaN : task.isFixed(j) ? 0 : vector[j]);
  }

  @Override
  public double quadraticForm(double[] vector) {
    double[] product = new double[vector.length];
    multiply(vector, product);
    return Vectors.dot(vector, product);
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    hessian.multiply(vector, product);
    Arrays.setAll(product, j -> task.isFixed(j) ? 0 : product[j] + shift[j] * vector[j]);
  }

  @Override
  public double bound() {
    return bound;
  }

  @Override
  public void snapshot() {
    hessian.snapshot();
    savedShift = shift.clone();
    savedBound = bound;
  }

  @Override
  public void restore() {
    hessian.restore();
    Vectors.copy(savedShift, shift);
    bound = savedBound;
  }

  @Override
  public void close() {
    hessian.close();
  }
}
