package org.incnewton.internal.solve;

import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.Step;
import org.incnewton.internal.vector.Vectors;

/**
 * The default method's opening: incremental Newton steps over blocks that double in size. They come
 * within sampling noise of the optimum for about the price of one pass.
 */
final class Sweep {
  /** The share of the rows to visit. The second half would cost a pass and save less. */
  private static final double SHARE = 0.5;

  private final Objective objective;
  private final Preconditioner hessian;
  private final Monitor monitor;
  private final double[] gradient;
  private final double[] step;
  private final double[] trial;
  private double trialLoss;

  Sweep(Objective objective, Preconditioner hessian, Monitor monitor) {
    this.objective = objective;
    this.hessian = hessian;
    this.monitor = monitor;
    gradient = new double[objective.dimension()];
    step = new double[gradient.length];
    trial = new double[gradient.length];
  }

  /** Moves {@code here} and evaluates it. Returns whether the Hessian is ready for use there. */
  boolean run(Iterate here, int firstBlock) {
    int total = objective.components();
    int end = (int) (total * SHARE);
    double[] start = here.pointVector.read().clone();
    double loss = 0;
    int seen = 0;
    // Halving down from the end, so that the last block is a whole one.
    for (int shift = 31 - Integer.numberOfLeadingZeros(Math.max(1, end / firstBlock));
        shift >= 0 && Double.isFinite(loss) && !monitor.cancelled();
        shift--) {
      loss += stepOn(RowRange.spread(seen, end >> shift, total), here.pointVector.edit());
      seen = end >> shift;
      monitor.reportSweep((double) seen / end);
    }
    double expected = loss * total / seen;
    if (here.evaluate(objective).sums.loss() <= expected + Math.abs(expected)) {
      double share = (double) seen / total;
      Step.HESSIANS.run(() -> hessian.complete(share));
      return true;
    }
    keepTheBetter(here, start);
    return false;
  }

  /**
   * H += ∇²f, x −= t H⁻¹∇f. The step is shortened until it lowers the block's loss plus the
   * quadratic that stands for the earlier rows. Returns the block's loss.
   */
  private double stepOn(RowRange block, double[] point) {
    double before = objective.evaluate(block, point, gradient).loss();
    if (!Double.isFinite(before)) {
      return Double.NaN;
    }
    Step.HESSIANS.run(() -> hessian.extend(block));
    Vectors.copy(gradient, step);
    hessian.solve(step);
    double decrement = Vectors.dot(gradient, step);
    double earlierCurvature = decrement * block.from() / block.to();
    LineSearch.SearchPath path =
        new LineSearch.SearchPath() {
          @Override
          public LineSearch.Trial tryLength(double length) {
            Vectors.combine(point, -length, step, trial);
            trialLoss = objective.evaluate(block, trial, gradient).loss();
            return new LineSearch.Trial(
                trialLoss + length * length * earlierCurvature / 2,
                length * earlierCurvature - Vectors.dot(gradient, step),
                decrement);
          }

          /**
           * One block's own minimum is mostly noise, so the longest step that gains is the better.
           */
          @Override
          public double shareToKeep(LineSearch.Trial failed, int failures) {
            return 0.5;
          }
        };
    if (!(decrement > 0) || LineSearch.search(path, before, Math.abs(before)) == 0) {
      return before;
    }
    Vectors.copy(trial, point);
    return trialLoss;
  }

  /** Rows far out can make the sweep's end worse than its start; this takes the better. */
  private void keepTheBetter(Iterate here, double[] start) {
    if (new Iterate(start).evaluate(objective).value < here.value || Double.isNaN(here.value)) {
      Vectors.copy(start, here.pointVector.edit());
    }
    here.evaluate(objective);
  }
}
