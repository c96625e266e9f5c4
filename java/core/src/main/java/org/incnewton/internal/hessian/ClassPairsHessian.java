package org.incnewton.internal.hessian;

import java.util.Arrays;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.cpu.pairs.PairSystem;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;

/**
 * A {@link PairSystem} on the host, made from the probabilities of the last pass.
 *
 * <p>A GPU has no copy of it. Each kept term moves a vector of its class for four flops an entry,
 * while a pass runs as matrix products at some twenty flops for each byte moved. So there one
 * product of the solve would cost about as much as a pass, and plain steps are the better buy.
 */
final class ClassPairsHessian implements Hessian {
  private final GlmObjective objective;
  private final CpuBackend host;
  private final PairSystem system;
  private final int width;
  private int products;

  ClassPairsHessian(GlmObjective objective) {
    this.objective = objective;
    GlmProblem problem = objective.model().on(objective.task().rows().resident().orElseThrow());
    width = problem.width();
    // The task's own ridge, so that the basis is the same wherever a path is taken up.
    double[] ridge = new double[width];
    for (int j = 1; j < width; j++) {
      double scale = problem.scaling().scales()[j - 1];
      ridge[j] = objective.task().penalty().l2(j - 1) * scale * scale;
    }
    host = CpuBackend.open(objective.threads());
    system = host.pairSystem(problem, ridge);
  }

  @Override
  public void clear() {}

  /** The form never sweeps, so these are all the rows. */
  @Override
  public void add(RowRange rows, ImportanceSampling sampling) {
    system.refresh(
        objective.rows().resident().orElseThrow().probabilities(),
        ClassPairsForm.keptTerms(objective.costs()));
  }

  /** It is exact for the intercepts, and takes each class's rows to spread as all rows do. */
  @Override
  public void diagonal(double[] diagonal) {
    double[] meanSquares = system.meanSquares();
    for (int k = 0; k * width < diagonal.length; k++) {
      double mass = system.mass(k);
      for (int j = 0; j < width; j++) {
        diagonal[k * width + j] = mass * meanSquares[j];
      }
    }
  }

  @Override
  public boolean factor(double[] shift) {
    objective.monitor().countFactorization();
    system.penalize(Arrays.copyOf(shift, width));
    return true;
  }

  @Override
  public void solve(double[] vector) {
    products = system.solve(vector);
  }

  @Override
  public double unplannedWork() {
    return Math.max(0, products - ClassPairsForm.PRODUCTS)
        * ClassPairsForm.productCost(objective.costs());
  }

  @Override
  public void close() {
    host.close();
  }
}
