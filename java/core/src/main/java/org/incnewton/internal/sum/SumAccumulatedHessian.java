package org.incnewton.internal.sum;

import java.util.Arrays;
import org.incnewton.internal.solve.AccumulatedHessian;
import org.incnewton.internal.solve.RowPartition;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.vector.Vectors;

/** The paper's H for a user's finite sum. Its C is the largest norm among the Hessians met. */
final class SumAccumulatedHessian implements AccumulatedHessian {
  private final SumObjective objective;
  private final SumSpec spec;
  private final RowPartition blocks;
  private final GuardedFactor hessian;
  private double blockNorm;
  private double bound;
  private double savedBound;

  SumAccumulatedHessian(SumObjective objective, Backend backend) {
    this.objective = objective;
    spec = objective.spec;
    blocks = RowPartition.of(spec.count(), objective.monitor.settings(), 1);
    hessian = new GuardedFactor(backend, spec.dimension(), objective.monitor);
    hessian.add(Semidefinite.identity(spec.dimension(), spec.prior()));
  }

  @Override
  public int components() {
    return blocks.count() + (opensWithPenalty() ? 1 : 0);
  }

  @Override
  public boolean opensWithPenalty() {
    return spec.l2() > 0;
  }

  @Override
  public boolean absorb(int component, double[] point, double[] gradient) {
    int block = opensWithPenalty() ? component - 1 : component;
    blockNorm = 0;
    if (block < 0) {
      Arrays.fill(gradient, 0);
      objective.addPenalty(point, gradient);
      add(Semidefinite.identity(point.length, spec.l2()));
    } else if (!Double.isFinite(
        objective.sumWithHessian(blocks.get(block), point, gradient, this::add))) {
      return false;
    }
    bound = Math.max(bound, blockNorm);
    hessian.factor();
    return true;
  }

  private void add(Semidefinite part) {
    blockNorm += part.norm();
    hessian.add(part);
  }

  @Override
  public void solve(double[] vector) {
    hessian.solve(vector);
  }

  @Override
  public void multiplyRoot(double[] vector, double[] product) {
    hessian.multiplyRoot(vector, product);
  }

  @Override
  public double bound() {
    return bound;
  }

  @Override
  public void snapshot() {
    hessian.snapshot();
    savedBound = bound;
  }

  @Override
  public void restore() {
    hessian.restore();
    bound = savedBound;
  }

  /** H / k. */
  double[][] average(int cycles) {
    double[][] columns = rootColumns(spec.dimension());
    double[][] average = new double[columns.length][columns.length];
    for (int i = 0; i < columns.length; i++) {
      for (int j = 0; j < columns.length; j++) {
        boolean curved = hessian.diagonal()[i] > 0;
        average[i][j] = curved ? Vectors.dot(columns[i], columns[j]) / cycles : 0;
      }
    }
    return average;
  }

  @Override
  public void close() {
    hessian.close();
  }
}
