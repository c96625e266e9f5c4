package org.incnewton.internal.method;

import java.util.Arrays;
import org.incnewton.Status;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.spi.Rows;

/**
 * The incremental Newton iteration of Gürbüzbalaban, Ozdaglar and Parrilo. A component is a block
 * of rows; the penalty is one more, and opens each cycle.
 */
public final class IncrementalCycles {
  private static final int DEFAULT_BLOCK_SIZE = 128;
  private static final int MOST_CYCLES = 100;

  /** H / k keeps the curvature of early cycles, which may far overstate today's. */
  private static final double MARGIN = 100;

  private final Objective objective;
  private final AccumulatedHessian hessian;
  private final Monitor monitor;
  private final Iterate here;
  private final double[] step;

  /** The method moves {@code point} itself. */
  public IncrementalCycles(
      Objective objective, AccumulatedHessian hessian, Monitor monitor, double[] point) {
    this.objective = objective;
    this.hessian = hessian;
    this.monitor = monitor;
    here = new Iterate(point);
    step = new double[point.length];
  }

  public static int blockSize(SolverSettings settings) {
    return settings.blockSize() > 0 ? settings.blockSize() : DEFAULT_BLOCK_SIZE;
  }

  public Outcome run() {
    SolverSettings settings = monitor.settings();
    int cycles = settings.cycles() > 0 ? settings.cycles() : MOST_CYCLES;
    for (int cycle = 1; ; cycle++) {
      boolean whole = cycle(here.point, 1);
      monitor.countIteration();
      here.evaluate(objective);
      Vectors.copy(here.gradient, step);
      hessian.solve(step);
      double gap = cycle * Vectors.dot(here.gradient, step) / 2;
      double threshold = settings.tolerance() * Math.abs(here.value);
      if (!Double.isFinite(here.value + gap)) {
        return new Outcome(Status.FAILED, "the iteration diverged in cycle " + cycle, here.value);
      }
      monitor.report(here.value, gap, (double) cycle / cycles);
      if (!whole) {
        return Outcome.cancelled(here.value);
      } else if (MARGIN * gap <= threshold) {
        return Outcome.converged(here.value, gap, threshold);
      } else if (monitor.iterations() >= cycles) {
        return Outcome.limit(settings.cycles() > 0, cycles + " cycles", here.value, gap, threshold);
      }
    }
  }

  /** For each component in turn: H += ∇²fᵢ(x), then x −= α H⁻¹∇fᵢ(x). False if cut short. */
  private boolean cycle(double[] x, double alpha) {
    Arrays.fill(step, 0);
    objective.addPenalty(x, step);
    hessian.addPenalty();
    hessian.solve(step);
    Vectors.combine(x, -alpha, step, x);
    int rows = objective.components();
    int size = blockSize(monitor.settings());
    for (int from = 0, to; from < rows; from = to) {
      to = from + Math.min(size, rows - from);
      Rows block = Rows.range(from, to, rows);
      if (monitor.cancelled() || !Double.isFinite(objective.evaluate(block, x, step).loss())) {
        return false;
      }
      hessian.add(block);
      hessian.solve(step);
      Vectors.combine(x, -alpha, step, x);
    }
    return true;
  }
}
